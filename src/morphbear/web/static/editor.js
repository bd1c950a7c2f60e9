// One editor for all the files. Each file keeps its own text, history and place while another is shown.

import * as cm from "./vendor/codemirror.js";
import { LONE_MARK, PHRASE, WORD } from "./direction.js";
import { highlighting } from "./notations.js";

export class Editor {
  #view;
  #onEdit;
  #states = new Map();
  #scrolls = new Map();
  #marked = new Set();
  shown = null;

  constructor(parent, onEdit) {
    this.#view = new cm.EditorView({ parent });
    this.#onEdit = onEdit;
  }

  add(file, text) {
    const extensions = [
      cm.lintGutter(), cm.lineNumbers(), cm.highlightActiveLine(), cm.highlightActiveLineGutter(),
      cm.highlightSpecialChars(), cm.drawSelection(), cm.history(), cm.bracketMatching(), cm.search({ top: true }),
      cm.keymap.of([...cm.defaultKeymap, ...cm.historyKeymap, ...cm.searchKeymap]),
      highlighting(file.name), rightToLeft(/\.(sentences|[ct]sv)$/i.test(file.name)),
      cm.EditorState.readOnly.of(file.read_only),
      cm.EditorView.contentAttributes.of({ "aria-label": file.label }),
      cm.EditorView.updateListener.of((update) => update.docChanged && this.#onEdit()),
    ];
    this.#states.set(file.path, cm.EditorState.create({ doc: text, extensions }));
  }

  #state(name) {
    return name === this.shown ? this.#view.state : this.#states.get(name);
  }

  #apply(name, change) {
    if (name === this.shown) return this.#view.dispatch(change);
    const transaction = this.#state(name).update(change);
    this.#states.set(name, transaction.state);
    if (transaction.docChanged) this.#onEdit();
  }

  /** The file's text, as an immutable snapshot. */
  text(name) {
    return this.#state(name).doc;
  }

  show(name) {
    if (name === this.shown) return;
    if (this.shown !== null) {
      this.#states.set(this.shown, this.#view.state);
      this.#scrolls.set(this.shown, this.#view.scrollSnapshot());
    }
    this.shown = name;
    this.#view.setState(this.#states.get(name));
    this.#view.dispatch({ effects: this.#scrolls.get(name) ?? cm.EditorView.scrollIntoView(0) });
  }

  focus() {
    this.#view.focus();
  }

  goTo(line, offset) {
    const anchor = position(this.#view.state.doc, line, offset);
    this.#view.dispatch({ selection: { anchor }, effects: cm.EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.focus();
  }

  replace(name, text) {
    const state = this.#state(name);
    const insert = state.toText(text);
    if (insert.eq(state.doc)) return;
    const selection = { anchor: Math.min(state.selection.main.head, insert.length) };
    this.#apply(name, { changes: { from: 0, to: state.doc.length, insert }, selection });
  }

  /** Put some lines in the place of those with the given numbers, or if there are none, at the end. */
  putLines(name, lines, numbers) {
    const doc = this.text(name);
    const removed = numbers.map((number) => doc.line(number)).map(({ from, to }) => ({ from, to: Math.min(to + 1, doc.length) }));
    const start = !removed.length && doc.line(doc.lines).length ? "\n" : "";
    const insert = start + lines.map((line) => `${line}\n`).join("");
    this.#apply(name, { changes: [{ ...(removed[0] ?? { from: doc.length }), insert }, ...removed.slice(1)] });
  }

  mark(problems) {
    for (const name of this.#states.keys()) {
      const state = this.#state(name);
      const marks = problems.filter(({ file }) => file === name).map(({ line, start, end, severity, message }) => {
        const from = position(state.doc, line, start);
        const word = state.doc.sliceString(from, state.doc.lineAt(from).to).match(/^\s*\S*/)[0];
        return { from, to: end === null ? from + word.length : position(state.doc, line, end, true), severity, message };
      });
      if (marks.length || this.#marked.delete(name)) this.#apply(name, cm.setDiagnostics(state, marks));
      if (marks.length) this.#marked.add(name);
    }
  }
}

const ISOLATE = cm.Decoration.mark({ attributes: { dir: "rtl" }, bidiIsolate: cm.Direction.RTL });
const ON_BASE = cm.Decoration.mark({ class: "lone-mark" });

/** Isolates right-to-left words, as direction.js explains. Comments and quotations are prose in any file. */
function rightToLeft(isProse) {
  function decorate({ state, visibleRanges }) {
    const isolates = [];
    const marks = [];
    const ranges = (pattern, decoration, from, to) =>
      [...state.sliceDoc(from, to).matchAll(pattern)].map(({ 0: text, index }) => decoration.range(from + index, from + index + text.length));
    for (const { from, to } of visibleRanges) {
      marks.push(...ranges(LONE_MARK, ON_BASE, from, to));
      for (const phrase of ranges(PHRASE, ISOLATE, from, to)) {
        const token = cm.syntaxTree(state).resolveInner(phrase.from, 1);
        const isWhole = isProse || (["comment", "string", "labelName"].includes(token.name) && token.to >= phrase.to);
        isolates.push(...(isWhole ? [phrase] : ranges(WORD, ISOLATE, phrase.from, phrase.to)));
      }
    }
    return { isolates: cm.Decoration.set(isolates), marks: cm.Decoration.set(marks) };
  }
  const start = (view) => ({
    ...decorate(view),
    update({ docChanged, viewportChanged, startState, state }) {
      if (docChanged || viewportChanged || cm.syntaxTree(startState) !== cm.syntaxTree(state)) Object.assign(this, decorate(view));
    },
  });
  const provide = (plugin) => {
    const isolates = (view) => view.plugin(plugin)?.isolates ?? cm.Decoration.none;
    return [cm.EditorView.outerDecorations.of(isolates), cm.EditorView.bidiIsolatedRanges.of(isolates)];
  };
  return cm.ViewPlugin.define(start, { decorations: ({ marks }) => marks, provide });
}

/** The server counts the characters of a line's canonical decomposition, as columns.py explains. */
function position(doc, line, offset, isEnd = false) {
  const { from, text } = doc.line(Math.max(1, Math.min(line, doc.lines)));
  let units = text.startsWith("\ufeff") ? 1 : 0;
  for (const character of text.slice(units)) {
    const size = [...character.normalize("NFD")].length;
    if (offset < (isEnd ? 1 : size)) break;
    offset -= size;
    units += character.length;
  }
  return from + units;
}
