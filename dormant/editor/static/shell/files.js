// Opening, saving and downloading.
import { html, svg } from "../drawing/elements.js";
import { layout } from "../drawing/layout.js";
import { picture } from "../drawing/picture.js";
import { question, toast } from "../core/dialogs.js";
import { change } from "../core/server.js";
import { finishTyping, goTo, state, update } from "../core/state.js";
import { added } from "../grid/columns.js";
import { addPartsList } from "../grid/paste.js";
import { drawTree, view } from "../tree/nodes.js";

const MOST_BYTES = 20e6;
const stem = () => state.file.name.replace(/\.[^.]*$/, "");

export const base64 = (blob) => new Promise((resolve) => {
  const reader = new FileReader();
  reader.onload = () => resolve(reader.result.replace(/^data:.*?(;base64,|$)/, ""));
  reader.readAsDataURL(blob);
});

export const chooseFiles = (accept, multiple = false) => new Promise((resolve) => {
  html("input", { type: "file", accept, multiple, change: (event) => resolve([...event.target.files]) }).click();
});

export function offer(name, blob) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Resolves to whether the model is now in its file.
export async function save(answer = "") {
  finishTyping();
  const { question: asked, error } = await change("save", { answer });
  if (!asked) {
    if (!error) toast(`Saved ${state.file.path}`);
    if (!error && state.figures.revision === state.revision) update({ savedCards: state.figures.plan?.cards });
    return !error;
  }
  const texts = { replace: "Save anyway", reload: "Load that file, without my changes", copy: `Save as ${asked.copy}` };
  const chosen = await question(asked.title, asked.reasons, { cancel: "Cancel", ...Object.fromEntries(asked.answers.map((key) => [key, texts[key]])) });
  if (chosen === "reload") await reload();
  return ["replace", "copy"].includes(chosen) && save(chosen);
}

export async function reload() {
  if (!(await change("reload")).error) toast("This is the model as it was saved. Undo brings your changes back.");
}

// Put another model on screen, once unsaved work has been seen to. Resolves to whether it did.
export async function openModel(request, given) {
  if (state.isOpen && state.isChanged) {
    const answers = { cancel: "Cancel", discard: "Do not save", save: "Save first" };
    const answer = await question("This model has unsaved changes", [`They would be saved to ${state.file.path}.`], answers);
    if (answer !== "discard" && !(answer === "save" && (await save()))) return;
  }
  if ((await change(request, given)).error) return;
  Object.assign(state, { opened: Date.now(), selected: null, jobs: {}, savedCards: null, filter: "" });
  for (const columns of Object.values(added)) columns.clear();
  goTo("tree");
  return true;
}

export async function importFiles(files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) return toast("That is over the limit of 20 MB.", "bad");
  if (files.length === 1 && /\.[ct]sv$/i.test(files[0].name)) {
    if (state.page === "start" && !(await openModel("open", {}))) return;
    goTo("components");
    return addPartsList(files[0].name, files[0]);
  }
  if (files.length) openModel("upload", { files: await Promise.all(files.map(async (file) => [file.name, await base64(file)])) });
}

export const chooseImport = async () => importFiles(await chooseFiles(".yaml,.yml,.json,.xlsx,.xlsm,.xml,.csv,.tsv", true));

export async function download(kind) {
  const response = await fetch(`download/${kind}`);
  if (response.headers.get("content-type") === "application/json") return toast((await response.json()).error, "bad");
  const warnings = JSON.parse(response.headers.get("dormant-warnings") ?? "[]");
  offer(`${stem()}.${kind}`, await response.blob());
  if (warnings.length) question("What that file leaves out", warnings, { ok: "Close" });
}

// The tree as it is folded on screen.
export function exportTree() {
  goTo("tree");
  drawTree();
  const drawn = picture(layout(view.roots, view.rules));
  for (const toggle of drawn.querySelectorAll(".toggle.open")) toggle.remove();
  drawn.prepend(svg("rect", { width: "100%", height: "100%", fill: "#fff" }));
  offer(`${stem()}.svg`, new Blob([new XMLSerializer().serializeToString(drawn)], { type: "image/svg+xml" }));
}
