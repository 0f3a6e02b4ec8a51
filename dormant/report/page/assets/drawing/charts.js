// The small charts of one node. An `axis` has the `life`, and the year of its `start` if it has one.
import { svg } from "./elements.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP] = [420, 172, 50, 16, 8];

function unpacked(text) {
  const bytes = new DataView(Uint8Array.from(atob(text), (char) => char.charCodeAt(0)).buffer);
  return Array.from({ length: bytes.byteLength / 2 }, (_, i) => bytes.getUint16(2 * i, true) / 65535);
}

function ticks(high) {
  const power = 10 ** Math.floor(Math.log10(high / 5));
  const step = power * [1, 2, 5, 10].find((factor) => high / (factor * power) <= 5.001);
  return Array.from({ length: Math.floor(high / step + 1e-6) + 1 }, (_, i) => Number((i * step).toPrecision(3)));
}

const tickText = (value) => (value && value < 1e-3 ? value.toExponential() : String(value));

// Axes from 0, with whatever `draw` makes of the two scales.
function chart({ right, high, across, label, start = 0, height = HEIGHT, text = tickText }, draw) {
  const floor = height - (across ? 36 : 20);
  const step = ticks(right)[1];
  const first = Math.ceil(start / step - 1e-9) * step - start;
  const marks = ticks(right).map((value) => value + first).filter((value) => value <= right * 1.0001);
  const markText = (value) => tickText(Number((start + value).toPrecision(9)));
  const x = (value) => +(LEFT + (value / right) * (WIDTH - LEFT - RIGHT)).toFixed(2);
  const y = (value) => +(floor - (value / high) * (floor - TOP)).toFixed(2);
  const note = (left, top, anchor, words) => svg("text", { x: left, y: top, "text-anchor": anchor }, words);
  return svg(
    "svg",
    { class: "chart", viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": label },
    ticks(high).map((value) => [
      svg("line", { class: "rule", x1: x(0), x2: x(right), y1: y(value), y2: y(value) }),
      note(LEFT - 6, y(value) + 4, "end", text(value)),
    ]),
    marks.map((value) => note(x(value), y(0) + 15, "middle", markText(value))),
    across && note(x(right / 2), height - 4, "middle", across),
    draw(x, y),
  );
}

const overLife = ({ life, start }, high, label) =>
  ({ right: life, start, high, across: start ? "" : "Years from the start", label });

export function curveChart(node, axis, height = HEIGHT) {
  const shares = unpacked(node.curve);
  return chart({ ...overLife(axis, 1.05 * node.top || 1, "Unavailability over the life"), height }, (x, y) => {
    const time = (i) => (axis.life * (Math.floor(i / 2) + 0.5)) / (shares.length / 2);
    const points = shares.map((share, i) => `${x(time(i))},${y(share * node.top)}`).join(" ");
    return [
      svg("polyline", { class: "curve", points }),
      svg("line", { class: "mean", x1: x(0), x2: x(axis.life), y1: y(node.value), y2: y(node.value) }),
    ];
  });
}

export function histogramChart(node) {
  const shares = unpacked(node.histogram).map((share) => 100 * share);
  const right = node.top || 1;
  const band = right / shares.length;
  const axes = { right, high: 1.05 * Math.max(...shares), across: "Unavailability", label: "Histogram" };
  return chart({ ...axes, text: (value) => `${value}%` }, (x, y) =>
    shares.map((share, i) =>
      svg("rect", { x: x(i * band), y: y(share), width: x(band) - x(0) - 1, height: y(0) - y(share) })),
  );
}

export const stateColour = (state, count) =>
  state === count - 1 ? "#b3261e" : `hsl(198 60% ${92 - (58 * state) / Math.max(count - 2, 1)}%)`;

// Stacked, with the failed state at the bottom.
export function statesChart(node, axis) {
  const layers = node.states.map(unpacked);
  const last = layers[0].length - 1;
  return chart(overLife(axis, 1, "Probability of each state"), (x, y) =>
    layers.map((_, state) => {
      const height = (i) => layers.slice(state).reduce((sum, layer) => sum + layer[i], 0);
      const edge = layers[0].map((_, i) => `${x((axis.life * i) / last)},${y(height(i))}`);
      const points = [`${x(0)},${y(0)}`, ...edge, `${x(axis.life)},${y(0)}`].join(" ");
      return svg("polygon", { points, fill: stateColour(state, layers.length) });
    }),
  );
}
