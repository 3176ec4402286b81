import { ask, button, byId, closeDialog, make, openDialog, unreadable } from "./basics.js";

const ADDED = "", FRAME = "frame";
const options = (names, say = (name) => name) => names.map((value) => make("option", { value }, say(value)));

export const isSolid = (file) => /\.(step|stp|stl|3mf)$/i.test(file.name);

// Files that become parts of the design: the question of where each goes, and their list.
export class OwnParts {
  constructor(history, stage) {
    Object.assign(this, { history, stage });
    byId("own-use").onchange = byId("own-name").oninput = () => this.showUse();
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

  // A file takes the place of the part that it is named as, or else of the one that is picked.
  offer(file) {
    const stem = file.name.replace(/\.[^.]*$/, ""), { parts, name: picked } = this.stage.card;
    this.drawn = [...new Set(parts.filter((part) => !part.is_added).flatMap(({ name, group }) => (name === `${group}_1` ? [group, name] : [name])))];
    const target = [stem, picked].find((name) => this.drawn.includes(name) || this.earlier(name)), earlier = this.earlier(target);
    this.file = file;
    byId("own-file").textContent = file.name;
    byId("own-use").replaceChildren(make("option", { value: ADDED }, "as an added part"), ...options(this.drawn, (name) => `in place of ${name}`));
    byId("own-use").value = this.drawn.includes(target) ? target : ADDED;
    byId("own-name").value = earlier?.name ?? stem;
    byId("own-shaft").replaceChildren(...options([FRAME, ...this.stage.shafts], (name) => (name === FRAME ? "nothing: it stands still" : name)));
    byId("own-shaft").value = earlier?.shaft || FRAME;
    byId("own-material").value = earlier?.material ?? "";
    byId("own-complaint").textContent = "";
    this.showUse();
    openDialog("own");
  }

  earlier(name) {
    return this.history.parts.find((part) => part.name === name);
  }

  get part() {
    const replaced = byId("own-use").value;
    return { name: replaced || byId("own-name").value.trim(), shaft: replaced ? "" : byId("own-shaft").value, material: byId("own-material").value };
  }

  showUse() {
    const { name, shaft } = this.part, place = shaft ? "It must lie where it stands in assembly.step." : "It must lie as that part does in its own STEP or STL file.";
    byId("own-added").hidden = !shaft;
    byId("own-hint").textContent = `${this.earlier(name) ? `It replaces your earlier ${name}. ` : ""}${place}`;
  }

  // The design takes the part only once it is known to be readable, and to have its place.
  async send() {
    const { part, history } = this, body = new FormData(), { signal } = this.restart();
    const complain = (text) => {
      this.showUse();
      byId("own-complaint").textContent = text;
    };
    if (!part.name) return complain("Give it a name.");
    if (part.shaft && this.drawn.includes(part.name)) return complain(`There is a part ${part.name} already. Give another name, or use this in its place.`);
    const failure = await unreadable(this.file);
    complain(failure);
    if (failure) return;
    body.append("file", this.file);
    byId("own-hint").textContent = "Reading it …";
    ask("part", body, ({ error, token, name: file }) => {
      if (error) return complain(error);
      const parts = [...history.parts.filter(({ name }) => name !== part.name), { ...part, token, file }];
      ask("try_parts", { texts: history.texts, parts }, (tried) => {
        if (tried.error) return complain(tried.error);
        closeDialog();
        history.setParts(parts);
      }, signal);
    }, signal);
  }

  restart() {
    this.control?.abort();
    return (this.control = new AbortController());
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
