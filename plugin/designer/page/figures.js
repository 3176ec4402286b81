import { byId, make } from "./basics.js";

const IS_BETTER_HIGH = { torque: true, efficiency: true };
const number = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 5 });

// Size, mass, torque and play, and how the last change that gave any has moved them.
export class KeyFigures {
  take(figures, design) {
    if (design !== this.design && this.figures?.length) this.before = this.figures;
    Object.assign(this, { figures, design });
    this.show();
  }

  show() {
    const state = byId("state").selectedIndex;
    for (const tile of document.querySelectorAll("[data-figure]")) {
      const { figure: name } = tile.dataset, [value, change] = tile.querySelectorAll("dd");
      const [now, before] = [this.figures, this.before].map((all) => all?.[state]?.[name]);
      if (now) value.replaceChildren(`${now.lead}${now.values.map((each) => number(each)).join(" × ")} `, make("small", {}, now.unit));
      else value.textContent = "–";
      if (name === "torque") tile.firstChild.textContent = now?.unit === "N" ? "Rated force" : "Rated torque";
      const isAlike = now && before?.unit === now.unit && before.values.length === now.values.length;
      const steps = isAlike ? now.values.map((each, index) => Number((each - before.values[index]).toFixed(6))) : [];
      const signs = new Set(steps.filter(Boolean).map(Math.sign));
      change.textContent = signs.size ? steps.map((step) => `${step > 0 ? "+" : step < 0 ? "−" : "±"}${number(Math.abs(step))}`).join(" × ") : "";
      change.className = `change ${signs.size !== 1 ? "" : signs.has(IS_BETTER_HIGH[name] ? 1 : -1) ? "better" : "worse"}`;
    }
  }
}
