import { fingerprint } from "./basics.js";

const PAUSE = 1000; // ms, after which further edits of one field are a step of their own

const filled = (texts) => Object.fromEntries(Object.entries(texts).filter(([, text]) => text));

// The design as the texts of its fields, with what it was before. Each step also knows whether it
// is an edit of the followed file, or another design, and which parts were dropped on it.
export class History {
  past = [];
  future = [];
  parts = [];

  constructor(texts, isOfFile, onChange) {
    Object.assign(this, { texts, isOfFile, onChange });
  }

  get now() {
    return { texts: this.texts, parts: this.parts, isOfFile: this.isOfFile };
  }

  set(texts, isOfFile, { field = null, parts = [] } = {}) {
    texts = filled(texts);
    const hasSameParts = JSON.stringify(parts) === JSON.stringify(this.parts);
    if (fingerprint(texts) === fingerprint(this.texts) && hasSameParts) return void (this.isOfFile ||= isOfFile);
    const time = performance.now();
    if (!field || field !== this.field || time - this.time > PAUSE) this.past.push(this.now);
    Object.assign(this, { texts, parts, isOfFile, field, time, future: [] });
    this.onChange();
  }

  edit(edits, field = null) {
    this.set({ ...this.texts, ...edits }, this.isOfFile, { field, parts: this.parts });
  }

  setParts(parts) {
    this.set(this.texts, this.isOfFile, { parts });
  }

  // What was changed in the file enters every step, so that no Undo takes it back.
  rebase(edits, editsOfNow) {
    for (const step of [...this.past, ...this.future]) if (step.isOfFile) step.texts = filled({ ...step.texts, ...edits });
    if (this.isOfFile) this.texts = filled({ ...this.texts, ...editsOfNow });
    this.onChange();
  }

  step(from, to) {
    if (!from.length) return;
    to.push(this.now);
    Object.assign(this, from.pop(), { field: null });
    this.onChange();
  }

  undo = () => this.step(this.past, this.future);
  redo = () => this.step(this.future, this.past);
}

// With a file, the address also notes which one, and what that had in each field that was edited.
const [PLACE, HAD] = ["file", "file."];

export function addressOf(texts, origin) {
  const had = Object.entries(origin?.had ?? {}).map(([name, text]) => [HAD + name, text]);
  return `#${new URLSearchParams([...Object.entries(texts), ...(origin ? [[PLACE, origin.place], ...had] : [])])}`.replaceAll("%2C", ",");
}

export function inAddress() {
  if (!location.hash.includes("=")) return {};
  const all = new URLSearchParams(location.hash.slice(1)), entries = [...all];
  const had = entries.filter(([name]) => name.startsWith(HAD)).map(([name, text]) => [name.slice(HAD.length), text]);
  const texts = entries.filter(([name]) => !/^file($|[._])/.test(name));
  return { texts: Object.fromEntries(texts), origin: all.has(PLACE) ? { place: all.get(PLACE), had: Object.fromEntries(had) } : null };
}
