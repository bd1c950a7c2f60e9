// The lists of problems and of tests.

import { baseName, byId, counted, element, leadingTo, redraw } from "./dom.js";

const MOST_ROWS = 300;

function fill(id, items, cells, whenEmpty) {
  const rows = items.slice(0, MOST_ROWS).map((item, at) => {
    const attributes = { class: "row", tabindex: at ? -1 : 0, "data-key": at, title: item.failure, "data-word": item.words?.[0] };
    return element("li", {}, element("button", { ...attributes, ...leadingTo(item) }, cells(item)));
  });
  const remark = items.length > MOST_ROWS ? `and ${items.length - MOST_ROWS} more` : !items.length && whenEmpty;
  redraw(byId(id), remark ? [...rows, element("li", { class: "empty" }, remark)] : rows);
}

export function showProblems(problems, checking) {
  const errors = problems.filter(({ severity }) => severity === "error").length;
  const counts = [errors && counted(errors, "error"), problems.length - errors && counted(problems.length - errors, "warning")];
  byId("problem-count").textContent = [...counts, checking && "checking…"].filter(Boolean).join(", ");
  const cells = ({ severity, message, file, line }) => [
    element("span", { class: severity }, severity),
    element("span", { class: "message" }, message),
    element("code", { class: "quiet" }, line ? `${baseName(file)}:${line}` : baseName(file)),
  ];
  fill("problems", problems, cells, checking ? "" : "The check finds nothing wrong.");
}

export function showTests(cases, unreadable) {
  const failed = cases.filter(({ failure }) => failure !== null);
  const passed = cases.filter(({ failure }) => failure === null);
  byId("test-count").replaceChildren(
    element("span", { class: "failed" }, failed.length > 0 && `${failed.length} failed, `, unreadable && "a file has an error, "),
    element("span", { class: passed.length ? "passed" : "quiet" }, `${passed.length} passed`),
  );
  const cells = ({ name, failure }) => failure === null
    ? [element("span", { class: "passed", "aria-label": "passed" }, "✓"), element("code", {}, name)]
    : [
      element("span", { class: "failed", "aria-label": "failed" }, "✗"),
      element("span", { class: "message" }, element("code", {}, name), element("span", { class: "cause" }, failure.split("\n")[0])),
    ];
  fill("tests", [...failed, ...passed], cells, unreadable ? "" : "There are none yet. Choose a word and keep its answer.");
}
