import { ask } from "./basics.js";

const REST = 200; // ms without a change, after which the slow work starts
const PATIENCE = 700; // ms, after which a glance at an earlier design is given up

// Keeps the stage up with the design: one glance at a time, and then the measuring.
export class Follower {
  constructor(stage) {
    this.stage = stage;
  }

  follow({ texts, parts }) {
    const design = { texts, parts }; // each turn is told from the last by this object
    Object.assign(this, { design, changed: performance.now() });
    clearTimeout(this.resting);
    this.measuring?.abort();
    this.stage.outdate();
    if (!this.glancing) return this.glance();
    const { control, started } = this.glancing;
    setTimeout(() => control.abort(), started + PATIENCE - this.changed);
  }

  async glance() {
    const { design, stage } = this, control = new AbortController();
    this.glancing = { control, started: performance.now() };
    await ask("glance", design, (glance) => {
      const isCurrent = design === this.design;
      if (glance.error) return isCurrent && stage.complain(glance);
      stage.showGlance(glance, isCurrent);
      if (isCurrent) this.resting = setTimeout(() => this.measure(), this.changed + REST - performance.now());
    }, control.signal);
    this.glancing = null;
    if (design !== this.design) this.glance();
  }

  measure() {
    const { design, stage } = this;
    this.measuring = new AbortController();
    ask("measure", { ...design, still: stage.isStill }, (message) => stage.showMeasured(message, design), this.measuring.signal);
  }
}
