"use strict";
// Turns a train's plans and solids, under the controls of parts.html.
const control = (id) => document.getElementById(id);

// Matrices are 4x4, row by row.
const multiply = (a, b) => a.map((_, i) => [0, 1, 2, 3].reduce((sum, k) => sum + a[(i & 12) + k] * b[4 * k + (i & 3)], 0));
const turn = (angle) => [Math.cos(angle), -Math.sin(angle), 0, 0, Math.sin(angle), Math.cos(angle), 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
const move = (x, y, z) => [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1];

function unpacked(text, Type) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return new Type(bytes.buffer);
}

function placements(motion, state, input) {
  const placed = new Map([["frame", turn(0)]]), { rates } = motion.states[state] ?? motion.states[0];
  motion.shafts.forEach((shaft, index) => {
    const angle = ((shaft.rest + rates[index] * input) * Math.PI) / 180;
    const own = shaft.rack ? move(shaft.rack, shaft.rack * angle, 0) : turn(angle);
    placed.set(shaft.name, multiply(placed.get(shaft.carrier), multiply(shaft.mount, own)));
  });
  return placed;
}

class Player {
  solids = new Solids();
  prefersRest = matchMedia("(prefers-reduced-motion: reduce)").matches;
  input = 0;
  heading = 1;
  held = false;

  constructor() {
    control("play").onclick = () => this.play(this.held || !this.playing);
    control("scrub").oninput = () => {
      const share = control("scrub").valueAsNumber;
      if (this.motion) this.input = this.state.span * (this.state.swings ? 2 * share - 1 : share);
      this.play(false);
    };
    control("state").onchange = () => {
      this.input = 0;
      this.showState();
    };
    requestAnimationFrame((now) => this.frame(now));
  }

  get state() {
    return this.motion.states[control("state").selectedIndex];
  }

  showState() {
    for (const block of document.querySelectorAll("[data-state]")) block.hidden = +block.dataset.state !== control("state").selectedIndex;
  }

  // Takes over the plans that are on the page now.
  turn(motion) {
    Object.assign(this, { motion, gears: document.querySelectorAll("[data-shaft]"), posed: null });
    if (this.state.swings && Math.abs(this.input) > this.state.span) this.input = 0;
    this.pose();
  }

  play(wanted) {
    this.playing = wanted;
    this.hold(false);
  }

  // While held it stands at rest, where spots are marked.
  hold(wanted) {
    this.held = wanted;
    control("play").textContent = this.playing && !wanted ? "Pause" : "Play";
    if (this.motion) this.pose();
  }

  advance(seconds) {
    const { pace, span, swings } = this.state;
    this.input += this.heading * pace * seconds;
    if (!swings) this.heading = 1;
    else if (Math.abs(this.input) > span) this.heading = -Math.sign(this.input); // a rack has ends
  }

  pose() {
    const state = control("state").selectedIndex, input = this.held ? 0 : this.input;
    if (this.posed === `${state} ${input}`) return;
    this.posed = `${state} ${input}`;
    const placed = placements(this.motion, state, input);
    for (const gear of this.gears) {
      const m = placed.get(gear.dataset.shaft);
      gear.setAttribute("transform", `matrix(${[m[0], m[4], m[1], m[5], m[3], m[7]].join(" ")})`);
    }
    for (const spot of document.querySelectorAll(".turning .spot")) spot.style.opacity = input === 0 ? 1 : 0;
    const share = input / this.state.span;
    control("scrub").value = this.state.swings ? (share + 1) / 2 : share > 1 ? share % 1 : share;
    control("angle").textContent = `input ${input.toFixed(0)}${this.state.unit}`;
  }

  frame(now) {
    requestAnimationFrame((next) => this.frame(next));
    const seconds = Math.min(now - (this.before ?? now), 100) / 1000;
    this.before = now;
    if (!this.motion) return;
    // Plans that are about to be replaced leave the processor to that.
    if (this.playing && !this.held && !document.querySelector(".turning.stale")) this.advance(seconds);
    this.pose();
    this.solids.draw(control("state").selectedIndex, this.held ? 0 : this.input, this.playing && !this.held);
  }
}
