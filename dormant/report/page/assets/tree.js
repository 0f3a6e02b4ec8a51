// The report's section on the fault tree: its key, its search, and its drawings for screen and print.
import { button, filled, html } from "./drawing/elements.js";
import { glyph, MEANINGS } from "./drawing/symbols.js";
import { linked, MOST_LINKS, showDetails, view } from "./panel.js";
import { data, nodes } from "./tree_nodes.js";
import { treeSheets } from "./tree_sheets.js";

function reveal(node) {
  view.reveal(node);
  showDetails(node);
}

function find(text) {
  const wanted = text.trim().toLowerCase();
  const matches = wanted ? nodes.filter((node) => [node.name, node.label].some((x) => x.toLowerCase().includes(wanted))) : [];
  matches.sort((a, b) => a.name.length - b.name.length);
  const offers = matches.slice(0, MOST_LINKS).map((node) => button("link", () => reveal(node), node.label));
  const rest = matches.length > MOST_LINKS ? `and ${matches.length - MOST_LINKS} more` : "";
  document.getElementById("found").replaceChildren(...offers, wanted && !matches.length ? "No name matches." : rest);
  return matches;
}

function start() {
  view.roots = data.roots.map((index) => nodes[index]);
  const sheets = treeSheets(view.roots);
  const gates = new Set(nodes.map((node) => node.gate ?? "component"));
  filled(document.getElementById("key"), {}, [
    Object.entries(MEANINGS).map(([gate, meaning]) => gates.has(gate) && html("span", {}, glyph(gate), meaning)),
    nodes.some((node) => node.leading) && html("span", {}, html("i", { class: "swatch leading" }), data.leading),
    sheets.some((sheet) => sheet.querySelector(".transfer")) &&
      html("span", { class: "printed" }, glyph("transfer"), "its inputs are drawn on that sheet"),
  ]);
  filled(document.getElementById("find"), {
    input: (event) => find(event.target.value),
    keydown: (event) => event.key === "Enter" && find(event.target.value).slice(0, 1).forEach(reveal),
  });
  filled(document.getElementById("open-all"), { click: () => view.openAll() });
  filled(document.getElementById("close-all"), { click: () => view.closeAll() });
  for (const cell of document.querySelectorAll(".named td:first-child")) cell.replaceChildren(...linked(cell.textContent));
  document.getElementById("sheets").append(...sheets);
  view.openWhatFits();
  addEventListener("beforeprint", () => {
    const folded = document.querySelectorAll("details:not([open])");
    for (const details of folded) details.open = true;
    addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
  });
}

start();
