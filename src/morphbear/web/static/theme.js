// Light or dark. The page follows the system until the writer chooses.

import { byId, memory } from "./dom.js";

const system = matchMedia("(prefers-color-scheme: dark)");
let chosen = memory.get("theme");

const isDark = () => (chosen ? chosen === "dark" : system.matches);

function apply() {
  if (chosen) document.documentElement.dataset.theme = chosen;
  byId("theme").textContent = isDark() ? "Light" : "Dark";
}

byId("theme").addEventListener("click", () => {
  chosen = isDark() ? "light" : "dark";
  memory.set("theme", chosen);
  apply();
});
system.addEventListener("change", apply);
apply();
