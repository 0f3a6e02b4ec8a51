// A laid-out fault tree as SVG. It carries all its own styles, so that it can be saved as it is.
//
// Besides what the layout needs, a node may have a `figure`, a `vote` such as 2/3, and `copies`;
// be `leading`, `shared`, or `unused` by the top; and have the `trouble` "unfinished" or "faulty".
import { svg } from "./elements.js";
import { BOX, LINE, STUB, TRUNK } from "./layout.js";
import { circleSymbol, COLOURS, FONT, GATE_HEIGHT, gateSymbol, label, transferSymbol } from "./symbols.js";

const TONES = {
  event: { fill: "#edf2f6", stroke: "#8b9aa6" },
  component: { fill: "#fff", stroke: "#a3afb8" },
  leading: { fill: "#fdeedd", stroke: "#d1701c" },
  unfinished: { fill: "#fffdf7", stroke: "#b8801f", "stroke-dasharray": "4 3" },
  faulty: { fill: "#fff8f7", stroke: "#b3261e", "stroke-dasharray": "4 3" },
};

function linesOf(place) {
  const [x, top] = [place.x + BOX / 2, place.y + place.height];
  const bus = top + STUB + GATE_HEIGHT + 11;
  const hasTrunk = (column) => column.length > 1;
  const ends = place.columns.map((column) => (hasTrunk(column) ? column[0].x - TRUNK + 2 : column[0].x + BOX / 2));
  const drops = place.columns.map((column, i) => {
    const middle = (input) => input.y + input.height / 2;
    const twigs = hasTrunk(column) ? column.map((input) => `M${ends[i]} ${middle(input)}H${input.x}`) : [];
    return `M${ends[i]} ${bus}V${twigs.length ? middle(column.at(-1)) : column[0].y}${twigs.join("")}`;
  });
  if (!ends.length) return `M${x} ${top}v${STUB}`;
  return `M${x} ${top}V${bus}M${Math.min(x, ...ends)} ${bus}H${Math.max(x, ...ends)}${drops.join("")}`;
}

function badge(x, y, text, fill, attributes = {}) {
  const width = 5.6 * text.length + 10;
  return svg("g", attributes,
    svg("rect", { x: x - width / 2, y: y - 7, width, height: 14, rx: 7, fill }),
    label(x, y + 3.5, text, { fill: "#fff", "font-size": 10, "font-weight": 600 }));
}

function toggle(x, y, place) {
  const text = place.isOpen ? "−" : `+${place.node.inputs.length}`;
  const width = 7 * text.length + 10;
  const action = `${place.isOpen ? "Hide" : "Show"} the inputs of ${place.node.name}`;
  return svg("g", { class: `toggle${place.isOpen ? " open" : ""}`, role: "button", "aria-label": action },
    svg("rect", { x: x - width / 2, y: y - 9, width, height: 18, rx: 9, fill: "#fff", stroke: COLOURS.blue }),
    label(x, y + 4, text, { fill: COLOURS.blue, "font-weight": 700 }));
}

// What hangs on a box: a component's circle, an event's gate, or the sign that it goes on elsewhere.
function symbolOf(place, sheetOf) {
  const { node, height } = place;
  const [middle, foot] = [BOX / 2, height + STUB];
  if (!node.gate) return circleSymbol(BOX + 8, height / 2, node.leading ? "#e8913c" : "#fff");
  if (place.isRepeat || (sheetOf && !place.isOpen)) {
    const [x, y] = place.isStacked ? [BOX + 13, height / 2 - 14] : [middle, foot];
    return svg("g", { class: "transfer" }, transferSymbol(x, y, sheetOf ? String(sheetOf(node)) : ""));
  }
  if (place.isStacked) return toggle(BOX + 13, height / 2, place);
  const at = place.isOpen ? [middle + 33, foot + 20] : [middle, foot + GATE_HEIGHT + 9];
  return [
    gateSymbol(node.gate, node.vote, middle, foot),
    !sheetOf && node.inputs.length > 0 && toggle(...at, place),
    place.hidden > 0 && badge(middle - 66, foot + 20, `${place.hidden} more`, COLOURS.blue, { class: "more", role: "button" }),
  ];
}

function boxOf(place, sheetOf) {
  const { node, height, lines } = place;
  const kind = node.gate ? "event" : "component";
  const face = { width: BOX, height, rx: 5, ...TONES[node.trouble ?? (node.leading ? "leading" : kind)] };
  const copies = place.parent?.node.copies;
  const marks = [copies && `${copies} copies`, (node.shared || node.parents?.length > 1) && "shared", node.unused && !place.parent && "not under the top"];
  const mark = marks.filter(Boolean).join(", ");
  const name = lines.map((line, i) => svg("tspan", { x: BOX / 2, y: 16 + i * LINE }, line));
  const element = svg("g", { class: `box ${kind}`, transform: `translate(${place.x} ${place.y})`, "aria-label": node.name },
    lines.includes("…") && svg("title", {}, node.name),
    copies && [6, 3].map((shift) => svg("rect", { ...face, x: shift, y: -shift })),
    svg("rect", { class: "face", ...face }),
    svg("text", { class: "name", "text-anchor": "middle", fill: COLOURS.ink, "font-weight": node.gate ? 600 : 400 }, name),
    label(BOX / 2, height - 6, node.figure ?? "", { class: "value", "font-size": 11.5, fill: { faulty: "#b3261e", unfinished: "#8a5a0c" }[node.trouble] ?? COLOURS.soft }),
    symbolOf(place, sheetOf),
    mark && badge(BOX - 2.8 * mark.length - 3, -3, mark, copies ? COLOURS.navy : "#6b4fa3"));
  element.place = place;
  return (place.element = element);
}

// With `sheetOf`, which gives the sheet on which an event is drawn, it is for print: nothing folds.
export function picture({ places, width, height }, sheetOf = null) {
  const d = places.filter((place) => place.node.gate && !place.isStacked).map(linesOf).join("");
  return svg("svg", { class: "tree", viewBox: `0 0 ${width} ${height}`, width, height, "font-family": FONT, "font-size": 12 },
    svg("path", { d, fill: "none", stroke: COLOURS.line, "stroke-width": 1.2 }),
    places.map((place) => boxOf(place, sheetOf)));
}
