import { ask, button, byId, closeDialog, make, openDialog, unreadable } from "./basics.js";

const ADDED = "", FRAME = "frame";
const options = (names, say = (name) => name) => names.map((value) => make("option", { value }, say(value)));

export const isSolid = (file) => /\.(step|stp|stl|3mf)$/i.test(file.name);

// Files that become parts of the design: the question of where each goes, and their list.
export class OwnParts {
  constructor(history, stage) {
    Object.assign(this, { history, stage });
    byId("own-use").onchange = () => this.showUse();
    byId("own").onclose = () => this.control?.abort();
    byId("own").querySelector("form").onsubmit = (event) => {
      event.preventDefault();
      this.send();
    };
    byId("own-upload").onchange = ({ target }) => {
      if (target.files.length) this.offer(target.files[0]);
      target.value = "";
    };
  }

  // A file that is named as a part is taken to replace it, as is one dropped while a part is picked.
  offer(file) {
    const stem = file.name.replace(/\.[^.]*$/, ""), { parts, name: picked } = this.stage.card;
    const names = [...new Set(parts.filter((part) => !part.is_added).flatMap(({ name, group }) => (name === `${group}_1` ? [group, name] : [name])))];
    this.file = file;
    byId("own-file").textContent = file.name;
    byId("own-use").replaceChildren(make("option", { value: ADDED }, "as a new part"), ...options(names, (name) => `in place of ${name}`));
    byId("own-use").value = [stem, picked].find((name) => names.includes(name)) ?? ADDED;
    byId("own-name").value = stem;
    byId("own-shaft").replaceChildren(...options([FRAME, ...this.stage.shafts], (name) => (name === FRAME ? "nothing: it stands still" : name)));
    byId("own-material").value = byId("own-complaint").textContent = "";
    this.showUse();
    openDialog("own");
  }

  showUse() {
    const isAdded = byId("own-use").value === ADDED;
    byId("own-added").hidden = !(byId("own-name").required = isAdded);
    byId("own-hint").textContent = isAdded ? "It must lie where it stands in assembly.step." : "It must lie as that part does in its own STEP or STL file.";
  }

  async send() {
    if ((byId("own-complaint").textContent = await unreadable(this.file))) return;
    const replaced = byId("own-use").value, body = new FormData(), { history } = this;
    const part = { name: replaced || byId("own-name").value.trim(), shaft: replaced ? "" : byId("own-shaft").value, material: byId("own-material").value };
    body.append("file", this.file);
    this.control?.abort();
    this.control = new AbortController();
    byId("own-hint").textContent = "Reading it …";
    ask("part", body, ({ error, token, name: file }) => {
      this.showUse();
      if (error) return void (byId("own-complaint").textContent = error);
      closeDialog();
      history.setParts([...history.parts.filter(({ name }) => name !== part.name), { ...part, token, file }]);
    }, this.control.signal);
  }

  show() {
    const { history } = this, item = (part) => {
      const use = !part.shaft ? "in place of ours" : part.shaft === FRAME ? "standing still" : `on ${part.shaft}`;
      const remove = button("link", "Remove", () => history.setParts(history.parts.filter((other) => other !== part)));
      return make("li", {}, make("span", {}, make("b", {}, part.name), ` from ${part.file}, ${use}`), Object.assign(remove, { ariaLabel: `Remove ${part.name}` }));
    };
    byId("own-parts").hidden = !history.parts.length;
    byId("own-parts").querySelector("ul").replaceChildren(...history.parts.map(item));
  }
}
