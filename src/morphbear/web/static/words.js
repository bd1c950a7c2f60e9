// The list of words. One request for them all is quickest. If that times out, each word gets a request of its
// own, and the slow ones go on being sent separately, so that they do not hold up the rest.

import { byId, element, memory, redraw } from "./dom.js";
import { coalesced, limitedQueue } from "./server.js";

const PATIENCE = 600;

export class Words {
  #rows = new Map();
  #queue = limitedQueue(4);
  #ask;
  #onChange;
  /** Where the list is in the browser's storage, which all its tabs share. */
  #key = null;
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

  /** Take up the list that the browser remembers for a grammar, and follow what other tabs do to it. */
  remember(home) {
    this.#key = `words of ${home}`;
    const { all = [], chosen = null } = memory.get(this.#key) ?? {};
    this.#store((stored) => [...stored, ...this.all]);
    all.forEach((word) => this.#list(word));
    this.choose(this.chosen ?? chosen);
    addEventListener("storage", ({ key }) => key === this.#key && this.#follow(memory.get(key)?.all ?? []));
  }

  /** Only the change is applied to what is stored, since another tab may have changed that too. */
  #store(change) {
    if (this.#key) memory.set(this.#key, { all: [...new Set(change(memory.get(this.#key)?.all ?? []))], chosen: this.chosen });
  }

  #follow(all) {
    this.all.filter((word) => !all.includes(word) && word !== this.chosen).forEach((word) => this.#unlist(word));
    all.forEach((word) => this.#list(word));
  }

  add(word) {
    this.#list(word);
    this.#store((stored) => [...stored, word]);
  }

  #list(word) {
    if (this.#rows.has(word)) return;
    const labels = element("span", { class: "labels" });
    const remove = () => this.#remove(word);
    const button = element(
      "button",
      { class: "row", tabindex: -1, onclick: () => this.choose(word), onkeydown: ({ key }) => key === "Delete" && remove() },
      element("code", { class: "word", dir: "auto" }, word),
      labels,
    );
    const cross = element("button", { class: "remove", tabindex: -1, "aria-label": `Remove ${word}`, onclick: remove }, "×");
    const item = element("li", {}, button, cross);
    const row = { word, item, button, labels, slow: false, askAlone: coalesced(() => this.#askAlone(row)) };
    this.#rows.set(word, row);
    byId("words").append(item);
    row.askAlone();
  }

  choose(word) {
    this.chosen = word;
    if (word !== null) this.add(word);
    for (const [listed, { item, button }] of this.#rows) {
      item.classList.toggle("chosen", listed === word);
      button.setAttribute("aria-current", listed === word);
      button.tabIndex = listed === word ? 0 : -1;
    }
    this.#rows.get(word)?.item.scrollIntoView({ block: "nearest" });
    this.#onChange();
  }

  #unlist(word) {
    this.#rows.get(word).item.remove();
    this.#rows.delete(word);
  }

  #remove(word) {
    const at = this.all.indexOf(word);
    this.#unlist(word);
    this.choose(word === this.chosen ? (this.all[at] ?? this.all.at(-1) ?? null) : this.chosen);
    this.#store((stored) => stored.filter((other) => other !== word));
    (this.#rows.get(this.chosen)?.button ?? byId("word")).focus();
  }

  refresh = coalesced(async () => {
    const rows = [...this.#rows.values()];
    const together = rows.filter((row) => !row.slow);
    rows.filter((row) => row.slow).forEach((row) => row.askAlone());
    together.forEach((row) => (row.labels.ariaBusy = true));
    const reply = await this.#ask("answers", { words: together.map((row) => row.word) }, AbortSignal.timeout(PATIENCE));
    together.forEach((row, at) => (reply?.answers ? show(row.labels, reply.answers[at]) : row.askAlone()));
  });

  async #askAlone(row) {
    row.slow = row.labels.ariaBusy = true;
    await this.#queue(async () => {
      const start = performance.now();
      const reply = await this.#ask("answers", { words: [row.word] });
      row.slow = performance.now() - start > PATIENCE / 2;
      if (reply) show(row.labels, reply.answers?.[0] ?? reply);
    });
  }
}

function show(labels, answer) {
  const trouble = answer.error ?? answer.cut_short;
  const parts = (answer.labels ?? []).map((label) => element("span", {}, label));
  if (trouble) parts.push(element("span", { class: "warning" }, trouble));
  if (answer.failure || !parts.length) parts.unshift(element("span", { class: "failed" }, answer.failure ?? "no analysis"));
  redraw(labels, parts);
  labels.title = parts.map((part) => part.textContent).join("\n");
  labels.ariaBusy = false;
}
