import { asImage, ask, byId, closeDialog, notify, openDialog, setup, unreadable } from "./basics.js";
import { Form } from "./form.js";
import { isSolid } from "./own.js";

// Pictures are drawn while their gallery is open, and kept.
function gallery(shelf, use) {
  const dialog = byId(shelf), buttons = [...dialog.querySelectorAll("[data-start]")];
  const images = new Map(buttons.map((button) => [`${shelf}/${button.dataset.start}`, button.querySelector("img")]));
  for (const button of buttons) button.onclick = () => use(setup.starts[shelf][button.dataset.start]);
  dialog.addEventListener("opened", () => {
    const control = new AbortController(), names = [...images.keys()].filter((name) => !images.get(name).src);
    dialog.onclose = () => control.abort();
    if (names.length) ask("pictures", { names }, ({ name, picture }) => picture && (images.get(name).src = asImage(picture)), control.signal);
  });
}

// A dialog with a form, whose answer offers designs.
class Errand {
  constructor(id, description, texts, use, send) {
    const dialog = (this.dialog = byId(id));
    Object.assign(this, { send, progress: dialog.querySelector(".progress"), result: dialog.querySelector(".result") });
    this.form = new Form(dialog.querySelector(".form"), id, (_, edits) => {
      this.stop();
      this.form.show({ ...this.form.texts, ...edits });
      this.result.classList.toggle("stale", Boolean(this.designs));
    });
    this.form.build(description);
    this.form.show(texts);
    dialog.onclose = () => this.stop();
    dialog.querySelector("form").onsubmit = (event) => {
      event.preventDefault();
      this.run();
    };
    this.result.onclick = ({ target }) => target.dataset.design && use(this.designs[target.dataset.design]);
  }

  stop() {
    this.control?.abort();
    this.tell("");
  }

  clear(texts = this.form.texts) {
    this.stop();
    this.form.show(texts);
    this.result.replaceChildren();
    this.designs = null;
  }

  tell(text, isError = false) {
    Object.assign(this.progress, { textContent: text, className: isError ? "progress complaint" : "progress" });
  }

  run() {
    this.stop();
    this.control = new AbortController();
    this.form.complain(null);
    this.result.classList.add("stale");
    this.tell("Starting …");
    this.progress.scrollIntoView({ block: "nearest" });
    this.send(this.form.texts, ({ error, field, progress, html, designs, pictures }) => {
      if (pictures) return this.result.querySelectorAll(".found img").forEach((image, index) => (image.src = asImage(pictures[index])));
      if (error) this.clear();
      if (error) this.form.complain(field, error);
      this.tell(error ?? (progress ? `${progress} …` : ""), Boolean(error));
      if (html) {
        Object.assign(this.result, { innerHTML: html }).classList.remove("stale");
        this.designs = designs;
      }
      if (html || error) this.progress.parentNode.scrollIntoView();
    }, this.control.signal);
  }
}

// A result lights up together with its dot in the plot.
function search(use, keep) {
  const errand = new Errand("job", setup.job, {}, use, (texts, hear, signal) => ask("search", { texts }, hear, signal)), { result } = errand;
  const numberAt = ({ target }) => target.closest("[data-result]")?.dataset.result;
  result.onpointerover = (event) => result.querySelectorAll("[data-result]").forEach((each) => each.classList.toggle("lit", each.dataset.result === numberAt(event)));
  result.addEventListener("click", (event) => {
    if (event.target.closest("svg")) result.querySelector(`li[data-result="${numberAt(event)}"] button`)?.focus();
    if (event.target.dataset.keeps) keep(errand.designs[event.target.dataset.keeps]);
  });
}

// Returns what inspects some files.
function inspection(use) {
  const { limits } = setup, upload = byId("upload");
  const errand = new Errand("inspect", setup.known, {}, use, async (texts, hear, signal) => {
    const files = [...upload.files], body = new FormData();
    if (files.length > limits.files || files.reduce((sum, file) => sum + file.size, 0) > limits.bytes) return hear({ error: limits.message });
    for (const file of files) {
      const error = await unreadable(file);
      if (signal.aborted) return;
      if (error) return hear({ error });
      body.append("file", file);
    }
    ask(`inspect?${new URLSearchParams(texts)}`, files.length ? body : {}, hear, signal);
  });
  return (files) => {
    const list = new DataTransfer();
    for (const file of files) list.items.add(file);
    upload.files = list.files;
    byId("as-part").hidden = files.length !== 1 || !isSolid(files[0]);
    if (!files.length) return;
    openDialog("inspect");
    errand.clear({}); // readings and hints were of the last gear
    errand.run();
  };
}

// A design file opens, a solid on the model becomes a part, and all else is inspected.
function wireFiles(use, ownParts) {
  const inspect = inspection(use), upload = byId("upload"), stage = byId("stage");
  const openDesign = async (file) => {
    const failure = await unreadable(file);
    if (failure) return notify(failure);
    ask(`open?${new URLSearchParams({ name: file.name })}`, file.slice(0, setup.limits.design + 1), ({ error, texts }) => (error ? notify(error) : use(texts)));
  };
  const take = (files, isOnModel) => {
    const only = files.length === 1 && files[0];
    if (only && /\.toml$/i.test(only.name)) return openDesign(only).then(() => inspect([]));
    if (only && isOnModel && isSolid(only)) ownParts.offer(only);
    else inspect(files);
  };
  upload.onchange = () => take([...upload.files], false);
  byId("forget").onclick = () => inspect([]);
  byId("as-part").onclick = () => ownParts.offer(upload.files[0]);
  byId("own-inspect").onclick = () => inspect([ownParts.file]);
  for (const type of ["dragover", "dragleave", "drop"]) addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    const isOnModel = stage.contains(event.target);
    stage.classList.toggle("target", isOnModel && type === "dragover");
    if (type === "drop") take([...event.dataTransfer.files], isOnModel);
  });
}

// The ways to another design. Each ends in `onUse` or `onKeep`, with its texts.
export function wireDialogs(onUse, onKeep, ownParts) {
  const use = (texts) => {
    closeDialog();
    onUse(texts);
  };
  for (const button of document.querySelectorAll("[data-opens]")) button.onclick = () => openDialog(button.dataset.opens);
  for (const button of document.querySelectorAll("dialog .close")) button.onclick = () => button.closest("dialog").close();
  for (const shelf of Object.keys(setup.starts)) gallery(shelf, use);
  search(use, onKeep);
  wireFiles(use, ownParts);
}
