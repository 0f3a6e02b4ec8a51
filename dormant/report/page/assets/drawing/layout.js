// Where each box of a fault tree goes: events side by side under their gate, components in columns.
//
// A node has a `name`, its `inputs`, and a `gate` unless it is a component. A place is one use of
// a node in the drawing. An event that is used several times has its inputs drawn at the first.
import { FONT, GATE_HEIGHT } from "./symbols.js";

export const [BOX, TRUNK, STUB, LINE] = [130, 12, 7, 14];
const [COLUMN, GAP, ROW_GAP, DROP, MARGIN] = [TRUNK + BOX + 18, 10, 8, 26, 12];
const [MOST_LINES, SHORT_COLUMN, MOST_COLUMNS, SIDE_BY_SIDE] = [4, 8, 4, 8];
const ruler = document.createElement("canvas").getContext("2d");
const wrappings = new Map();

// A name in lines that fit a box, broken after a space or the like where it can be.
function wrapped(text, isBold) {
  const key = `${isBold} ${text}`;
  if (wrappings.has(key)) return wrappings.get(key);
  ruler.font = `${isBold ? 600 : 400} 12px ${FONT}`;
  const fits = (line) => ruler.measureText(line.trimEnd()).width <= BOX - 10;
  const words = text.slice(0, 300).split(/(?<=[\s_./-])/).flatMap((word) => (fits(word) ? [word] : [...word]));
  const lines = [""];
  for (const word of words) {
    if (fits(lines.at(-1) + word)) lines[lines.length - 1] += word;
    else lines.push(word);
  }
  if (lines.length > MOST_LINES) lines.splice(MOST_LINES - 2, lines.length - MOST_LINES + 1, "…");
  wrappings.set(key, lines);
  return lines;
}

function measured(node, parent, rules, drawn) {
  const lines = wrapped(node.label ?? node.name, Boolean(node.gate));
  const place = { node, parent, lines, height: LINE * lines.length + 22, inputs: [], columns: [] };
  place.isRepeat = drawn.has(node);
  place.isOpen = Boolean(node.gate) && !place.isRepeat && rules.isOpen(node);
  place.width = BOX + 8;
  if (!place.isOpen) return place;
  drawn.add(node);
  const shown = rules.shownInputs?.(node) ?? node.inputs;
  place.inputs = shown.map((input) => measured(input, place, rules, drawn));
  place.hidden = node.inputs.length - shown.length;
  const closed = place.inputs.filter((input) => input.node.gate && !input.isOpen);
  const stacksEvents = rules.isCompact || closed.length > SIDE_BY_SIDE;
  for (const input of place.inputs) input.isStacked = !input.isOpen && (!input.node.gate || stacksEvents);
  place.columns = columnsOf(place.inputs);
  place.span = place.columns.reduce((sum, column) => sum + widthOf(column) + GAP, -GAP);
  place.width = Math.max(place.width, place.span);
  return place;
}

const widthOf = ([first]) => (first.isStacked ? COLUMN + (first.parent.inputs.some(isTransfer) ? 12 : 0) : first.width);
const isTransfer = (place) => place.isStacked && place.node.gate;

// The stacked inputs stand together, where the first of them comes.
function columnsOf(inputs) {
  const stacked = inputs.filter((input) => input.isStacked);
  const count = Math.min(Math.ceil(stacked.length / SHORT_COLUMN), MOST_COLUMNS);
  const rows = Math.ceil(stacked.length / count);
  const stacks = Array.from({ length: count }, (_, i) => stacked.slice(i * rows, (i + 1) * rows));
  return inputs.flatMap((input) => (!input.isStacked ? [[input]] : input === stacked[0] ? stacks : []));
}

// Give a place and all under it their `x` (the left of the box) and `y`. Returns the lowest point.
function positioned(place, left, top, places) {
  Object.assign(place, { x: left + (place.width - BOX) / 2, y: top });
  places.push(place);
  const foot = top + place.height + (place.node.gate ? STUB + GATE_HEIGHT : 0);
  let [at, bottom] = [left + (place.width - place.span) / 2, foot + (place.node.gate ? DROP : 0)];
  for (const column of place.columns) {
    let y = foot + DROP;
    for (const input of column) {
      if (input.isStacked) places.push(Object.assign(input, { x: at + TRUNK, y }));
      y = input.isStacked ? y + input.height + ROW_GAP : positioned(input, at, y, places);
    }
    [at, bottom] = [at + widthOf(column) + GAP, Math.max(bottom, y)];
  }
  if (place.columns.length) place.x = (place.columns[0][0].x + place.columns.at(-1)[0].x) / 2;
  return bottom;
}

// `rules` has isOpen(node); and may have shownInputs(node), and isCompact to stack closed events.
export function layout(roots, rules) {
  const [places, drawn] = [[], new Set()];
  let [left, bottom] = [MARGIN, 0];
  for (const root of roots) {
    const place = measured(root, null, rules, drawn);
    bottom = Math.max(bottom, positioned(place, left, MARGIN + 6, places));
    left += place.width + 3 * GAP;
  }
  return { places, width: left - 3 * GAP + MARGIN + 8, height: bottom + MARGIN };
}

// The events to open, level by level, so that the drawing `fits`. The roots are always open.
export function openToFit(roots, rules, fits, mayOpen = () => true) {
  const open = new Set(roots);
  const queue = roots.flatMap((root) => root.inputs).filter((node) => node.gate);
  for (let i = 0; i < Math.min(queue.length, 150); i++) {
    const node = queue[i];
    if (open.has(node) || !mayOpen(node)) continue;
    open.add(node);
    const tried = layout(roots, { ...rules, isOpen: (event) => open.has(event) });
    if (fits(tried) && tried.places.some((place) => place.node === node)) {
      queue.push(...node.inputs.filter((input) => input.gate));
    } else open.delete(node);
  }
  return open;
}
