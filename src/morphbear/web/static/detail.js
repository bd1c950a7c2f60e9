// The pane for the chosen word: which of its analyses or misses is shown, and in which view.

import { byId, element, markTab, refill, remark } from "./dom.js";
import { coalesced, pause } from "./server.js";
import * as views from "./views.js";

const PAUSE_BEFORE_SUGGESTIONS = 300;

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

export class Detail {
  #ask;
  #onForm;
  #word = null;
  /** The view that words are shown in. It stays as the writer goes from one to another. */
  #wordView = "structure";
  #reply = null;
  #paradigm = null;
  #suggestions = null;
  #typedLemma = null;
  #account = 0;
  /** The label of the analysis that the writer picked, to come back to when an edit has moved it. */
  #picked = null;
  #parse = 0;
  #step = 0;
  /** When the pane was last asked to follow an edit. */
  #askedAt = 0;
  /** Has the writer turned to a word's view of an item that is a sentence too? */
  asWord = false;
  /** Brings the pane up to date with the grammar. It is made anew for each word, so none waits for a slow one. */
  refresh;

  constructor(ask, onForm) {
    this.#ask = ask;
    this.#onForm = onForm;
    for (const tab of byId("views").children) {
      tab.addEventListener("click", () => {
        this.asWord = tab.dataset.view !== "sentence";
        if (this.asWord) this.#wordView = tab.dataset.view;
        this.#draw();
        this.#loadParadigm();
      });
    }
    this.#begin(null);
  }

  get #view() {
    return this.#reply?.sentence && !this.asWord ? "sentence" : this.#wordView;
  }

  choose(word) {
    if (word !== this.#word) this.#begin(word);
  }

  #begin(word) {
    this.#word = word;
    this.#reply = this.#paradigm = this.#suggestions = this.#typedLemma = this.#picked = null;
    this.#account = this.#parse = this.#step = 0;
    this.asWord = false;
    this.refresh = coalesced(() => this.#load(word));
    byId("chosen-word").textContent = word ?? "";
    this.#draw();
    this.refresh();
  }

  async #load(word) {
    if (word === null || word !== this.#word) return;
    byId("detail").ariaBusy = true;
    this.#askedAt = performance.now();
    const reply = await this.#ask("detail", { word });
    if (word !== this.#word) return;
    byId("detail").ariaBusy = false;
    if (reply && !isSame(reply, this.#reply)) {
      this.#reply = reply;
      this.asWord &&= Boolean(reply.sentence && reply.accounts);
      const labels = (reply.accounts ?? []).map(({ label }) => label);
      if (labels[this.#account] !== this.#picked) this.#account = Math.max(0, labels.indexOf(this.#picked));
      this.#draw(this.#view === "paradigm");
    }
    this.#loadSuggestions();
    await this.#loadParadigm();
  }

  #loadSuggestions = coalesced(async () => {
    const word = this.#word;
    // The search would slow the answers to the next keystroke, so it waits for a gap in the typing.
    do await pause(PAUSE_BEFORE_SUGGESTIONS);
    while (performance.now() - this.#askedAt < PAUSE_BEFORE_SUGGESTIONS);
    const reply = word === this.#word && this.#reply?.is_unknown ? await this.#ask("suggest", { word }) : null;
    if (word !== this.#word || isSame(reply, this.#suggestions)) return;
    this.#suggestions = reply;
    this.#drawSuggestions();
  });

  /** The server shows the first of these that has forms. An edit may change the word, so the last lemma counts. */
  get #lemmas() {
    if (this.#typedLemma !== null) return [this.#typedLemma];
    const { lemma, missed_lemma } = this.#reply?.accounts?.[this.#account] ?? {};
    const last = this.#paradigm?.rows?.length && this.#paradigm.lemma;
    return [...new Set([!this.#reply?.is_unknown && lemma, last, lemma, this.#word, missed_lemma].filter(Boolean))];
  }

  #loadParadigm = coalesced(async () => {
    if (this.#view !== "paradigm" || (this.#word !== null && !this.#reply)) return;
    const lemmas = this.#lemmas;
    const reply = await this.#ask("paradigm", { lemmas });
    const table = { lemma: lemmas[0], ...reply };
    if (!reply || !isSame(lemmas, this.#lemmas) || isSame(table, this.#paradigm)) return;
    this.#paradigm = table;
    this.#draw();
  });

  /** A paradigm that is on show is left, if `keepsParadigm`, so that a lemma that is being typed is not lost. */
  #draw(keepsParadigm = false) {
    const { sentence, accounts } = this.#reply ?? {};
    for (const tab of byId("views").children) {
      tab.hidden = tab.dataset.view === "sentence" ? !sentence : Boolean(sentence && !accounts);
      markTab(tab, tab.dataset.view === this.#view);
    }
    this.#drawSuggestions();
    if (this.#view === "sentence") refill(byId("detail"), this.#sentenceView());
    else if (this.#view !== "paradigm") refill(byId("detail"), this.#accountView());
    else if (!(keepsParadigm && byId("lemma"))) refill(byId("detail"), this.#paradigmView());
  }

  #drawSuggestions() {
    refill(byId("suggestions"), this.#reply?.is_unknown && this.#suggestions ? views.suggestions(this.#suggestions, this.#onForm) : []);
  }

  #paradigmView() {
    const onLemma = (lemma) => {
      this.#typedLemma = lemma;
      this.#loadParadigm();
    };
    return this.#paradigm ? views.paradigm(this.#paradigm, onLemma, this.#onForm) : [];
  }

  #sentenceView() {
    const { count, parses, cut_short } = this.#reply.sentence;
    const warning = remark(cut_short, "warning");
    if (!parses.length && cut_short) return [warning, remark("It is not known whether this has a parse.")];
    if (!parses.length) return views.unparsed(this.#reply.sentence);
    const shown = Math.min(this.#parse, parses.length - 1);
    return [
      warning,
      views.choices("Parses", parses.map((_, at) => `Parse ${at + 1}`), shown, (at) => {
        this.#parse = at;
        this.#draw();
      }),
      remark(Number(count) > parses.length && `These are the likeliest ${parses.length} of ${count}.`),
      ...views.parse(parses[shown]),
    ];
  }

  #accountView() {
    if (this.#word === null) return [remark("Type a word above to see how the grammar takes it apart.")];
    if (!this.#reply) return [];
    const { found, undecided, count, accounts = [], cut_short, error } = this.#reply;
    const account = accounts[this.#account];
    const head = [
      remark(error ?? cut_short, "warning"),
      undecided && remark("It is not known whether this has an analysis."),
      !found && !undecided && !error && remark(account ? "No analysis. The nearest misses, best first:" : "No analysis.", "failed"),
    ];
    if (!account || undecided) return head;
    const moveTo = (step) => {
      this.#step = step;
      this.#draw();
    };
    const step = Math.min(this.#step, account.columns.length - 1);
    const pick = (at) => {
      this.#account = at;
      this.#picked = accounts[at].label;
      this.#step = 0;
      this.#paradigm = null;
      this.#draw();
    };
    const labels = accounts.map(({ label }, at) => (found ? label : `${at + 1}. ${label}`));
    return [
      ...head,
      views.choices(found ? "Analyses" : "Misses", labels, this.#account, pick),
      remark(count > accounts.length && `These are the first ${accounts.length} of ${count}.`),
      ...(this.#view === "steps" ? views.steps(account, step, moveTo) : views.structure(account)),
    ];
  }
}
