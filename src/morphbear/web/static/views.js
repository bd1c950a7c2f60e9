// The three views of a word, and those of a sentence. Each gives the elements to show.

import { baseName, element, leadingTo, markTab, picture, remark } from "./dom.js";

const code = (text) => element("code", {}, text);
const section = (title, ...content) => content.some(Boolean) && element("section", {}, element("h3", {}, title), content);
const drawn = (title, svg) => svg && section(title, picture(svg));
const row = (tag, cells) => element("tr", {}, cells.map((cell) => element(tag, {}, cell)));
const table = (rows) => rows.length > 0 && element("table", {}, rows.map((cells) => row("td", cells)));
const where = ({ file, line }) => `${baseName(file)}:${line}`;

function link(place, label = place.name) {
  return element("button", { class: "place", title: `${where(place)}  ${place.text.slice(0, 160)}`, ...leadingTo(place) }, label);
}

const reasons = (list, shown = String) => table(list.map(({ message, places }) => [shown(message), places.map((place) => link(place))]));

/** A word that can be chosen. */
const wordButton = (word, key, onWord, title) =>
  element("button", { class: "place", dir: "auto", title, "data-key": key, onclick: () => onWord(word) }, word);

export function choices(name, labels, chosen, onChoice) {
  const tab = (label, at) => element("button", { role: "tab", "data-key": `choice ${at}`, onclick: () => onChoice(at) }, label);
  return element("div", { class: "choices", role: "tablist", "aria-label": name }, labels.map((label, at) => markTab(tab(label, at), at === chosen)));
}

export function suggestions({ suggestions: words = [], rules, error, cut_short }, onWord) {
  const hint = (word) => rules[word] && `The word breaks the rule ${rules[word].name}`;
  return [
    words.length > 0 && element("span", { class: "quiet" }, "Did you mean"),
    ...words.map((word, at) => wordButton(word, `suggestion ${at}`, onWord, hint(word))),
    !words.length && remark((error ?? cut_short) && `There are no spelling suggestions: ${error ?? cut_short}`),
  ];
}

export function structure(account) {
  const entries = account.entries.map((entry) => [link(entry, where(entry)), code(entry.text.replace(/\s+/g, " ").slice(0, 80))]);
  const pictures = [drawn("Tree", account.tree), drawn("Features", account.matrix)].filter(Boolean);
  return [
    drawn("Spelling", account.spelling),
    pictures.length > 0 && element("div", { class: "across" }, pictures),
    section("Readings", table(account.readings.map(({ upos, xpos, feats }) => [upos, xpos, feats]))),
    section("Entries", table(entries)),
    section("Where the features come from", reasons(account.reasons.filter(({ kind }) => kind === "feature"))),
  ];
}

export const parse = ({ tree, matrix }) => [drawn("Tree", tree), drawn("Features", matrix)];

export function unparsed({ reason, clashes, pieces }) {
  return [
    remark(reason ? `No parse; ${reason}` : "No parse.", "failed"),
    section("What disagrees", reasons(clashes)),
    pieces.length > 0 && section("The largest pieces", element("div", { class: "across" }, pieces.map(picture))),
  ];
}

export function steps(account, at, moveTo) {
  const last = account.columns.length - 1;
  if (last < 0) return [remark("No lexical form was set against the word here, so there are no pairs to step through.")];
  const column = account.columns[at];
  const pairs = picture(account.pairs);
  for (const cell of pairs.querySelectorAll("[data-column]")) {
    const number = Number(cell.dataset.column);
    cell.classList.toggle("current", number === at);
    cell.classList.toggle("ahead", number > at);
    cell.addEventListener("click", () => moveTo(number));
  }
  const move = (to) => to >= 0 && to <= last && moveTo(to);
  const rightwards = account.right_to_left ? -1 : 1;
  const onkeydown = (event) => {
    const to = { ArrowLeft: at - rightwards, ArrowRight: at + rightwards, Home: 0, End: last }[event.key];
    if (to === undefined || event.altKey) return;
    event.preventDefault();
    move(to);
  };
  const button = (key, label, to) =>
    element("button", { "data-key": key, "aria-disabled": to < 0 || to > last, onclick: () => move(to), onkeydown }, label);
  const buttons = account.right_to_left
    ? [button("next", "← Next", at + 1), button("back", "Back →", at - 1)]
    : [button("back", "← Back", at - 1), button("next", "Next →", at + 1)];
  const pair = `${column.lexical || "0"}/${column.surface || "0"}`;
  const ofPair = account.reasons.filter((reason) => reason.column !== null && Math.min(reason.column, last) === at);
  return [
    element("section", { class: "stepping", tabindex: 0, "data-key": "pairs", "aria-label": "The pairs", onkeydown }, pairs),
    element(
      "div", { class: "controls" }, buttons,
      element("span", { id: "step", class: "quiet", role: "status" }, `Pair ${at + 1} of ${last + 1}: `, code(pair)),
    ),
    section("This pair", reasons(ofPair)),
    section("Right contexts on hold", reasons(column.held, code) || remark("None.")),
    section("Left contexts that end before it", reasons(column.matched, code) || remark("None.")),
  ];
}

export function paradigm({ lemma, columns, rows = [], shared, cut_short, error }, onLemma, onForm) {
  const input = element("input", { id: "lemma", value: lemma, dir: "auto", "data-key": "lemma", autocomplete: "off", spellcheck: "false" });
  const onsubmit = (event) => {
    event.preventDefault();
    onLemma(input.value.trim());
  };
  const lines = rows.map(([form, ...cells], at) => row("td", [wordButton(form, `form ${at}`, onForm), ...cells]));
  return [
    element("form", { class: "controls", onsubmit }, element("label", { for: "lemma" }, "Lemma"), input, element("button", {}, "Show")),
    remark(cut_short, "warning"),
    remark(shared?.length > 0 && `Every form has ${shared.join(", ")}.`),
    rows.length
      ? element("section", {}, element("table", { class: "paradigm" }, row("th", columns), lines))
      : remark(error ?? (!cut_short && "The grammar gives this lemma no forms.")),
  ];
}
