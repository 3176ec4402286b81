import { fingerprint } from "./basics.js";

const PAUSE = 1000; // ms, after which further edits of one field are a step of their own

// The design as the texts of its fields, with what it was before.
export class History {
  past = [];
  future = [];

  constructor(texts, onChange) {
    Object.assign(this, { texts, onChange });
  }

  set(texts, field = null) {
    texts = Object.fromEntries(Object.entries(texts).filter(([, text]) => text));
    if (fingerprint(texts) === fingerprint(this.texts)) return;
    const now = performance.now();
    if (!field || field !== this.field || now - this.time > PAUSE) this.past.push(this.texts);
    Object.assign(this, { texts, field, time: now, future: [] });
    this.onChange();
  }

  edit(edits, field = null) {
    this.set({ ...this.texts, ...edits }, field);
  }

  step(from, to) {
    if (!from.length) return;
    to.push(this.texts);
    Object.assign(this, { texts: from.pop(), field: null });
    this.onChange();
  }

  undo = () => this.step(this.past, this.future);
  redo = () => this.step(this.future, this.past);
}

// With a file, the address also notes which version of it the design came from.
const BASE = "file_version";
export const addressOf = (texts, base) => `#${new URLSearchParams(base ? { ...texts, [BASE]: base } : texts)}`.replaceAll("%2C", ",");

export function inAddress() {
  const { [BASE]: base, ...texts } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return location.hash.includes("=") ? { texts, base } : {};
}
