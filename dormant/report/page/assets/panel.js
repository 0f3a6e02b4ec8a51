// The details of the chosen node, beside the page.
const panel = document.getElementById("panel");
const MOST_LINKS = 40;
let opener = null;

const part = (title, ...children) => [html("h3", {}, title), ...children];

function links(list) {
  const rest = list.length > MOST_LINKS && `and ${list.length - MOST_LINKS} more`;
  return html("div", { class: "links" }, list.slice(0, MOST_LINKS).map((node) => link(node.name)), rest);
}

const cutSets = ([head, ...rows]) => table([head, ...rows.map(([names, ...rest]) => [linked(names), ...rest])]);

function states(node) {
  const key = node.stateTable[0].slice(1).map((label, state) => {
    const style = `background:${stateColour(state, node.states.length)}`;
    return html("span", {}, html("i", { class: "swatch", style }), label);
  });
  return part("States", html("p", { class: "key" }, key), statesChart(node), table(node.stateTable),
    html("p", {}, "Each row is just before any test of that instant."));
}

function showDetails(node) {
  const yearly = node.years.split(" ").map((value, i) => [data.years[i], value]);
  const card = (label, i) => html("div", {}, html("dt", {}, label), html("dd", {}, node.figures[i]));
  if (!panel.contains(document.activeElement)) opener = document.activeElement;
  panel.replaceChildren();
  filled(panel, {}, [
    html("div", { class: "title" }, glyph(node.gate), html("h2", {}, node.name), button("close", hideDetails, "Close")),
    html("dl", { class: "cards" }, ["Average", "Worst year", "Peak"].map(card)),
    node.note && html("p", {}, node.note),
    part("Unavailability, with its average dashed", curveChart(node)),
    node.states && states(node),
    part("Histogram: share of the life at each level", histogramChart(node)),
    part("Cut sets", html("p", {}, node.cutText), node.cutSets && cutSets(node.cutSets)),
    node.importance && part("Importance", table(node.importance)),
    part("Yearly table", table([["Year", "Average unavailability"], ...yearly], "yearly")),
    part("In the model", node.facts.map(([label, text]) => html("p", {}, html("b", {}, `${label} `), text))),
    node.inputs.length > 0 && part("Inputs", links(node.inputs)),
    node.parents.length > 0 && part("Input to", links(node.parents)),
  ]);
  panel.hidden = false;
  panel.scrollTop = 0;
  panel.focus({ preventScroll: true });
}

function hideDetails() {
  panel.hidden = true;
  mark(null);
  opener?.focus({ preventScroll: true });
}

document.addEventListener("keydown", (event) => event.key === "Escape" && hideDetails());
