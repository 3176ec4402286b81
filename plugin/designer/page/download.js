import { ask, byId, make, notify } from "./basics.js";

const OBSTACLES = { refused: "A refused design has no files. Its findings say what would work.", unread: "Mend the input first." };
let control;

// The formats that are ticked: the design's usual ones, with the user's own choices on top.
export class Formats {
  boxes = [...byId("formats").querySelectorAll("input")];
  choices = new Map();
  usual = [];

  constructor(onChange) {
    byId("formats").onchange = ({ target }) => {
      this.choices.set(target.value, target.checked);
      onChange();
    };
  }

  show(usual) {
    this.usual = usual;
    for (const box of this.boxes) box.checked = this.choices.get(box.value) ?? usual.includes(box.value);
  }

  // Their names, or null if they are the usual ones.
  get chosen() {
    const isUsual = this.boxes.every((box) => box.checked === this.usual.includes(box.value));
    return isUsual ? null : this.boxes.filter((box) => box.checked).map((box) => box.value);
  }
}

// The server checks the design again, so this need not wait for the verdict.
export async function download({ texts, parts }, mood, formats) {
  if (mood in OBSTACLES) return notify(OBSTACLES[mood]);
  if (formats?.length === 0) return notify("Tick a format under Files first.");
  control?.abort(); // what is shown now is what arrives
  control = new AbortController();
  notify("Checking …", { lasting: true });
  await ask("export", { texts, parts, names: formats ?? [] }, ({ error, progress, name, data }) => {
    notify(error ?? (progress ? `${progress} …` : `Downloaded ${name}.`), { lasting: Boolean(progress) });
    if (!data) return;
    const href = URL.createObjectURL(new Blob([unpacked(data, Uint8Array)], { type: "application/zip" }));
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }, control.signal);
}
