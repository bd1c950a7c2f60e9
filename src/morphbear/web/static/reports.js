// The lists of problems and of tests.

import { baseName, byId, counted, element, leadingTo, redraw } from "./dom.js";

const MOST_ROWS = 300;
const MOST_LEMMAS = 5;

/** The causes whose rows are on show. They stay open as the tests are run again. */
const openCauses = new Set();
let drawTests;

/** A row that leads to the line, and the word, that an item is about. */
export const rowFor = (item, cells) => element("button", { class: "row", title: item.failure, "data-word": item.words?.[0], ...leadingTo(item) }, cells);

/** Fill a list. `parts` gives the row for an item, and any buttons beside it. */
export function fill(id, items, parts, whenEmpty) {
  const rows = items.slice(0, MOST_ROWS).map((item, at) => {
    const line = element("li", {}, parts(item));
    for (const [number, button] of [...line.children].entries()) {
      button.dataset.key = `${at} ${number}`;
      if (!number) button.tabIndex = at ? -1 : 0;
    }
    return line;
  });
  const remark = items.length > MOST_ROWS ? `and ${items.length - MOST_ROWS} more` : !items.length && whenEmpty;
  redraw(byId(id), remark ? [...rows, element("li", { class: "empty" }, remark)] : rows);
}

export const placeOf = ({ file, line }) => element("code", { class: "quiet" }, line ? `${baseName(file)}:${line}` : baseName(file));

export function showProblems(problems, checking) {
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const counts = [errors && counted(errors, "error"), problems.length - errors && counted(problems.length - errors, "warning")];
  byId("problem-count").textContent = [...counts, checking && "checking…"].filter(Boolean).join(", ");
  const row = (problem) => rowFor(problem, [
    element("span", { class: problem.severity }, problem.severity),
    element("span", { class: "message" }, problem.message),
    placeOf(problem),
  ]);
  fill("problems", problems, row, checking ? "" : "The check finds nothing wrong.");
}

export function showTests(cases, unreadable) {
  const failed = cases.filter(({ failure }) => failure !== null);
  const passed = cases.filter(({ failure }) => failure === null);
  byId("test-count").replaceChildren(
    element("span", { class: "failed" }, failed.length > 0 && `${failed.length} failed, `, unreadable && "a file has an error, "),
    element("span", { class: passed.length ? "passed" : "quiet" }, `${passed.length} passed`),
  );
  // The rows of a table of forms that fail for one cause are listed under it, the largest group first.
  const groups = [...Map.groupBy(failed.filter(({ cause }) => cause), ({ cause }) => cause).values()].sort((a, b) => b.length - a.length);
  drawTests = () => {
    const ofTables = groups.flatMap((group) => [group, ...(openCauses.has(group[0].cause) ? group : [])]);
    const row = (item) => (Array.isArray(item) ? causeRow(item) : testRow(item));
    const whenEmpty = unreadable ? "" : "There are none yet. Choose a word and keep its answer.";
    fill("tests", [...failed.filter(({ cause }) => !cause), ...ofTables, ...passed], row, whenEmpty);
  };
  drawTests();
}

function testRow(test) {
  const name = element(test.is_sentence ? "span" : "code", { class: "name" }, test.name);
  if (test.failure === null) return rowFor(test, [element("span", { class: "passed", "aria-label": "passed" }, "✓"), name]);
  const row = rowFor(test, [
    element("span", { class: "failed", "aria-label": "failed" }, "✗"),
    element("span", { class: "message" }, name, element("span", { class: "cause" }, test.failure.split("\n")[0])),
  ]);
  row.classList.toggle("grouped", Boolean(test.cause));
  return row;
}

function causeRow(group) {
  const [{ cause }] = group;
  const lemmas = [...new Set(group.map(({ lemma }) => lemma))];
  const onclick = () => {
    if (!openCauses.delete(cause)) openCauses.add(cause);
    drawTests();
  };
  return element(
    "button", { class: "row", "aria-expanded": openCauses.has(cause), onclick },
    element(
      "span", { class: "message" }, element("span", { class: "failed" }, `${counted(group.length, "row")}: `), cause,
      element("code", { class: "cause" }, lemmas.slice(0, MOST_LEMMAS).join(", "), lemmas.length > MOST_LEMMAS && ", …"),
    ),
  );
}
