// Building the page. A string always becomes a text node, so nothing that a writer types is read as markup.

import { PHRASE, WORD, isolated } from "./direction.js";

export const byId = (id) => document.getElementById(id);
export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
export const baseName = (file) => file.split(/[\\/]/).pop();

/** Text in a `code` element is notation, and any other is prose. With a `dir`, it is one word or sentence. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== null) made.setAttribute(name, value);
  }
  const nodes = (child) => (typeof child === "string" && !attributes.dir ? isolated(child, tag === "code" ? WORD : PHRASE) : child);
  made.append(...children.flat().filter(Boolean).flatMap(nodes));
  return made;
}

/** A picture that the server drew, with its text already escaped. */
export const picture = (svg) => new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;

/** The attributes that make an element lead to a line of the grammar. */
export const leadingTo = ({ file, line, start }) => ({ "data-file": file, "data-line": line, "data-offset": start });

/** Replace the children. The keyboard stays on the control with the same `data-key`. */
export function refill(parent, children) {
  const key = parent.contains(document.activeElement) ? document.activeElement.dataset.key : undefined;
  parent.replaceChildren(...children.filter(Boolean));
  if (key !== undefined) parent.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
}

/** Like `refill`, but children that would be the same stay, so that a click in progress is not lost. */
export function redraw(parent, children) {
  const same = children.length === parent.children.length && children.every((child, at) => child.isEqualNode(parent.children[at]));
  if (!same) refill(parent, children);
}

export const remark = (text, kind = "quiet") => text && element("p", { class: kind }, text);

export function markTab(tab, selected) {
  tab.setAttribute("aria-selected", selected);
  tab.tabIndex = selected ? 0 : -1;
  return tab;
}

/** A list or a row of tabs is one stop for Tab, and the arrows move within it. */
export function moveByArrows(event) {
  const tabs = event.target.closest?.("[role=tablist]");
  const group = tabs ?? event.target.closest?.(".rows");
  const step = (tabs ? { ArrowLeft: -1, ArrowRight: 1 } : { ArrowUp: -1, ArrowDown: 1 })[event.key];
  if (!group || !step || event.altKey) return;
  const items = [...group.querySelectorAll("[role=tab]:not([hidden]), .row")];
  const next = items.at((items.indexOf(event.target) + step) % items.length);
  event.preventDefault();
  next?.focus();
  if (tabs || group.id === "words") next?.click();
}

export function notify(message, kind = "quiet") {
  byId("notice").className = kind;
  byId("notice").replaceChildren(...isolated(message, PHRASE));
}

/** Local storage that does nothing, rather than failing, if the browser refuses it. */
export const memory = {
  get(key) {
    try {
      return JSON.parse(localStorage.getItem(key));
    } catch {
      return null;
    }
  },
  set(key, value) {
    try {
      localStorage.setItem(key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  },
};
