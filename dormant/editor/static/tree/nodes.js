// The draft as the nodes that the drawing needs, and the view that draws them.
import { TreeView } from "../drawing/view.js";
import { entries, gateOf, inputsOf, list, mapping, sectionOf, textOf } from "../core/draft.js";
import { faultsWithin, toneOf } from "../core/faults.js";
import { renameListeners } from "../core/server.js";
import { select, state } from "../core/state.js";

export const view = new TreeView(document.getElementById("drawing"), (place) => {
  const { node, parent } = (place?.node.section ? place : place?.parent) ?? {};
  select(node ? { section: node.section, name: node.name, parent: parent?.node.name } : null);
});
let [nodes, drawnFrom] = [new Map(), []];

renameListeners.push((name, to) => {
  for (const names of [view.open, view.whole]) if (names.has(name)) names.add(to);
});

function figureOf(section, name) {
  const faults = faultsWithin([section, name]);
  const lack = section === "events" && !inputsOf(mapping(entries(section).get(name))).length ? "needs inputs" : "not filled in yet";
  if (faults.length) return toneOf(faults) === "missing" ? { trouble: "unfinished", figure: lack } : { trouble: "faulty", figure: "needs correcting" };
  return { figure: state.figures.values.get(name) ?? "–" };
}

function build() {
  const leading = new Set(state.figures.leading);
  const node = (name, more) => nodes.set(name, { name, inputs: [], parents: [], ...more }).get(name);
  nodes = new Map();
  for (const section of ["components", "events"]) {
    for (const name of entries(section).keys()) node(name, { section, leading: leading.has(name), ...figureOf(section, name) });
  }
  for (const [name, value] of entries("events")) {
    const [event, own] = [mapping(value), nodes.get(name)];
    own.gate = gateOf(event);
    own.inputs = inputsOf(event).map((input) => nodes.get(input) ?? node(input, { trouble: "faulty", figure: "is not defined" }));
    for (const input of own.inputs) input.parents.push(own);
    if (own.gate === "copies") own.copies = textOf(event.get("copies")).slice(0, 4) || "?";
    if (event.has("of") || own.copies) own.vote = `${textOf(event.get("atleast")).slice(0, 4) || "?"}/${own.copies ?? own.inputs.length}`;
    for (const shared of list(event.get("shared"))) if (nodes.has(shared)) nodes.get(shared).shared = true;
  }
}

// The top; then whatever nothing uses. Many loose components hang from one box.
function roots() {
  const top = nodes.get(state.draft.get("top"));
  const loose = [...nodes.values()].filter((node) => node !== top && !node.parents.length);
  for (const node of loose) node.unused = true;
  const parts = loose.filter((node) => !node.gate);
  if (parts.length <= 3) return [top, ...loose].filter(Boolean);
  const holder = { name: "(not in the tree)", gate: "or", vote: "?", inputs: parts, parents: [], trouble: "unfinished", figure: "not counted" };
  for (const part of parts) part.parents.push(holder);
  view.open.add(holder.name);
  return [top, ...loose.filter((node) => node.gate), holder].filter(Boolean);
}

// Draw the tree if it has changed, and mark what is selected.
export function drawTree() {
  const sources = [state.draft, state.figures.revision, state.opened];
  if (sources.some((source, i) => source !== drawnFrom[i])) {
    const known = nodes;
    build();
    view.roots = roots();
    view.chosen = state.selected;
    if (state.opened !== drawnFrom[2]) view.openWhatFits(view.frame.clientHeight - 56);
    else {
      for (const node of nodes.values()) if (node.gate && !known.has(node.name)) view.open.add(node.name);
      view.draw();
    }
    drawnFrom = sources;
  }
  view.mark(state.selected);
}

export function reveal({ name, parent }) {
  if (sectionOf(name) && nodes.has(name)) view.reveal(nodes.get(name), nodes.get(parent));
}
