// The editor: draws each part of the frame from the state, and listens for the keys that work everywhere.
import { entries } from "./core/draft.js";
import { show } from "./core/morph.js";
import { ask, isCurrent, keepFiguresCurrent, refresh } from "./core/server.js";
import { finishTyping, onChange, select, state, update } from "./core/state.js";
import { floodsPage, objectivePage } from "./forms/pages.js";
import { scrollToSelected } from "./grid/grid.js";
import { componentsPage, findsPage, rowNames, testsPage } from "./grid/pages.js";
import { importFiles, save } from "./shell/files.js";
import { footer } from "./shell/footer.js";
import { header, notices, PAGES, step, title } from "./shell/header.js";
import { panel } from "./shell/panel.js";
import { startPage } from "./shell/start.js";
import { studiesPage } from "./shell/studies.js";
import { listenToTree } from "./tree/gestures.js";
import { drawTree, reveal, view } from "./tree/nodes.js";
import { treeExtras, treeTools } from "./tree/page.js";

const CONTENTS = { start: startPage, components: componentsPage, tests: testsPage, finds: findsPage, objective: objectivePage, floods: floodsPage, studies: studiesPage };
const part = (id) => document.getElementById(id);
let [isDrawing, isOutdated, seenVisit, seenPage] = [false, false, null, null];

// What was selected elsewhere is brought into view.
function showSelected() {
  const { section, name } = state.selected;
  if (state.page !== "tree") scrollToSelected(rowNames(section).indexOf(name));
  else if (seenPage !== "tree") reveal(state.selected);
}

function drawParts() {
  if (state.selected && !entries(state.selected.section).has(state.selected.name)) state.selected = null;
  const hidden = { "tree-page": state.page !== "tree", page: state.page === "tree", panel: ["start", "studies"].includes(state.page), footer: state.page === "start" };
  for (const [id, isHidden] of Object.entries(hidden)) part(id).hidden = isHidden;
  const parts = { header, notices, footer, panel, page: CONTENTS[state.page], "tree-tools": treeTools, "tree-extras": treeExtras };
  for (const [id, content] of Object.entries(parts)) show(part(id), !hidden[id] && content());
  if (state.page === "tree") drawTree();
  if (state.selected && seenVisit !== state.visit) showSelected();
  [seenVisit, seenPage] = [state.visit, state.page];
  document.title = `${state.isChanged ? "• " : ""}${state.isOpen ? `${title()} – ` : ""}dormant`;
  document.body.classList.toggle("stale", state.figures.revision !== state.revision);
  document.body.ariaBusy = String(state.isOpen && (state.pending > 0 || !isCurrent()));
}

// Drawing can move the focus, which can change the state again.
function draw() {
  isOutdated = true;
  if (isDrawing) return;
  isDrawing = true;
  try {
    while (isOutdated) {
      isOutdated = false;
      drawParts();
    }
  } finally {
    isDrawing = false;
  }
  keepFiguresCurrent();
}

function keydown(event) {
  if (document.querySelector("dialog[open]") || event.defaultPrevented || state.page === "start") return;
  const key = `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.shiftKey ? "Shift+" : ""}${event.key.toLowerCase()}`;
  const isOwnText = event.target.isWaiting || event.target.type === "search";
  const search = part(state.page === "tree" ? "find" : "filter");
  const action = {
    "Ctrl+s": () => save(),
    "Ctrl+z": !isOwnText && (() => step("undo")),
    "Ctrl+y": !isOwnText && (() => step("redo")),
    "Ctrl+Shift+z": !isOwnText && (() => step("redo")),
    "Ctrl+f": search && (() => search.select()),
    escape: state.page === "tree" && (() => (event.target === view.frame ? select(null) : view.frame.focus())),
  }[key];
  if (!action) return;
  event.preventDefault();
  action();
}

Object.assign(state, await ask("setup"), await ask("state"), { opened: 0 });
const wanted = location.hash.slice(1);
listenToTree();
onChange(draw);
update({ page: !state.isOpen ? "start" : Object.hasOwn(PAGES, wanted) ? wanted : "tree" });
addEventListener("keydown", keydown);
addEventListener("focus", refresh);
addEventListener("focusin", (event) => {
  const help = event.target.closest?.("[data-help]:not([data-help=''])")?.dataset.help ?? "";
  if (help !== (state.help ?? "")) update({ help });
});
addEventListener("beforeunload", (event) => {
  finishTyping();
  if (state.pending > 1) event.preventDefault(); // the first is on its way already
});
addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  importFiles([...event.dataTransfer.files]);
});
