// The tree for print, cut into sheets that each fit a page at a size that can be read.
import { html } from "./drawing/elements.js";
import { layout, openToFit } from "./drawing/layout.js";
import { picture } from "./drawing/picture.js";

const [SHEET_WIDTH, SHEET_HEIGHT, SHEET_INPUTS, PRINT_SCALE] = [880, 980, 48, 0.77];

// An event with more inputs than a sheet can hold is drawn several times, with some on each.
function sheetRoots(node) {
  if (node.inputs.length <= SHEET_INPUTS) return [{ root: node, note: "" }];
  return Array.from({ length: Math.ceil(node.inputs.length / SHEET_INPUTS) }, (_, i) => {
    const inputs = node.inputs.slice(i * SHEET_INPUTS, (i + 1) * SHEET_INPUTS);
    const note = `, inputs ${i * SHEET_INPUTS + 1} to ${i * SHEET_INPUTS + inputs.length} of ${node.inputs.length}`;
    return { root: { ...node, inputs }, note };
  });
}

export function treeSheets(tops) {
  const [sheets, numbers] = [[], new Map()];
  const queue = tops.map((node) => ({ node }));
  const fits = ({ width, height }) => width <= SHEET_WIDTH && height <= SHEET_HEIGHT;
  const mayOpen = (node) => !numbers.has(node) && node.inputs.length <= SHEET_INPUTS;
  for (const { node, from } of queue) {
    if (numbers.has(node)) continue;
    numbers.set(node, sheets.length + 1);
    for (const { root, note } of sheetRoots(node)) {
      const open = openToFit([root], { isCompact: true }, fits, mayOpen);
      const laid = layout([root], { isCompact: true, isOpen: (event) => open.has(event) });
      sheets.push({ laid, title: `${node.label}${note}${from ? ` (continued from sheet ${from})` : ""}` });
      for (const place of laid.places.filter((place) => place.node.gate)) {
        if (!place.isOpen) queue.push({ node: place.node, from: sheets.length });
        else if (!numbers.has(place.node)) numbers.set(place.node, sheets.length);
      }
    }
  }
  return sheets.map(({ laid, title }, i) => {
    const drawn = picture(laid, (node) => numbers.get(node));
    drawn.style.width = `${laid.width * PRINT_SCALE}px`;
    return html("figure", {}, sheets.length > 1 && html("figcaption", {}, html("b", {}, `Sheet ${i + 1}: `), title), drawn);
  });
}
