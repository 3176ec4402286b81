import { make, spoken } from "./basics.js";
import { Field, isOn } from "./field.js";

const HINT = "Empty fields are chosen for you, and show the choice in gray. Lengths take units, as in 1/4 in.";
const stranger = (name) => ({ name, control: "words", help: "This kind has no such parameter. Empty the field.", takes: "nothing", default: "" });

// The main fields in view, and the rest folded away by section.
export class Form {
  fields = new Map();
  sections = [];
  texts = {};
  chosen = {};
  remarks = {};
  sought = [];
  nothing = make("p", { className: "hint" }, "No parameter of this kind has all of those words.");

  constructor(element, prefix, onEdit) {
    Object.assign(this, { element, prefix, onEdit });
    this.help = make("p", { className: "help", ariaHidden: "true" });
    for (const type of ["focusin", "pointerover"]) element.addEventListener(type, ({ target }) => this.explain(target.closest(".field")?.dataset.field));
  }

  build({ main, fields }, strangers = []) {
    const declared = [...strangers.map(stranger), ...fields];
    this.fields = new Map(declared.map((each) => [each.name, new Field(each, this.prefix, (text) => this.onEdit(each.name, this.editsOf(each, text)))]));
    const inView = [...strangers, ...main], sections = new Map();
    for (const { name, section } of fields.filter((each) => !inView.includes(each.name))) {
      sections.set(section, [...(sections.get(section) ?? []), this.fields.get(name)]);
    }
    this.sections = [...sections].map(([title, members]) => {
      const given = make("small");
      return { members, given, fold: make("details", {}, make("summary", {}, title, " ", given), ...members.map((each) => each.row)) };
    });
    this.element.replaceChildren(...inView.map((name) => this.fields.get(name).row), ...this.sections.map((each) => each.fold), this.nothing, this.help);
    Object.assign(this, { chosen: {}, explained: null });
    this.help.textContent = HINT;
  }

  // A value for the hardware asks for hardware.
  editsOf({ name, needs }, text) {
    return { ...(text && needs && !isOn(this.texts[needs]) && { [needs]: "true" }), [name]: text };
  }

  show(texts = this.texts, chosen = this.chosen) {
    Object.assign(this, { texts, chosen });
    for (const [name, field] of this.fields) {
      const { needs, help } = field.declared, about = `${spoken(name)} ${help}`.toLowerCase().replaceAll("_", " ");
      field.show(...[texts, chosen, this.remarks].map((own) => (Object.hasOwn(own, name) ? own[name] : "")));
      field.row.hidden = this.sought.length ? !this.sought.every((word) => about.includes(word)) : Boolean(needs && !isOn(texts[needs]));
    }
    this.nothing.hidden = [...this.fields.values()].some((field) => !field.row.hidden);
    for (const { members, given, fold } of this.sections) {
      const shown = members.filter((each) => !each.row.hidden);
      fold.hidden = !shown.length;
      given.textContent = shown.filter((each) => each.text).map((each) => spoken(each.declared.name)).join(", ");
    }
    this.explain(this.explained);
  }

  filter(text) {
    this.sought = text.toLowerCase().split(/[\s_]+/).filter(Boolean);
    for (const { fold } of this.sections) fold.open = this.sought.length > 0 || fold.contains(document.activeElement);
    this.show();
  }

  explain(name) {
    const field = this.fields.get(name);
    if (!field) return;
    this.explained = name;
    const { help, takes } = field.declared, chosen = !field.text && field.chosen;
    this.help.replaceChildren(make("b", {}, name), ` ${help} `, chosen ? make("b", {}, `Chosen: ${chosen}. `) : "", make("small", {}, `Takes: ${takes}.`));
  }

  reveal(name, { focus = false } = {}) {
    const field = this.fields.get(name);
    if (!field) return;
    if (field.row.hidden && this.sought.length) this.onReveal?.();
    field.row.closest("details")?.setAttribute("open", "");
    if (focus) field.input.focus();
    if (focus) field.row.scrollIntoView({ block: "center" });
  }

  // Whether there is a field to show it at.
  complain(name, message = "") {
    for (const [own, field] of this.fields) field.complain(own === name ? message : "");
    this.reveal(name);
    return this.fields.has(name) && !this.fields.get(name).row.hidden;
  }

  light(names, severity = "") {
    for (const [name, { row }] of this.fields) row.dataset.lit = names.includes(name) ? severity : "";
    for (const { members, fold } of this.sections) fold.dataset.lit = members.some((each) => each.row.dataset.lit && !each.row.hidden) ? severity : "";
  }
}
