export const byId = (id) => document.getElementById(id);
export const setup = JSON.parse(byId("setup").textContent);

// Strings among the children become text, and never markup.
export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter(Boolean));
  return element;
}

export const button = (className, text, onclick) => make("button", { type: "button", className, onclick }, text);

export const asImage = (picture, type = "png") => `data:image/${type};base64,${picture}`;

export function markStale(ids, isStale) {
  for (const id of ids) Object.assign(byId(id), { ariaBusy: String(isStale) }).classList.toggle("stale", isStale);
}

export function openDialog(id) {
  const dialog = byId(id);
  if (dialog.open) return;
  closeDialog();
  dialog.showModal();
  dialog.querySelector(".field :is(input, select), [data-start]").focus();
  dialog.dispatchEvent(new Event("opened"));
}

export const closeDialog = () => document.querySelector("dialog[open]")?.close();

export const spoken = (name) => name.split(".").pop().replaceAll("_", " ");

// One spelling for each design, to compare them by.
export const fingerprint = (texts) => JSON.stringify(Object.entries(texts).filter(([, text]) => text).sort());

// The secret that opens the file comes once, in the address. Kept here, it serves bookmarks too.
const given = new URLSearchParams(location.search).get("secret");
const kept = (use) => { try { return use(localStorage); } catch { return null; } }; // a browser may forbid it
if (given) {
  kept((store) => store.setItem("secret", given));
  history.replaceState(null, "", location.pathname + location.hash);
}
const secret = () => kept((store) => store.getItem("secret")) ?? given ?? "";

let fading;
export function notify(text, { lasting = false } = {}) {
  clearTimeout(fading);
  const notice = Object.assign(byId("notice"), { textContent: text });
  notice.togglePopover(false); // shown anew, it lies above any dialog
  notice.togglePopover(Boolean(text));
  if (!lasting) fading = setTimeout(() => notify("", { lasting: true }), 6000);
}

const STOPPED = "The designer has stopped. Run epicycle design again; this page's address keeps your design.";

// Calls `hear` with each message of the answer. After an abort it hears nothing more.
export async function ask(route, question, hear, signal) {
  const isRaw = question instanceof FormData || question instanceof Blob;
  let failure = STOPPED;
  try {
    const response = await fetch(route, { method: "POST", headers: { "X-Secret": secret() }, body: isRaw ? question : JSON.stringify(question), signal });
    if (!response.ok) throw new TypeError((failure = await response.text()));
    const lines = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let pending = [], chunk; !(chunk = await lines.read()).done; ) {
      const [end, ...starts] = chunk.value.split("\n");
      pending.push(end);
      for (const start of starts) {
        // A fault in `hear` is the page's own, and must not pass for a lost server.
        const message = JSON.parse(pending.join(""));
        queueMicrotask(() => signal?.aborted || hear(message));
        pending = [start];
      }
    }
  } catch {
    if (!signal?.aborted) hear({ error: failure, field: "", isLost: true });
  }
}

// Why a file that was chosen cannot be sent, if it cannot.
export const unreadable = (file) => file.slice(0, 1).arrayBuffer().then(() => "", () => `${file.name} cannot be read: it is a folder, or has changed since you chose it. Choose it again.`);
