// Mutation testing: the small changes to the grammar that no test notices, each with a test that would.

import { byId, counted, element, markTab } from "./dom.js";
import { fill, placeOf, rowFor } from "./reports.js";
import { call } from "./server.js";

const INTRODUCTION = "A mutant is the grammar with one small change. Run them to find the changes that no test notices.";

export class Mutants {
  #begin;
  #keep;
  /** The last run: its survivors, the server's last totals, and the tests that were kept from it. */
  #run = null;
  #grammarVersion = null;

  /** `begin` asks the server for a new run. `keep` adds tests to a file, and says whether it could. */
  constructor(begin, keep) {
    this.#begin = begin;
    this.#keep = keep;
    byId("mutate").addEventListener("click", () => (this.#isRunning ? this.#stop() : this.#start()));
    const tabs = [...byId("finding-kinds").children];
    for (const chosen of tabs) {
      chosen.addEventListener("click", () => {
        tabs.forEach((tab) => markTab(tab, tab === chosen));
        byId("findings").dataset.kind = chosen.dataset.kind;
      });
    }
    this.#draw();
  }

  get #isRunning() {
    return this.#run?.stopper.signal.aborted === false;
  }

  /** What was found holds while only the tests are edited. */
  follow(grammarVersion) {
    if (grammarVersion === this.#grammarVersion) return;
    this.#grammarVersion = grammarVersion;
    this.#stop();
  }

  #stop(run = this.#run) {
    run?.stopper.abort();
    this.#draw();
  }

  async #start() {
    const run = { stopper: new AbortController(), grammarVersion: this.#grammarVersion, survivors: [], kept: new Set() };
    const { signal } = run.stopper;
    this.#run = run;
    this.#draw();
    try {
      const begun = await this.#begin(signal);
      run.error = begun?.error;
      while (begun?.run && !(run.totals?.done >= run.totals?.total)) {
        run.totals = await call("mutants", { run: begun.run }, signal);
        run.survivors.push(...run.totals.survivors);
        this.#draw();
      }
    } catch (error) {
      if (!signal.aborted) run.error = error.message;
    }
    this.#stop(run);
  }

  #draw() {
    const { survivors = [], totals, error } = this.#run ?? {};
    const isOld = this.#run !== null && this.#run.grammarVersion !== this.#grammarVersion;
    const withTests = survivors.filter(({ test }) => test);
    const counts = totals && [
      totals.done < totals.total && `${totals.done} of ${totals.total} tried`,
      `${totals.killed} killed`,
      `${withTests.length} survived`,
      survivors.length > withTests.length && `${survivors.length - withTests.length} with no difference found`,
      totals.failing > 0 && `${counted(totals.failing, "failing test")} left out`,
    ];
    byId("mutate").textContent = this.#isRunning ? "Stop" : this.#run ? "Run again" : "Run";
    byId("mutant-count").textContent = error ?? (isOld ? "old: the grammar has changed" : (counts ?? []).filter(Boolean).join(", "));
    byId("mutant-count").classList.toggle("error", Boolean(error));
    const isComplete = totals?.done >= totals?.total;
    const whenEmpty = this.#isRunning ? "" : isComplete ? "The tests notice every change." : INTRODUCTION;
    // A new run's buttons must not be taken for the last one's, which look the same.
    if (!survivors.length) byId("mutants").replaceChildren();
    fill("mutants", [...withTests, ...survivors.filter(({ test }) => !test)], (mutant) => this.#row(mutant, isOld), whenEmpty);
  }

  #row(mutant, isOld) {
    const { kept, totals } = this.#run;
    const test = mutant.test
      ? element(totals.extension === ".sentences" ? "span" : "code", { class: "proposed" }, mutant.test)
      : element("span", { class: "cause" }, "No difference was found, so this part of the grammar may be needless.");
    const onclick = async () => {
      if (await this.#keep({ lines: [mutant.test], extension: totals.extension })) kept.add(mutant.test);
      this.#draw();
    };
    const isKept = kept.has(mutant.test);
    const attributes = { class: "keep", title: "Add this test, if it is true of the language", disabled: isKept || isOld ? "" : null, onclick };
    return [
      rowFor(mutant, [element("span", { class: "message" }, element("code", {}, mutant.change), test), placeOf(mutant)]),
      mutant.test && element("button", attributes, isKept ? "Kept" : "Keep"),
    ];
  }
}
