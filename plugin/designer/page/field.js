import { make, spoken } from "./basics.js";

const OTHER = "\0", MOST_SLIDERS = 3;
const LINE = 38; // letters, roughly, across a field of tables
const SAID = new Map([["true", "yes"], ["false", "no"]]);
const said = (word) => SAID.get(word) ?? word;
export const isOn = (text = "") => /^(true|yes|on|1)$/i.test(text.trim());

function numbersIn(text) {
  const numbers = text.trim().split(/,?\s+/).map((word) => (word ? Number(word) : NaN));
  return numbers.length <= MOST_SLIDERS && numbers.every(Number.isFinite) ? numbers : null;
}

// One parameter's row, made from its declaration.
export class Field {
  constructor(declared, prefix, onEdit) {
    const { name, control, unit, help } = declared, id = `${prefix}-${name}`;
    Object.assign(this, { declared, onEdit });
    this.input = this[control]();
    Object.assign(this.input, { id, name });
    this.sliders = make("div", { className: "sliders" });
    this.complaint = make("p", { className: "complaint", id: `${id}-complaint`, hidden: true, role: "alert" });
    this.remark = make("small", { className: "remark" });
    const label = make("label", { htmlFor: id }, spoken(name), unit && make("small", {}, ` ${unit}`));
    const about = make("span", { id: `${id}-help`, hidden: true }, help);
    this.input.setAttribute("aria-describedby", `${about.id} ${this.complaint.id}`);
    this.row = make("div", { className: `field ${control}` }, label, this.input, declared.usual && this.sliders, this.other, this.remark, about, this.complaint);
    this.row.dataset.field = name;
  }

  typed(tag) {
    const input = make(tag, { autocomplete: "off", spellcheck: false });
    input.oninput = () => this.onEdit(input.value);
    return input;
  }

  words = () => this.typed("input");
  tables = () => this.typed("textarea");
  switch = () => make("input", { type: "checkbox", onchange: () => this.onEdit(this.input.checked ? "true" : "") });

  choice() {
    const { choices, takes_more, name } = this.declared;
    const options = ["", ...choices].map((value) => make("option", { value }, said(value)));
    this.other = Object.assign(this.typed("input"), { hidden: true, className: "other", ariaLabel: `${spoken(name)}, as text` });
    const select = make("select", {}, ...options, make("option", { value: OTHER, hidden: !takes_more }, "other …"));
    select.onchange = () => {
      this.other.hidden = select.value !== OTHER;
      if (this.other.hidden) this.onEdit(select.value);
      else this.other.value = this.text;
    };
    return select;
  }

  show(text, chosen, remark) {
    const { input, other, declared } = this, open = chosen || declared.default;
    this.remark.textContent = !text && chosen ? remark : "";
    if (text === this.text && chosen === this.chosen) return;
    Object.assign(this, { text, chosen });
    this.row.classList.toggle("given", Boolean(text));
    if (declared.control === "switch") {
      input.checked = isOn(text);
    } else if (declared.control === "choice") {
      const isTyping = document.activeElement === other || (input.value === OTHER && other.value === text);
      other.hidden = !isTyping && (!text || declared.choices.includes(text));
      input.value = other.hidden ? text : OTHER;
      if (other.value !== text) other.value = text;
      input.options[0].textContent = text ? "(leave open)" : `(${said(open) || "not given"})`;
    } else {
      if (input.value !== text) input.value = text; // or the caret would jump
      input.placeholder = open;
      input.rows = Math.min(text.split("\n").reduce((rows, line) => rows + Math.ceil((line.length || 1) / LINE), 0), 14);
    }
    if (declared.usual) this.showSliders();
  }

  // One for each number. An open value's stands at what was chosen. A table has none, and gets the room.
  showSliders() {
    const [least, most, step] = this.declared.usual, text = this.text || this.chosen || this.declared.default;
    const numbers = text ? (numbersIn(text) ?? []) : [Math.max(least, 0)];
    const sliders = this.sliders.children;
    while (sliders.length > numbers.length) sliders[sliders.length - 1].remove();
    while (sliders.length < numbers.length) this.sliders.append(make("input", { type: "range", step }));
    numbers.forEach((number, index) => {
      const slider = sliders[index], ariaLabel = `${spoken(this.declared.name)}${numbers.length > 1 ? ` ${index + 1}` : ""}, slider`;
      if (slider !== document.activeElement) Object.assign(slider, { min: Math.min(least, Math.floor(number)), max: Math.max(most, Math.ceil(number)) });
      Object.assign(slider, { value: number, ariaLabel });
      slider.oninput = () => this.onEdit(numbers.with(index, slider.valueAsNumber).join(", "));
    });
  }

  complain(message) {
    if (this.complaint.textContent !== message) Object.assign(this.complaint, { textContent: message, hidden: !message });
    this.input.ariaInvalid = message ? "true" : null;
  }
}
