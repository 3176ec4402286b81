import { ask, byId, fingerprint, notify, setup } from "./basics.js";

const INTERVAL = 500; // ms between looks at the file

// The design file that the command was given.
export class FollowedFile {
  // Resolves once the file has been read, or could not be.
  async start() {
    await this.look();
    const again = async () => this.isLost || setTimeout(() => this.look().then(again), INTERVAL);
    again();
  }

  attach(history) {
    this.history = history;
    byId("save").onclick = () => this.save();
    byId("revert").onclick = () => history.set(this.texts);
    this.show();
  }

  get isChanged() {
    return Boolean(this.texts) && fingerprint(this.texts) !== fingerprint(this.history.texts);
  }

  look() {
    const saves = this.saves;
    return ask("follow", {}, ({ error, isLost, texts, stamp }) => {
      if (this.isSaving || saves !== this.saves) return; // it may tell of the file before that save
      Object.assign(this, { error, isLost });
      if (!error && stamp !== this.stamp) this.take(texts, stamp);
      this.show();
    });
  }

  take(texts, stamp) {
    const isNews = this.history && fingerprint(texts) !== fingerprint(this.texts ?? {}), hadEdits = isNews && this.isChanged;
    Object.assign(this, { texts, stamp });
    if (isNews) this.history.set(texts);
    if (hadEdits) notify(`${setup.file} was changed, and is shown. Undo brings back your own edits.`);
  }

  async save() {
    if (byId("save").disabled || this.isSaving) return;
    const { texts } = this.history;
    Object.assign(this, { isSaving: true, saves: (this.saves ?? 0) + 1 });
    await ask("save", { texts, stamp: this.stamp }, ({ error, stamp }) => {
      if (!error) Object.assign(this, { texts, stamp });
      notify(error ? `Not saved: ${error}` : `Saved ${setup.file}.`);
    });
    Object.assign(this, { isSaving: false, saves: this.saves + 1 });
    this.show();
  }

  show() {
    if (!this.history) return;
    const state = this.error ?? (this.isChanged ? "differs from this design." : "is shown, and followed as you edit it.");
    if (byId("file-state").textContent !== state) Object.assign(byId("file-state"), { textContent: state, className: this.error ? "complaint" : "" });
    byId("save").disabled = byId("revert").disabled = Boolean(this.error) || !this.isChanged;
  }
}
