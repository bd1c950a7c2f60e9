// The workbench. An edit makes a revision of the grammar on the server, and the answers, the tests and
// the check are then asked of that revision in turn, the quickest first.

import "./theme.js";
import { Detail } from "./detail.js";
import { byId, counted, moveByArrows, notify } from "./dom.js";
import { Files } from "./files.js";
import { Mutants } from "./mutants.js";
import { showProblems, showTests } from "./reports.js";
import { GONE, UNREACHABLE, call, coalesced, pause } from "./server.js";
import { keepPageKey } from "./token.js";
import { Words } from "./words.js";

const PAUSE_BEFORE_TESTS = 60;
const PAUSE_BEFORE_CHECK = 300;
const MOST_WAIT_FOR_WORDS = 1000;
const PAUSE_BETWEEN_LOOKS_AT_DISK = 500;
const OLD_ANSWERS = "These answers are old: they are from before the grammar had an error.";
const NO_ANSWERS = "There are no answers until the grammar’s error is corrected.";

/** The last revision that loaded. */
let revision = null;
/** Settles when the server has taken the last edit. */
let revised;
let begun = false;
let sampled = false;
let unreachable = false;
/** Stops the tests and the check when an edit has made them pointless. */
let background = new AbortController();
const problems = { load: [], tests: [], check: [], all: [], checking: false, next: 0 };

/** Ask about the last good revision. The reply is null if there is none to ask. */
async function ask(name, body, signal) {
  const asked = revision;
  if (asked === null) return null;
  try {
    return await call(name, { ...body, revision: asked }, signal);
  } catch (error) {
    if (error.status === GONE && revision === asked) {
      revision = null;
      changed();
    }
    if (error.status === UNREACHABLE) fail(error);
    return signal?.aborted || [GONE, UNREACHABLE].includes(error.status) ? null : { error: error.message };
  }
}

const files = new Files(changed);
const detail = new Detail(ask, (form) => words.choose(form));
const words = new Words(ask, () => {
  detail.choose(words.chosen);
  updateKeep();
});
const mutants = new Mutants(async (signal) => {
  await revised;
  return byId("old").hidden ? ask("mutate", { first_file: files.shown ?? "" }, signal) : { error: "Correct the grammar’s error first." };
}, keepTests);

function changed() {
  background.abort();
  background = new AbortController();
  revised = revise();
}

/** Follow what other programs do to the files. Once the server has stopped, the page waits for the writer. */
async function watchDisk() {
  for (;;) {
    await pause(PAUSE_BETWEEN_LOOKS_AT_DISK);
    await revised;
    if (!document.hidden && !unreachable && (await files.haveChangedOnDisk().catch(fail))) changed();
  }
}

const revise = coalesced(async () => {
  const { signal } = background;
  try {
    const reply = await call("edit", { drafts: files.drafts, grants: files.grants });
    keepPageKey(reply.page_key);
    if (unreachable) notify("");
    unreachable = false;
    revision = reply.revision ?? revision;
    await files.update(reply.files, reply.stamps);
    if (!begun) await begin(reply);
    mutants.follow(reply.grammar_version);
    Object.assign(problems, { load: reply.problems, check: [] });
    if (reply.revision === null) {
      markOld(revision ? OLD_ANSWERS : NO_ANSWERS);
    } else {
      markOld("");
      byId("word").placeholder = reply.only_spells ? "Add a lexical string, such as box+s" : `Add a word${reply.has_sentences ? " or a sentence" : ""}`;
      answer(signal);
    }
    report(reply.revision !== null);
  } catch (error) {
    fail(error);
    markOld("These answers are old: the server did not take the last edit.");
  }
});

async function begin({ home, title, files: listed, problems: [first], revision: loaded }) {
  byId("title").textContent = title;
  document.title = `${title} – morphbear`;
  begun = true;
  words.remember(home);
  const unsaved = await files.restore(home);
  const faulty = !loaded && listed.find(({ name }) => name === first.file);
  const others = listed.filter(({ version }) => version !== null).sort((a, b) => a.name.endsWith(".toml") - b.name.endsWith(".toml"));
  // A file that cannot be decoded is not opened. Its problem is listed, and the next file is shown.
  for (const name of [unsaved, faulty?.name, ...others.map(({ name }) => name)].filter(Boolean)) {
    const shown = name === faulty?.name ? files.goTo(name, first.line, first.start) : files.show(name);
    if (await shown.then(() => true, fail)) break;
  }
}

async function answer(signal) {
  byId("tests").ariaBusy = true;
  const answered = Promise.all([words.refresh(), detail.refresh()]);
  if (!sampled) {
    sampled = true;
    const samples = words.all.length ? [] : ((await ask("samples", {}))?.words ?? []);
    samples.forEach((word) => words.add(word));
    words.choose(words.chosen ?? samples[0] ?? null);
  }
  // The tests would slow the answers, so they wait for them, but not for a word that is slow anyway.
  await Promise.race([answered, pause(MOST_WAIT_FOR_WORDS)]);
  await Promise.all([runTests(signal), runCheck(signal)]);
}

async function runTests(signal) {
  await pause(PAUSE_BEFORE_TESTS);
  const reply = await ask("tests", {}, signal);
  if (!reply) return;
  byId("tests").ariaBusy = false;
  if (reply.error) return notify(reply.error, "error");
  problems.tests = reply.problems;
  // A test file that cannot be read leaves its last results, like any other broken file.
  const unreadable = reply.problems.length > 0;
  if (unreadable && !reply.cases.length && byId("tests").querySelector(".row")) {
    byId("tests").ariaBusy = true;
    byId("test-count").textContent = "old: a test file has an error";
  } else showTests(reply.cases, unreadable);
  report();
}

async function runCheck(signal) {
  await pause(PAUSE_BEFORE_CHECK);
  const reply = await ask("check", {}, signal);
  if (!reply) return;
  problems.check = reply.problems ?? [{ file: "", severity: "warning", message: `the check did not finish: ${reply.error}` }];
  report(false);
}

function report(checking = problems.checking) {
  const distinct = new Map([...problems.load, ...problems.tests, ...problems.check].map((one) => [JSON.stringify(one), one]));
  problems.all = [...distinct.values()].sort((a, b) => (b.severity === "error") - (a.severity === "error"));
  problems.checking = checking;
  showProblems(problems.all, checking);
  files.mark(problems.all);
}

function markOld(message) {
  byId("old").textContent = message;
  byId("old").hidden = !message;
  byId("answers").classList.toggle("old", Boolean(message));
  updateKeep();
}

function fail(error) {
  unreachable = error.status === UNREACHABLE;
  notify(error.message, "error");
}

function updateKeep() {
  byId("keep").disabled = words.chosen === null || !files.testFile("") || !byId("old").hidden;
}

async function keep() {
  const body = { word: words.chosen, as_word: detail.asWord };
  await revised;
  // After a restart of the server, the first request only finds that its revision is gone.
  const reply = (await ask("keep", body)) ?? (await revised.then(() => ask("keep", body)));
  if (reply?.error) notify(reply.error, "error");
  else if (reply) await keepTests(reply);
}

async function keepTests(tests) {
  if (!files.testFile(tests.extension)) return notify("These tests are read-only.", "error");
  const { label, added, removed } = await files.putTests(tests);
  const addition = added.length > 0 && `Added ${counted(added.length, "test")} to ${label}.`;
  const removal = removed.length > 0 && `Removed ${removed.map((line) => `“${line}”`).join(" and ")}, which said otherwise.`;
  notify(addition || removal ? [addition, removal, "Save to keep the change."].filter(Boolean).join(" ") : `${label} has this answer already.`);
  return true;
}

function follow(event) {
  const { file, line, offset, word } = event.target.closest("[data-file]")?.dataset ?? {};
  if (word) words.choose(word);
  if (file) files.goTo(file, Number(line), Number(offset ?? 0));
}

function nextProblem() {
  const problem = problems.all[problems.next++ % problems.all.length];
  if (problem) files.goTo(problem.file, problem.line, problem.start);
}

function shortcut({ key, code, altKey, ctrlKey, metaKey }) {
  if ((ctrlKey || metaKey) && !altKey && key.toLowerCase() === "s") return files.save;
  if (key === "F8") return nextProblem;
  // On a Mac, Option with a letter types a character that a linguist may need, so Control is held too.
  if (!altKey || metaKey || ctrlKey !== navigator.platform.startsWith("Mac")) return undefined;
  return { KeyG: () => files.focus(), KeyW: () => byId("word").focus(), KeyK: () => byId("keep").click() }[code];
}

addEventListener("keydown", (event) => {
  const action = shortcut(event);
  if (action) {
    event.preventDefault();
    action();
  } else if (event.key === "Enter" && event.target instanceof SVGElement) {
    event.preventDefault();
    follow(event);
  } else moveByArrows(event);
});
document.addEventListener("click", follow);
addEventListener("beforeunload", (event) => files.unsaved.length && event.preventDefault());
addEventListener("pagehide", () => files.store());
// A browser may discard a tab that is hidden, with no further event.
document.addEventListener("visibilitychange", () => document.hidden && files.store());
addEventListener("unhandledrejection", ({ reason }) => fail(reason));
// The server may have been started again while the writer was away.
addEventListener("focus", changed);
byId("save").addEventListener("click", files.save);
byId("keep").addEventListener("click", keep);
byId("show-keys").addEventListener("click", () => byId("keys").showModal());

changed();
watchDisk();
