// The question that a save asks, if the file on disk is no longer the one that was edited.

import { byId, element } from "./dom.js";

const MOST_LINES = 400;
const KINDS = { "-": "theirs", "+": "mine", "@": "quiet" };

/** `disk` is the server's comparison. The answer is "disk", "mine", or "" to go on editing. */
export function askAboutConflict(label, disk) {
  const dialog = byId("conflict");
  const state = disk.version === null ? "gone" : "changed";
  byId("conflict-heading").textContent = state === "gone" ? `${label} is gone from the disk` : `${label} has changed on disk`;
  for (const part of dialog.querySelectorAll("[data-if]")) part.hidden = part.dataset.if !== state;
  const more = disk.difference.length - MOST_LINES;
  const lines = [...disk.difference.slice(0, MOST_LINES), ...(more > 0 ? [`@ and ${more} more lines`] : [])];
  byId("difference").replaceChildren(...lines.map(lineOf));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((answer) => dialog.addEventListener("close", () => answer(dialog.returnValue), { once: true }));
}

function lineOf(line) {
  const text = line.replace(/^@@ -\S+ \+(\d+).*/, "@ line $1").replace(/^@ /, "");
  return element("code", { class: KINDS[line[0]] }, text);
}
