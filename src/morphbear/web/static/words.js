// The list of words. Each is asked about alone, so that a slow one holds up no other.

import { byId, element } from "./dom.js";
import { coalesced, lanes } from "./server.js";

export class Words {
  #rows = new Map();
  #queue = lanes(4);
  #ask;
  #onChange;
  chosen = null;

  constructor(ask, onChange) {
    this.#ask = ask;
    this.#onChange = onChange;
    byId("ask").addEventListener("submit", (event) => {
      event.preventDefault();
      const word = byId("word").value.trim();
      byId("word").value = "";
      if (word) this.choose(word);
    });
  }

  get all() {
    return [...this.#rows.keys()];
  }

  add(word) {
    if (this.#rows.has(word)) return;
    const labels = element("span", { class: "labels" });
    const remove = () => this.#remove(word);
    const button = element(
      "button",
      { class: "row", tabindex: -1, onclick: () => this.choose(word), onkeydown: ({ key }) => key === "Delete" && remove() },
      element("code", { class: "word" }, word),
      labels,
    );
    const cross = element("button", { class: "remove", tabindex: -1, "aria-label": `Remove ${word}`, onclick: remove }, "×");
    const item = element("li", {}, button, cross);
    const refresh = coalesced(() => this.#answer(word, labels));
    this.#rows.set(word, { item, button, refresh });
    byId("words").append(item);
    refresh();
  }

  choose(word) {
    if (word !== null) this.add(word);
    this.chosen = word;
    for (const [own, { item, button }] of this.#rows) {
      item.classList.toggle("chosen", own === word);
      button.setAttribute("aria-current", own === word);
      button.tabIndex = own === word ? 0 : -1;
    }
    this.#rows.get(word)?.item.scrollIntoView({ block: "nearest" });
    this.#onChange();
  }

  #remove(word) {
    const at = this.all.indexOf(word);
    this.#rows.get(word).item.remove();
    this.#rows.delete(word);
    this.choose(word === this.chosen ? (this.all[at] ?? this.all.at(-1) ?? null) : this.chosen);
    (this.#rows.get(this.chosen)?.button ?? byId("word")).focus();
  }

  refresh() {
    return Promise.all([...this.#rows.values()].map((row) => row.refresh()));
  }

  async #answer(word, labels) {
    labels.ariaBusy = true;
    const reply = await this.#queue(() => this.#ask("answer", { word }));
    labels.ariaBusy = false;
    if (!reply) return;
    const trouble = reply.error ?? reply.cut_short;
    const parts = (reply.labels ?? []).map((label) => element("span", {}, label));
    if (trouble) parts.push(element("span", { class: "warning" }, trouble));
    if (!parts.length) parts.push(element("span", { class: "failed" }, "no analysis"));
    labels.replaceChildren(...parts);
    labels.title = parts.map((part) => part.textContent).join("\n");
  }
}
