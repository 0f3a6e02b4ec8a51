// The standard symbols of a fault tree. Each gate also carries its word, and AND alone is dark,
// so that they can be told apart in small or grey print.
import { svg } from "./elements.js";

export const COLOURS = { ink: "#1c252d", soft: "#56616b", line: "#7d8a94", navy: "#10364a", blue: "#0b6e99" };
export const FONT = '"Segoe UI", "Helvetica Neue", "Liberation Sans", Arial, sans-serif';
export const GATE_HEIGHT = 38;
export const MEANINGS = {
  or: "fails if any input fails",
  and: "fails if all inputs fail",
  vote: "fails if k of its n inputs fail",
  copies: "fails if k of its n copies fail",
  not: "occurs if its input does not",
  xor: "occurs if an odd number of inputs do",
  component: "component",
};

const OR = "M-20 38Q0 27 20 38V24Q19 8 0 0Q-19 8-20 24Z";
const OUTLINES = {
  or: OR,
  and: "M-20 36H20V20A20 20 0 0 0-20 20Z",
  vote: OR,
  copies: OR,
  xor: "M-20 33Q0 23 20 33V21Q19 7 0 0Q-19 7-20 21ZM-20 38Q0 28 20 38Q0 28-20 38",
  not: "M-22 36H22L0 7ZM-3.5 3.5a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
};
const BASELINES = { and: 27, not: 33, xor: 22 };

export const label = (x, y, text, attributes = {}) =>
  svg("text", { x, y, "text-anchor": "middle", fill: COLOURS.ink, ...attributes }, text);

// A gate with its tip at (x, y). A vote shows its own `word`, such as 2/3.
export function gateSymbol(gate, word, x, y) {
  const text = word ?? (gate === "vote" || gate === "copies" ? "k/n" : gate.toUpperCase());
  const isDark = gate === "and";
  const fill = isDark ? COLOURS.navy : text.includes("/") ? "#cfe6f2" : "#fff";
  return svg("g", { class: `gate ${gate}`, transform: `translate(${x} ${y})` },
    svg("path", { d: OUTLINES[gate], fill, stroke: COLOURS.navy, "stroke-width": 1.6, "stroke-linejoin": "round" }),
    label(0, BASELINES[gate] ?? 25, text, {
      fill: isDark ? "#fff" : COLOURS.navy,
      "font-weight": 700,
      "font-size": gate === "not" ? 10 : Math.min(12.5, 60 / text.length),
    }));
}

export const circleSymbol = (x, y, fill = "#fff") =>
  svg("circle", { cx: x, cy: y, r: 8, fill, stroke: COLOURS.navy, "stroke-width": 1.4 });

// The transfer triangle, with its tip at (x, y): this event's inputs are drawn elsewhere.
export const transferSymbol = (x, y, text) => [
  svg("path", { d: `M${x} ${y}l15 26h-30Z`, fill: "#fff", stroke: COLOURS.navy, "stroke-width": 1.4 }),
  label(x, y + 23, text, { "font-weight": 700, "font-size": text.length > 2 ? 9 : 12 }),
];

// A symbol by itself, for a key or a heading.
export function glyph(gate = "component", word = undefined) {
  const others = { component: () => circleSymbol(0, 19), transfer: () => transferSymbol(0, 6, word ?? "2") };
  return svg("svg", { class: "glyph", viewBox: "-23 -2 46 42", "font-family": FONT, "aria-hidden": true },
    others[gate]?.() ?? gateSymbol(gate, word, 0, 0));
}
