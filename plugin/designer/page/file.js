import { ask, byId, fingerprint, notify, setup } from "./basics.js";

const INTERVAL = 500, RETRY = 3000; // ms between looks at the file, and for a server that has stopped

// The design file that the command was given.
export class FollowedFile {
  // Resolves once the file has been read, or could not be.
  async start() {
    await this.look();
    const again = () => setTimeout(() => this.look().then(again), this.isLost ? RETRY : INTERVAL);
    again();
  }

  // `base` is the version that the design came from. `onNews` is called with each new one.
  attach(history, base, onNews) {
    Object.assign(this, { history, onNews });
    byId("save").onclick = () => this.save();
    byId("revert").onclick = () => history.set(this.texts);
    if (base && this.texts && base !== this.stamp) this.overrule(this.isChanged);
  }

  overrule(hadEdits) {
    this.history.set(this.texts);
    if (hadEdits) notify(`${setup.file} was changed, and is shown. Undo brings back what this page had.`);
  }

  get isChanged() {
    return Boolean(this.texts) && fingerprint(this.texts) !== fingerprint(this.history.texts);
  }

  look() {
    const saves = this.saves;
    return ask("follow", {}, ({ error, isLost, name, texts, stamp }) => {
      if (this.isSaving || saves !== this.saves) return; // it may tell of the file before that save
      Object.assign(this, { error, isLost });
      if (name) byId("file-name").textContent = setup.file = name; // a new server may follow another
      if (!error && stamp !== this.stamp) this.take(texts, stamp);
      this.show();
    });
  }

  take(texts, stamp) {
    const isNews = this.history && fingerprint(texts) !== fingerprint(this.texts ?? {}), hadEdits = isNews && this.isChanged;
    Object.assign(this, { texts, stamp });
    if (isNews) this.overrule(hadEdits);
    this.onNews?.();
  }

  async save() {
    if (this.isSaving) return;
    if (byId("save").disabled) return notify(this.error ? `Not saved: ${this.error}` : "There is nothing to save.");
    const { texts } = this.history;
    Object.assign(this, { isSaving: true, saves: (this.saves ?? 0) + 1 });
    await ask("save", { texts, stamp: this.stamp }, ({ error, stamp }) => {
      if (!error) Object.assign(this, { texts, stamp });
      notify(error ? `Not saved: ${error}` : `Saved ${setup.file}.`);
    });
    Object.assign(this, { isSaving: false, saves: this.saves + 1 });
    this.onNews();
    this.show();
  }

  show() {
    if (!this.history) return;
    const state = this.error ?? (this.isChanged ? "differs from this design." : "is shown, and followed as you edit it.");
    if (byId("file-state").textContent !== state) Object.assign(byId("file-state"), { textContent: state, className: this.error ? "complaint" : "" });
    byId("file-name").hidden = Boolean(this.error);
    byId("save").disabled = byId("revert").disabled = Boolean(this.error) || !this.isChanged;
  }
}
