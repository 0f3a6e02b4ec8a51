// The details of the chosen node, beside the page.
import { curveChart } from "./drawing/charts.js";
import { figureCards, part, resultParts, withoutCopy } from "./drawing/details.js";
import { button, filled, html } from "./drawing/elements.js";
import { glyph } from "./drawing/symbols.js";
import { TreeView } from "./drawing/view.js";
import { byName, data } from "./tree_nodes.js";

export const MOST_LINKS = 40;
export const view = new TreeView(document.getElementById("drawing"), (place) => place && showDetails(place.node));
const panel = document.getElementById("panel");
let opener = null;

// A name, or a part's name such as motor[2], as a link to its details.
function link(text) {
  const node = byName.get(text) ?? byName.get(withoutCopy(text));
  const choose = () => {
    view.mark({ name: node.name });
    showDetails(node);
  };
  return node ? button("link", choose, text) : text;
}

// A cell that holds one name, or the names of a cut set.
export const linked = (text) =>
  byName.has(text) ? [link(text)] : text.split(", ").flatMap((name) => [", ", link(name)]).slice(1);

function links(list) {
  const rest = list.length > MOST_LINKS && `and ${list.length - MOST_LINKS} more`;
  return html("div", { class: "links" }, list.slice(0, MOST_LINKS).map((node) => link(node.label)), rest);
}

export function showDetails(node) {
  if (!panel.contains(document.activeElement)) opener = document.activeElement;
  panel.replaceChildren();
  filled(panel, {}, [
    html("div", { class: "title" }, glyph(node.gate, node.vote), html("h2", {}, node.label), button("close", hideDetails, "Close")),
    figureCards(node),
    node.note && html("p", {}, node.note),
    part("Unavailability, with its average dashed", curveChart(node, data.axis)),
    resultParts(node, data.axis, linked),
    part("In the model", node.facts.map(([label, text]) => html("p", {}, html("b", {}, `${label} `), text))),
    node.inputs.length > 0 && part("Inputs", links(node.inputs)),
    node.parents.length > 0 && part("Input to", links(node.parents)),
  ]);
  panel.hidden = false;
  panel.scrollTop = 0;
  if (opener !== view.frame) panel.focus({ preventScroll: true });
}

function hideDetails() {
  panel.hidden = true;
  view.mark(null);
  opener?.focus({ preventScroll: true });
}

document.addEventListener("keydown", (event) => event.key === "Escape" && hideDetails());
