// The results of one node, as parts of a panel.
import { histogramChart, stateColour, statesChart } from "./charts.js";
import { html, table } from "./elements.js";

export const part = (title, ...children) => [html("h3", {}, title), ...children];

// The component of which a part, such as motor[2], is a copy.
export const withoutCopy = (name) => name.replace(/(\[(\d+|common|each of [\d,]+)\])+$/, "");

export function figureCards(node) {
  const card = (label, i) => html("div", {}, html("dt", {}, label), html("dd", {}, node.figures[i]));
  return html("dl", { class: "cards" }, ["Average", "Worst year", "Peak"].map(card));
}

function statesPart(node, axis) {
  const key = node.stateTable[0].slice(1).map((label, state) => {
    const style = `background:${stateColour(state, node.states.length)}`;
    return html("span", {}, html("i", { class: "swatch", style }), label);
  });
  return part("States", html("p", { class: "key" }, key), statesChart(node, axis), table(node.stateTable),
    html("p", {}, "Each row is just before any test of that instant."));
}

// `linked` is given a cell that holds one name, or the names of a cut set.
export function resultParts(node, axis, linked) {
  const named = ([head, ...rows]) => table([head, ...rows.map(([names, ...rest]) => [linked(names), ...rest])]);
  const yearly = node.years.split(" ").map((value, i) => [axis.years[i], value]);
  return [
    node.states && statesPart(node, axis),
    node.cutText && part("Cut sets", html("p", {}, node.cutText), node.cutSets && named(node.cutSets)),
    node.importance && part("Importance to the top event", named(node.importance)),
    part("Yearly table", table([["Year", "Average unavailability"], ...yearly], "yearly")),
    part("Histogram: share of the life at each level", histogramChart(node)),
  ];
}
