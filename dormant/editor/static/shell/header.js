// The bar at the top: the model's file, the pages, undo and saving; and the notices under it.
import { button, html } from "../drawing/elements.js";
import { menuBelow, toast } from "../core/dialogs.js";
import { textOf } from "../core/draft.js";
import { allFaults } from "../core/faults.js";
import { change } from "../core/server.js";
import { goTo, releaseTyping, state, update } from "../core/state.js";
import { chooseImport, download, exportTree, reload, save } from "./files.js";

export const PAGES = { tree: "Tree", components: "Components", tests: "Tests", finds: "What tests find", objective: "Objective", floods: "Floods", studies: "Studies" };
export const pageOf = ([section]) => ({ events: "tree", components: "components", tests: "tests", flood: "floods" })[section] ?? "objective";
export const title = () => textOf(state.draft.get("name")) || "Untitled model";
const dismissed = new Set();

export async function step(way) {
  releaseTyping();
  const label = state[way];
  await change(way);
  if (label) toast(`${way === "undo" ? "Undone" : "Redone"}: ${label}`);
}

const fileMenu = () => [
  { label: "New, or from an example…", run: () => goTo("start") },
  { label: "Import a file…", run: chooseImport },
  null,
  { label: "Save", keys: "Ctrl+S", run: save },
  { label: "Go back to the saved model", run: reload, isOff: !state.isChanged && !state.file.exists },
  null,
  ...Object.entries({ xlsx: "an Excel workbook", yaml: "YAML", json: "JSON", xml: "Open-PSA" })
    .map(([kind, name]) => ({ label: `Download as ${name}`, run: () => download(kind) })),
  { label: "Download the tree as SVG", run: exportTree },
];

function stepButton(way, text) {
  const label = `${text}${state[way] ? `: ${state[way]}` : ""}`;
  return html("button", { class: "quiet", title: label, disabled: !state[way], click: () => step(way) }, text);
}

export function header() {
  const logo = html("img", { src: "icon.svg", alt: "", width: 28, height: 28 });
  if (state.page === "start") return [logo, html("b", {}, "dormant")];
  const faulty = new Set(allFaults().map((fault) => pageOf(fault.path)));
  const isSaved = state.file.exists && !state.isChanged;
  return [
    logo,
    html("button", { class: "model", title: state.file.path, click: () => goTo("objective") },
      html("b", {}, title()), html("span", { id: "status" }, `${state.file.name}, ${isSaved ? "saved" : "not saved"}`)),
    html("nav", { "aria-label": "Pages" }, Object.entries(PAGES).map(([page, label]) =>
      html("button", { class: faulty.has(page) && "faulty", "aria-current": page === state.page && "page", click: () => goTo(page) }, label))),
    stepButton("undo", "Undo"), stepButton("redo", "Redo"),
    button("quiet", (event) => menuBelow(event, fileMenu()), "File ▾"),
    button(isSaved ? "quiet" : "bright", () => save(), "Save"),
  ];
}

export function notices() {
  if (state.page === "start") return [];
  const recovered = state.recovered && state.isChanged && `Your unsaved work from ${state.recovered} is back.`;
  const notice = (text) => html("p", {}, html("span", {}, text),
    text === recovered && button("link", reload, "Go back to the saved model"),
    button("link", () => (dismissed.add(text), update()), "Dismiss"));
  return [recovered, ...state.notes].filter((text) => text && !dismissed.has(text)).slice(0, 3).map(notice);
}
