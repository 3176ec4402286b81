import { button, byId, make, spoken } from "./basics.js";

const row = (tag, cells) => make("tr", {}, ...cells.map((text) => make(tag, {}, text)));

// The part that is picked: its name, its limits, and the way to its parameters.
export class PartCard {
  parts = [];
  cards = {};

  constructor(form, solids) {
    Object.assign(this, { form, solids });
    solids.onPick = (name) => this.pick(name);
    byId("picker").onchange = () => this.pick(byId("picker").value);
    byId("plans").onclick = ({ target }) => this.pick(target.closest("[data-gear]")?.dataset.gear);
  }

  takeParts(parts) {
    this.parts = parts;
    byId("picker").replaceChildren(make("option", { value: "" }, "Pick a part"), ...parts.map(({ name }) => make("option", {}, name)));
    this.show();
  }

  takeCards(cards) {
    this.cards = cards;
    this.show();
  }

  // By its own name, by that of its copies, or by that of a gear on it.
  pick(name) {
    const has = (test) => this.parts.find(test)?.name;
    this.name = has((part) => part.name === name) ?? has((part) => part.group === name || part.gears.includes(name) || part.gears.includes(`${name}_1`));
    this.show();
    if (this.name) byId("card").scrollIntoView({ block: "nearest" });
  }

  show() {
    const { name } = this, isThere = this.parts.some((part) => part.name === name);
    byId("picker").value = isThere ? name : "";
    byId("card").hidden = !isThere;
    this.solids.pick(isThere ? [name] : []);
    if (!isThere) return;
    const { facts = [], limits = [], fields = [], unit } = Object.hasOwn(this.cards, name) ? this.cards[name] : {}, own = limits[byId("state").selectedIndex] ?? [];
    const links = fields.filter((field) => this.form.fields.has(field)).map((field) => button("link", spoken(field), () => this.form.reveal(field, { focus: true })));
    byId("card").replaceChildren(make("div", {},
      make("h2", {}, make("span", {}, name), button("link", "Close", () => this.pick())),
      make("dl", {}, ...facts.flatMap(([title, text]) => [make("dt", {}, title), make("dd", {}, text)])),
      own.length > 0 && make("table", {}, row("th", [`Limit at the output, ${unit}`, "Rated", "Peak"]), ...own.map((cells) => row("td", cells))),
      links.length > 0 && make("p", { className: "choices links" }, "Change", ...links)));
  }
}
