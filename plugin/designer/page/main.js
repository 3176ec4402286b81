import { byId, notify, setup, spoken } from "./basics.js";
import { wireDialogs } from "./dialogs.js";
import { download } from "./download.js";
import { FollowedFile } from "./file.js";
import { Follower } from "./follower.js";
import { Form } from "./form.js";
import { History, addressOf, inAddress } from "./history.js";
import { OwnParts } from "./own.js";
import { Stage } from "./stage.js";
import { Tabs } from "./tabs.js";
import { Analysis, Comparison, Drawings } from "./views.js";

const ADDRESS_DELAY = 100; // ms; browsers refuse an address that changes faster

const file = setup.has_file ? new FollowedFile() : null;
await file?.start();
const opened = inAddress();
const design = new History(opened.texts ?? file?.texts ?? setup.first, false, changed);
const form = new Form(byId("design"), "design", (name, edits) => design.edit(edits, name));
const stage = new Stage(form, (edits) => {
  design.edit(edits);
  byId("findings-title").focus({ preventScroll: true });
});
const follower = new Follower(stage), ownParts = new OwnParts(design, stage), comparison = new Comparison();
const analysis = new Analysis(stage.player, (part) => {
  tabs.open("model");
  stage.card.pick(part);
});
const views = [analysis, new Drawings(), comparison], tabs = new Tabs(updateViews);
let shownKind, addressing;

// A key that the kind does not have gets a field too, or it could never be taken out.
function showForm(texts) {
  const kind = texts.kind ?? setup.first.kind, declared = Object.hasOwn(setup.forms, kind) ? setup.forms[kind] : { main: [], fields: [] };
  const strangers = Object.keys(texts).filter((name) => name !== "kind" && !declared.fields.some((field) => field.name === name));
  if (kind !== shownKind || strangers.some((name) => !form.fields.has(name))) form.build(declared, strangers);
  byId("kind-title").textContent = spoken((shownKind = kind));
  form.show(texts);
}

function updateViews() {
  for (const view of views) view.update(follower.design, stage.mood);
}

function showParts() {
  tabs.open("model");
  byId("own-parts").querySelector("button")?.focus();
}

function keep(kept) {
  comparison.keep(kept);
  updateViews();
}

function changed() {
  for (const view of views) view.outdate();
  follower.follow(design);
  showForm(design.texts);
  ownParts.show();
  byId("undo").ariaDisabled = String(!design.past.length);
  byId("redo").ariaDisabled = String(!design.future.length);
  file?.show();
  showAddress();
}

function showAddress() {
  clearTimeout(addressing);
  addressing = setTimeout(() => history.replaceState(null, "", addressOf(design.texts, file?.origin)), ADDRESS_DELAY);
}

async function copy(element) {
  if (element.closest(".stale")) return notify(stage.mood === "unread" ? "That is of an earlier design. Mend the input first." : "That is of an earlier design, until the designer answers.");
  getSelection().selectAllChildren(element);
  await navigator.clipboard.writeText(element.textContent).then(() => notify("Copied."), () => notify("Press Ctrl+C to copy it."));
}

function shortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || event.altKey || document.querySelector("dialog[open]") || event.target === byId("filter")) return;
  const action = { z: event.shiftKey ? design.redo : design.undo, y: design.redo, s: file && (() => file.save()) }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

byId("undo").onclick = design.undo;
byId("redo").onclick = design.redo;
byId("download").onclick = () => download(design, stage.mood, stage.formats.chosen);
byId("skip").onclick = byId("why").onclick = () => {
  tabs.open("model");
  byId("findings-title").focus({ preventScroll: true });
  byId("judgment").scrollIntoView({ block: "nearest" });
};
byId("filter").oninput = () => form.filter(byId("filter").value);
form.onReveal = () => form.filter((byId("filter").value = ""));
for (const button of document.querySelectorAll("[data-copies]")) button.onclick = () => copy(byId(button.dataset.copies));
addEventListener("keydown", shortcut);
addEventListener("hashchange", () => inAddress().texts && design.set(inAddress().texts, false));
byId("keep").onclick = () => (stage.mood === "unread" ? notify("Mend the input first.") : keep(design));
byId("state").addEventListener("change", () => {
  comparison.outdate();
  updateViews();
});
byId("exchange").onclick = () => {
  if (stage.mood === "unread") return notify("Mend the input first.");
  const { texts, parts } = comparison.kept;
  comparison.keep(design);
  design.set(texts, false, { parts });
  updateViews();
};
const keepResult = (texts) => {
  keep({ texts });
  notify("It is kept. Use another result, and open Compare.");
};
wireDialogs((texts) => design.set(texts, false), keepResult, ownParts);
Object.assign(stage, { onRetry: changed, onMood: updateViews, onParts: showParts });
changed();
tabs.open("model");
file?.attach(design, opened, showAddress);
