import { ask, byId, fingerprint, notify, spoken } from "./basics.js";
import { question } from "./question.js";

const INTERVAL = 500, RETRY = 3000; // ms between looks at the file, and for a server that has stopped

const textOf = (texts, name) => (Object.hasOwn(texts, name) ? texts[name] : "");

// The edits that make one design of another.
function edits(from, to) {
  const names = Object.keys({ ...from, ...to }).filter((name) => textOf(from, name) !== textOf(to, name));
  return Object.fromEntries(names.map((name) => [name, textOf(to, name)]));
}

// The design file that the command was given. Its changes and the page's merge field by field.
export class FollowedFile {
  // For each field that both have changed, the text that it had before.
  clashes = new Map();
  saves = 0;

  // Resolves once the file has been read, or could not be.
  async start() {
    await this.look();
    const again = () => setTimeout(() => this.look().then(again), this.isLost ? RETRY : INTERVAL);
    again();
  }

  // The address gave these `texts`, if any, and their `origin` in a file.
  attach(history, { texts, origin }, onNews) {
    Object.assign(this, { history, onNews, awaited: origin, isWanted: !texts });
    byId("save").onclick = () => this.save();
    byId("revert").onclick = () => history.set(this.texts, true);
    if (this.texts) this.meet();
    this.show();
  }

  // The file has been read for the first time.
  meet() {
    const { history, awaited } = this;
    this.awaited = null;
    if (!awaited) return (this.isWanted || !this.isChanged) && history.set(this.texts, true);
    if (awaited.place !== this.place) return;
    const base = { ...history.texts, ...awaited.had };
    if (fingerprint(base) !== fingerprint(this.texts)) {
      history.past.push(history.now);
      notify(`${this.name} has changed since this address was made. Undo shows the design as it was then.`);
    }
    history.isOfFile = true;
    this.merge(base);
  }

  get origin() {
    if (!this.texts || !this.history?.isOfFile) return this.awaited;
    return { place: this.place, had: edits(this.history.texts, { ...this.texts, ...Object.fromEntries(this.clashes) }) };
  }

  get isChanged() {
    return Boolean(this.texts) && fingerprint(this.texts) !== fingerprint(this.history.texts);
  }

  look() {
    const saves = this.saves;
    return ask("follow", {}, ({ error, isLost, name, place, texts, stamp }) => {
      if (this.isWriting || saves !== this.saves) return; // it may tell of the file before that save
      Object.assign(this, { error, isLost });
      if (!error && (stamp !== this.stamp || place !== this.place)) this.take({ name, place, texts, stamp });
      this.show();
    });
  }

  take(version) {
    const { texts: base, place, history } = this;
    Object.assign(this, version);
    if (!history) return;
    if (!base) this.meet();
    else if (place === this.place) this.merge(base);
    else { // a new server follows another file
      for (const step of [history, ...history.past, ...history.future]) step.isOfFile = false;
      history.set(this.texts, true);
    }
    this.onNews();
  }

  // Takes in what has changed in the file since `base`.
  merge(base) {
    const { history, clashes } = this, theirs = edits(base, this.texts), own = history.isOfFile ? edits(base, history.texts) : {};
    if (!Object.keys(theirs).length) return;
    const clashing = Object.keys(theirs).filter((name) => Object.hasOwn(own, name) && own[name] !== theirs[name]);
    for (const name of clashing) if (!clashes.has(name)) clashes.set(name, textOf(base, name));
    history.rebase(theirs, { ...theirs, ...own });
    if (clashing.length) this.settle();
  }

  // Asks about the fields that both have changed. Resolves to whether none is left.
  settle() {
    return (this.settling ??= this.askAboutClashes().finally(() => (this.settling = null)));
  }

  async askAboutClashes() {
    const { history, clashes } = this;
    for (const [name] of clashes) {
      const [theirs, own] = [this.texts, history.texts].map((texts) => textOf(texts, name));
      if (theirs !== own && history.isOfFile) {
        const lines = [`${this.name} now has: ${theirs || "nothing"}`, `This page has: ${own || "nothing"}`];
        const answer = await question(`Both changed ${spoken(name)}`, lines, ["Take the file's", "Keep this page's"]);
        if (answer < 0) return false;
        if (theirs !== textOf(this.texts, name)) return this.askAboutClashes(); // it has changed again
        if (answer === 0) history.edit({ [name]: theirs });
      }
      clashes.delete(name);
    }
    this.onNews();
    return true;
  }

  async save() {
    if (this.isSaving) return;
    this.isSaving = true;
    try {
      await this.look();
      if (this.error || !this.isChanged) return notify(this.error ? `Not saved: ${this.error}` : "There is nothing to save.");
      if (await (this.history.isOfFile ? this.settle() : this.mayReplace())) await this.write();
      else notify("Not saved.");
    } finally {
      this.isSaving = false;
    }
  }

  async mayReplace() {
    const lines = [`This design did not come from ${this.name}. Saving it replaces the one that is there.`];
    return (await question("Replace the file's design?", lines, ["Cancel", "Replace"])) === 1;
  }

  async write() {
    if (!this.isChanged) return;
    const { history } = this, sent = history.texts;
    Object.assign(this, { isWriting: true, saves: this.saves + 1 });
    await ask("save", { texts: sent, stamp: this.stamp }, ({ error, texts, stamp }) => {
      notify(error ? `Not saved: ${error}` : `Saved ${this.name}.${history.parts.length ? " Dropped parts are not saved in it; Download gives a design that has them." : ""}`);
      if (error) return;
      // The file may spell a value otherwise than it was typed, which is no change of its own.
      const spelled = edits(sent, texts), since = edits(sent, history.texts);
      if (!history.isOfFile) for (const step of [...history.past, ...history.future]) step.isOfFile = false;
      Object.assign(this, { texts, stamp });
      history.isOfFile ||= history.texts === sent;
      if (Object.keys(spelled).length) history.rebase({}, { ...spelled, ...since });
    });
    Object.assign(this, { isWriting: false, saves: this.saves + 1 });
    this.onNews();
    this.show();
  }

  show() {
    if (!this.history) return;
    const state = this.error ?? (this.isChanged ? "differs from this design." : "is shown, and followed as you edit it.");
    if (byId("file-state").textContent !== state) Object.assign(byId("file-state"), { textContent: state, className: this.error ? "complaint" : "" });
    Object.assign(byId("file-name"), { textContent: this.name ?? "", hidden: Boolean(this.error) });
    byId("save").disabled = byId("revert").disabled = Boolean(this.error) || !this.isChanged;
  }
}
