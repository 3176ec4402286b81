import { button, byId, make, spoken } from "./basics.js";

const SVG = "http://www.w3.org/2000/svg";
const MAGNIFIED = 4;

function ring([cx, cy], size) {
  const circle = document.createElementNS(SVG, "circle");
  for (const [key, value] of Object.entries({ cx, cy, r: size, "stroke-width": size / 6, class: "spot" })) circle.setAttribute(key, value);
  return circle;
}

// Each plan with those of the spots that lie in its plane.
function plansWith(spots) {
  return [...byId("plans").querySelectorAll("[data-heights]")].map((drawing) => {
    const [low, high] = drawing.dataset.heights.split(" ").map(Number), { width, height } = drawing.parentNode.viewBox.baseVal;
    return { drawing, size: Math.max(width, height), own: spots.filter(([, , z]) => low <= z && z <= high) };
  });
}

// The list of findings. One at a time is lit: its fields, its gears and its spots.
export class Findings {
  constructor(form, player, onRemedy) {
    Object.assign(this, { form, player, onRemedy, list: byId("findings") });
  }

  show(findings, isMeasured) {
    const isOpen = this.list.querySelector("details")?.open, hadFocus = this.list.contains(document.activeElement);
    const items = (isNote) => findings.filter((each) => (each.severity === "note") === isNote).map((each) => this.item(each));
    const [faults, notes] = [items(false), items(true)];
    const folded = make("details", { open: isOpen, hidden: !notes.length }, make("summary", {}, `${notes.length} note${notes.length > 1 ? "s" : ""}`), make("ul", { className: "findings" }, ...notes));
    this.list.replaceChildren(faults.length ? make("ul", { className: "findings" }, ...faults) : make("p", { className: "hint" }, isMeasured ? "No errors or warnings." : "Formulas find no fault. It is being measured."), folded);
    if (hadFocus) byId("findings-title").focus({ preventScroll: true });
    this.first = findings.find((each) => each.severity === "error");
    this.light();
  }

  item(finding) {
    const { severity, code, message, remedy, fields, changes } = finding;
    const remedies = changes.map(({ text, warns, edits }) => button(`remedy-button ${warns ? "" : "primary"}`, warns ? `${text} (with warnings)` : text, () => this.onRemedy(edits)));
    const links = fields.map((name) => button("link", spoken(name), () => this.form.reveal(name, { focus: true })));
    const words = make("div", {},
      make("b", {}, severity), " ", make("code", {}, code), ` ${message} `,
      remedies.length ? make("p", { className: "choices" }, "Tried and working:", ...remedies) : make("span", { className: "remedy" }, remedy),
      links.length > 0 && make("p", { className: "choices links" }, "Look at", ...links));
    const item = make("li", { className: severity, tabIndex: 0 }, severity !== "note" && this.magnified(finding), words);
    item.onpointerenter = () => this.light(finding);
    item.addEventListener("focusin", () => this.light(finding));
    item.onpointerleave = () => item.contains(document.activeElement) || this.light();
    item.addEventListener("focusout", () => this.light());
    return item;
  }

  // Its first spot, cut from a copy of the plan at rest.
  magnified({ spots }) {
    const plan = plansWith(spots).find((each) => each.own.length);
    if (!plan) return null;
    const { held } = this.player, [x, y] = plan.own[0], half = plan.size / MAGNIFIED / 2;
    this.player.hold(true);
    const copy = plan.drawing.parentNode.cloneNode(true);
    this.player.hold(held);
    copy.querySelectorAll(".spot").forEach((each) => each.remove());
    copy.querySelectorAll("[data-shaft]").forEach((each) => ["data-shaft", "class"].forEach((key) => each.removeAttribute(key)));
    copy.setAttribute("viewBox", [x - half, -y - half, 2 * half, 2 * half].join(" "));
    copy.setAttribute("aria-label", "Its spot, magnified");
    copy.firstChild.append(ring([x, y], half / 3));
    return copy;
  }

  // With none chosen, the first error is.
  light(finding = this.first) {
    const { fields = [], gears = [], spots = [], severity } = finding ?? {};
    this.form.light(fields, severity);
    byId("plans").querySelectorAll(".spot").forEach((each) => each.remove());
    for (const gear of byId("plans").querySelectorAll("[data-gear]")) gear.classList.toggle("aside", gears.length > 0 && !gears.includes(gear.dataset.gear));
    for (const { drawing, size, own } of plansWith(spots)) drawing.append(...own.map((spot) => ring(spot, size / 22)));
    this.player.solids.mark(spots);
    this.player.hold(spots.length > 0 || Boolean(this.first));
  }

  // What was said of another design lights nothing, and its remedies no longer hold.
  outdate() {
    for (const button of this.list.querySelectorAll(".remedy-button")) button.disabled = true;
    this.form.light([]);
  }
}
