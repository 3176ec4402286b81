import { asImage, button, byId, make, markStale, spoken } from "./basics.js";
import { PartCard } from "./card.js";
import { Formats } from "./download.js";
import { KeyFigures } from "./figures.js";
import { Findings } from "./findings.js";

const MEASURED = ["datasheet", "solids", "key-figures", "card"], GLANCED = ["motion", "plans", "findings", "renditions"];

// All that is shown of the design. What belongs to an earlier one is marked stale.
export class Stage {
  player = new Player();
  keyFigures = new KeyFigures();
  formats = new Formats(() => this.showCommand());
  shafts = [];

  constructor(form, onRemedy) {
    Object.assign(this, { form, card: new PartCard(form, this.player.solids), findings: new Findings(form, this.player, onRemedy) });
    this.player.play(!this.player.prefersRest);
    this.isStill = !this.player.solids.start();
    byId("state").addEventListener("change", () => {
      this.showState();
      this.card.show();
    });
    byId("swap").onclick = () => {
      const isOfTeeth = byId("stage").classList.toggle("of-teeth");
      byId("swap").textContent = isOfTeeth ? "Back to 3D" : "Enlarge";
    };
  }

  say(mood, text) {
    Object.assign(byId("verdict"), { className: `verdict ${mood === "lost" ? "unread" : mood}`, textContent: text });
    this.mood = mood;
    byId("why").hidden = mood !== "refused" && mood !== "doubtful";
    byId("download").ariaDisabled = String(mood === "refused" || mood === "unread");
    this.onMood?.();
  }

  outdate() {
    this.say("pending", "Checking …");
    markStale([...MEASURED, ...GLANCED], true);
    this.findings.outdate();
  }

  complain({ error, field, isLost }) {
    const isAtField = this.form.complain(field, error), banner = byId("complaint");
    const [, ...way] = [
      [isLost, "Try again", this.onRetry],
      [isAtField, "Go to the field", () => this.form.reveal(field, { focus: true })],
      [field === "parts" && !byId("own-parts").hidden, "Go to your parts", this.onParts],
    ].find(([applies]) => applies) ?? [];
    banner.replaceChildren(error, " ", way.length ? button("link", ...way) : "");
    markStale(["findings"], true);
    banner.hidden = false;
    if (isLost) this.say("lost", "Not connected");
    else this.say("unread", this.states ? "Bad input; the last good design is shown" : "Bad input");
  }

  // While a slider moves, the answer to an earlier value is shown too, though not as current.
  showGlance(glance, isCurrent) {
    const { name, states, figures, motion, renditions } = glance, select = byId("state");
    document.title = `${(byId("name").textContent = name === this.form.texts.kind ? spoken(name) : name)} · epicycle`;
    if (states.map((each) => each.name).join("\n") !== this.states?.map((each) => each.name).join("\n")) {
      select.replaceChildren(...states.map((each) => make("option", {}, each.name)));
      select.parentNode.hidden = states.length < 2;
    }
    this.states = states;
    this.showState();
    byId("plans").innerHTML = figures;
    this.player.turn(motion);
    this.findings.show(glance.findings, false);
    for (const [form, text] of Object.entries(renditions)) byId(`as-${form}`).textContent = text;
    Object.assign(this, { command: renditions.command, shafts: glance.shafts });
    this.formats.show(glance.formats);
    this.showCommand();
    if (!isCurrent) return this.findings.outdate();
    markStale(GLANCED, false);
    this.form.complain(null);
    this.form.show(undefined, glance.chosen);
    byId("complaint").hidden = true;
    this.hasHardware = glance.has_hardware;
    if (glance.is_refused) this.say("refused", "Refused; trying remedies …");
  }

  showCommand() {
    const { chosen } = this.formats, command = this.command.replace(/ --out out$/, `${chosen?.length ? ` --formats ${chosen}` : ""}$&`);
    // So that no line ends inside a flag.
    byId("as-command").replaceChildren(...command.split(/( )(?=--)/).map((word) => (word === " " ? word : make("span", {}, word))));
  }

  showState() {
    for (const id of ["ratio", "drive"]) byId(id).textContent = this.states[byId("state").selectedIndex][id];
    this.player.showState();
    this.keyFigures.show();
  }

  showSolids({ model, motion, still, parts }) {
    if (still) byId("solid").querySelector("img").src = asImage(still);
    if (model) this.player.solids.show(model, motion, this.form.texts.kind);
    // A housing hides the gears until it is cut open, and bare gears are better seen whole.
    if (model && this.hasHardware !== this.hadHardware) byId("cut").checked = this.hadHardware = this.hasHardware;
    byId("bare").parentNode.hidden = !this.hasHardware;
    byId("solid").hidden = !(byId("no-solids").hidden = Boolean(model || still));
    this.card.takeParts(model?.parts ?? parts ?? []);
    this.findings.light();
    markStale(["solids"], false);
  }

  showDatasheet(html) {
    const sheet = byId("datasheet"), open = [...sheet.querySelectorAll("details[open]")].map((each) => each.dataset.title);
    sheet.innerHTML = html;
    for (const fold of sheet.querySelectorAll("details")) fold.open = open.includes(fold.dataset.title);
    this.player.showState();
    markStale(MEASURED, false);
  }

  showMeasured(message, design) {
    const { error, progress, solids, verdict, findings, datasheet, chosen, remarks, key_figures, cards } = message;
    if (error) this.complain(message);
    if (progress && this.mood === "pending") byId("verdict").textContent = `Checking: ${progress[0].toLowerCase()}${progress.slice(1)} …`;
    if (solids) this.showSolids(solids);
    if (verdict) this.say(verdict.mood, verdict.text);
    if (findings) this.findings.show(findings, true);
    if (key_figures) this.keyFigures.take(key_figures, design);
    if (cards) this.card.takeCards(cards);
    if (remarks) this.form.remarks = remarks;
    if (datasheet) this.showDatasheet(datasheet);
    if (chosen) this.form.show(undefined, { ...chosen, ...this.form.chosen });
  }
}
