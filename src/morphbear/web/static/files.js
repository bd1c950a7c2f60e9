// The grammar's files: their tabs, what is unsaved in them, and saving.
// A file is known here by its real path, since its name depends on the folder that the server started in.

import { askAboutConflict } from "./conflict.js";
import { baseName, byId, element, markTab, notify, redraw } from "./dom.js";
import { restored, storeDrafts, storedDrafts } from "./drafts.js";
import { Editor } from "./editor.js";
import { CONFLICT, call, coalesced } from "./server.js";

export class Files {
  #listed = [];
  /** For each file that has been opened, its text and version on disk. */
  #opened = new Map();
  /** For each file and folder, a text that changes when it does on disk. That of a missing file is empty. */
  #stamps = {};
  #problems = [];
  #wanted = null;
  #home = null;
  /** The drafts from before a reload that are not back in the editor yet. */
  #stored = [];
  #onChange;
  #editor;

  constructor(onChange) {
    this.#onChange = onChange;
    this.#editor = new Editor(byId("editor"), () => {
      this.#draw();
      onChange();
    });
    byId("write-again").addEventListener("click", async () => {
      await this.#saveOrTell(this.#editor.shown, null);
      onChange();
    });
  }

  get shown() {
    return this.#editor.shown;
  }

  get unsaved() {
    return [...this.#opened.keys()].filter((path) => !this.#editor.text(path).eq(this.#opened.get(path).saved));
  }

  get drafts() {
    return Object.fromEntries(this.unsaved.map((path) => [path, this.#editor.text(path).toString()]));
  }

  /** Signatures that prove to the server, even after a restart, that this page may edit its files. */
  get grants() {
    return Object.fromEntries(this.#listed.map(({ path, grant }) => [path, grant]));
  }

  #call(route, body) {
    return call(route, { ...body, grants: this.grants });
  }

  #file(path) {
    return this.#listed.find((file) => file.path === path);
  }

  /** The server's messages give a file by its name. */
  #pathOf(name) {
    return this.#listed.find((file) => file.name === name)?.path ?? name;
  }

  /** Take the server's list. A file that changed on disk is read again, unless that would lose work. */
  async update(listed, stamps) {
    this.#stamps = stamps;
    // A file that the grammar no longer names keeps its tab while it is shown or has unsaved work.
    const kept = new Set([...this.unsaved, this.#editor.shown]);
    const dropped = this.#listed.filter(({ path }) => kept.has(path) && !listed.some((file) => file.path === path));
    this.#listed = [...listed, ...dropped];
    for (const { path, version } of listed) {
      const known = this.#opened.get(path);
      if (!known || known.version === version || version === null || this.unsaved.includes(path)) continue;
      const disk = await this.#call("read", { name: path }).catch((error) => notify(error.message, "error"));
      if (disk?.version && !this.unsaved.includes(path)) this.#adopt(path, disk);
    }
    this.#draw();
  }

  /** Whether a file has been written, made or removed since this was last known. */
  async haveChangedOnDisk() {
    const { stamps } = await this.#call("watch", {});
    const haveChanged = Object.entries(stamps).some(([path, stamp]) => stamp !== (this.#stamps[path] ?? stamp));
    Object.assign(this.#stamps, stamps);
    return haveChanged;
  }

  /** Store the unsaved texts, so that they survive a reload of the page. */
  store() {
    if (this.#home === null) return;
    const drafts = this.unsaved.map((path) => {
      const { version, saved } = this.#opened.get(path);
      return { file: this.#file(path), version, saved: saved.toJSON(), lines: this.#editor.text(path).toJSON() };
    });
    storeDrafts(this.#home, [...drafts, ...this.#stored.map((draft) => ({ ...draft, saved: [] }))]);
  }

  /** Bring back what `store` kept, and give the first of those files. */
  async restore(home) {
    this.#home = home;
    this.#stored = storedDrafts(home);
    for (const draft of this.#stored) {
      const { path, label } = draft.file;
      if (!this.#file(path)) this.#listed.push(draft.file);
      try {
        await this.#open(path);
      } catch (error) {
        notify(`The unsaved edits of ${label} wait for the next reload: ${error.message}`, "error");
        continue;
      }
      const known = this.#opened.get(path);
      const { text, version, appended } = restored(draft, { text: known.saved.toString(), version: known.version });
      // With the version from before the reload, a save still asks about a change on disk since then.
      known.version = version;
      this.#editor.replace(path, text);
      this.#stored = this.#stored.filter((other) => other !== draft);
      if (appended) notify(`${label} has changed on disk, so the lines that you had typed are at its end.`, "warning");
    }
    return this.unsaved[0];
  }

  #adopt(path, { text, version }) {
    this.#editor.replace(path, text);
    Object.assign(this.#opened.get(path), { version, saved: this.#editor.text(path) });
  }

  async #open(path) {
    const file = this.#file(path) ?? (await this.#call("bundled", { name: path }));
    const disk = this.#opened.has(file.path) ? null : await this.#call("read", { name: file.path });
    if (!this.#file(file.path)) this.#listed.push(file);
    if (this.#opened.has(file.path)) return file;
    this.#editor.add(file, disk.text);
    this.#opened.set(file.path, { version: disk.version, saved: this.#editor.text(file.path) });
    this.#editor.mark(this.#problems);
    return file;
  }

  /** Show a file, and say whether it was shown. It is not, if another was asked for in the meantime. */
  async show(name) {
    this.#wanted = name;
    const { path } = await this.#open(this.#pathOf(name));
    if (this.#wanted !== name) return false;
    this.#editor.show(path);
    this.#draw();
    byId("files").querySelector("[aria-selected=true]").scrollIntoView({ block: "nearest", inline: "nearest" });
    return true;
  }

  async goTo(name, line, offset = 0) {
    if (await this.show(name)) this.#editor.goTo(line, offset);
  }

  focus() {
    this.#editor.focus();
  }

  mark(problems) {
    this.#problems = problems.map((problem) => ({ ...problem, file: this.#pathOf(problem.file) }));
    this.#editor.mark(this.#problems);
    this.#draw();
  }

  /** The test file of a kind that is shown, or else the first. */
  testFile(extension) {
    const tests = this.#listed.filter((file) => file.is_test && !file.read_only && file.name.endsWith(extension));
    return tests.find(({ path }) => path === this.#editor.shown) ?? tests[0];
  }

  /** Put tests in a file, in the place of the `replaced` ones. Gives the file, and the lines added and removed. */
  async putTests({ lines, extension, replaced = [] }) {
    const target = this.#file(this.#pathOf(replaced[0]?.file)) ?? this.testFile(extension);
    const done = { label: target.label, added: [], removed: [] };
    const plain = (line) => line.normalize().trim().split(/\s+/).join(" ");
    for (const path of new Set([target.path, ...replaced.map(({ file }) => this.#pathOf(file))])) {
      await this.#open(path);
      const present = this.#editor.text(path).toJSON().map(plain);
      const wanted = lines.map(plain);
      const old = replaced.filter(({ file }) => this.#pathOf(file) === path).map(({ text }) => plain(text));
      const numbers = present.flatMap((line, at) => (old.includes(line) && !wanted.includes(line) ? [at + 1] : []));
      const added = path === target.path ? lines.filter((line) => !present.includes(plain(line))) : [];
      if (added.length || numbers.length) this.#editor.putLines(path, added, numbers);
      done.added.push(...added);
      done.removed.push(...numbers.map((number) => present[number - 1]));
    }
    return done;
  }

  save = coalesced(async () => {
    notify("");
    for (const path of this.unsaved) await this.#saveOrTell(path, this.#opened.get(path).version);
    this.#onChange();
  });

  async #saveOrTell(path, version) {
    await this.#save(path, version).catch((error) => notify(`${baseName(path)} is not saved: ${error.message}`, "error"));
    this.#draw();
  }

  /** Write the file if it is at `version` on disk, and otherwise ask. */
  async #save(path, version) {
    const saved = this.#editor.text(path);
    const body = { name: path, text: saved.toString() };
    try {
      const reply = await this.#call("save", { ...body, version });
      Object.assign(this.#opened.get(path), { version: reply.version, saved });
      this.#file(path).version = reply.version;
      delete this.#stamps[path];
    } catch (error) {
      if (error.status !== CONFLICT) throw error;
      // Read the version before asking, so that a change made while the dialog is open is a new conflict.
      const disk = await this.#call("compare", body);
      const choice = disk.version && !disk.difference.length ? "disk" : await askAboutConflict(baseName(path), disk);
      if (choice === "mine") await this.#save(path, disk.version);
      else if (choice === "disk") this.#adopt(path, disk);
      else throw new Error(disk.version ? error.message : "the file is gone from the disk");
    }
  }

  #isGone(path) {
    return this.#stamps[path] === "" && this.#opened.get(path)?.version !== null;
  }

  #draw() {
    const unsaved = this.unsaved;
    // A test file that does not exist yet gets its tab with its first test.
    const tabs = this.#listed.filter(({ path, version }) => version !== null || this.#opened.has(path));
    redraw(byId("files"), tabs.map(({ name, path, label }) => {
      const tab = element("button", { role: "tab", title: name, "data-key": path, onclick: () => this.show(path) }, label);
      tab.classList.toggle("unsaved", unsaved.includes(path));
      tab.classList.toggle("gone", this.#isGone(path));
      tab.classList.toggle("faulty", this.#problems.some(({ file, severity }) => file === path && severity === "error"));
      return markTab(tab, path === this.#editor.shown);
    }));
    const reason = this.#file(this.shown)?.why_read_only ?? "";
    byId("read-only").hidden = !reason;
    byId("read-only").textContent = reason.replace(/^./, (first) => first.toUpperCase()) + ".";
    byId("gone").hidden = Boolean(reason) || !this.#isGone(this.shown);
    byId("save").disabled = !unsaved.length;
    byId("save").textContent = unsaved.length ? "Save" : "Saved";
  }
}
