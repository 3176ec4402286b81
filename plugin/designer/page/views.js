import { asImage, ask, byId, make } from "./basics.js";

const OBSTACLES = {
  pending: "Checking the design …",
  refused: "A refused design has none. Its findings say what would work.",
  unread: "Mend the input first.",
  lost: "The designer does not answer.",
};

// A view that the server works out only while it is open, and only once for a design.
class View {
  constructor(name) {
    Object.assign(this, { name, content: byId(name).querySelector(".content"), progress: byId(name).querySelector(".progress") });
  }

  tell(text, isError = false) {
    Object.assign(this.progress, { textContent: text, className: `progress ${isError ? "complaint" : "hint"}` });
  }

  outdate() {
    this.control?.abort();
    this.control = null;
    this.content.classList.add("stale");
  }

  obstacle(mood) {
    return OBSTACLES[mood];
  }

  // Asks for it, if it is open and the design's verdict allows.
  update(design, mood) {
    if (byId(this.name).hidden || this.control) return;
    const obstacle = this.obstacle(mood);
    this.tell(obstacle ?? "Working …");
    if (obstacle) return mood === "refused" && this.content.replaceChildren();
    const { signal } = (this.control = new AbortController());
    let hasFailed = false;
    ask(this.name, this.question(design), (message) => {
      if (this.content.matches(".stale")) this.content.replaceChildren();
      this.content.classList.remove("stale");
      hasFailed = Boolean(message.error);
      if (hasFailed) this.tell(message.error, true);
      else this.hear(message);
    }, signal).then(() => signal.aborted || hasFailed || this.tell(""));
  }

  question(design) {
    return design;
  }
}

export class Analysis extends View {
  constructor(player, onPart) {
    super("analysis");
    this.player = player;
    this.content.onclick = ({ target }) => target.dataset.part && onPart(target.dataset.part);
  }

  hear({ html, contact }) {
    if (html) this.content.innerHTML = html;
    else byId("contact").innerHTML = contact;
    this.tell("");
    this.player.showState();
  }
}

export class Drawings extends View {
  constructor() {
    super("drawings");
  }

  hear({ name, sheet }) {
    const zoom = make("button", { type: "button", ariaPressed: "false", title: "Zoom" }, make("img", { src: asImage(sheet, "svg+xml"), alt: `The drawing of ${name}` }));
    zoom.onclick = () => (zoom.ariaPressed = String(zoom.ariaPressed === "false"));
    this.content.append(make("figure", {}, zoom, make("figcaption", {}, `${name}. Tick pdf under Files to download it as PDF and DXF.`)));
  }
}

// The design that is shown, beside one that was kept.
export class Comparison extends View {
  constructor() {
    super("compare");
  }

  keep({ texts, parts = [] }) {
    this.kept = { texts, parts };
    byId("exchange").hidden = false;
    this.outdate();
  }

  obstacle(mood) {
    if (!this.kept) return "Keep this design, and then change it or open another, to see both side by side.";
    return mood === "refused" ? undefined : OBSTACLES[mood];
  }

  question(design) {
    return { ...design, kept: this.kept, state: byId("state").value };
  }

  hear({ html }) {
    this.content.innerHTML = html;
  }
}
