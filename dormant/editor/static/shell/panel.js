// The panel at the side: the form and the results of what is selected, or else the whole plan.
import { curveChart } from "../drawing/charts.js";
import { figureCards, resultParts, withoutCopy } from "../drawing/details.js";
import { button, html } from "../drawing/elements.js";
import { glyph } from "../drawing/symbols.js";
import { gateOf, mapping, sectionOf, valueAt } from "../core/draft.js";
import { allFaults, faultsWithin, sentence, toneOf } from "../core/faults.js";
import { edit, wantedNode } from "../core/server.js";
import { finishTyping, goTo, select, state, update } from "../core/state.js";
import { labelOf } from "../core/words.js";
import { componentForm } from "../forms/component.js";
import { eventForm } from "../forms/event.js";
import { textInput, toggleButton } from "../forms/inputs.js";
import { testForm } from "../forms/pages.js";
import { showNode } from "../tree/commands.js";
import { view } from "../tree/nodes.js";
import { stepList } from "../tree/page.js";
import { pageOf } from "./header.js";
import { written } from "./studies.js";

const FORMS = { components: componentForm, events: eventForm, tests: testForm };
const MOST_LISTED = 50;

const wantedDetails = () => (state.figures.details?.name === wantedNode() ? state.figures.details : null);

function link(text) {
  const name = [text, withoutCopy(text)].find(sectionOf);
  return name ? button("link", () => showNode(name), text) : text;
}
const linked = (text) => (sectionOf(text) ? [link(text)] : text.split(", ").flatMap((name) => [", ", link(name)]).slice(1));

function goToFault({ path }) {
  const [section, name] = path;
  if (section === "tests" && name) {
    goTo("tests");
    select({ section, name });
  } else if (FORMS[section] && name) showNode(name);
  else goTo(pageOf(path));
  update({ panel: "inputs" });
  document.querySelector(".field:is(.wrong, .missing) :is(input, select)")?.focus();
}

function faultLine(fault) {
  const [section, name, ...keys] = fault.path.map(String);
  const place = FORMS[section] && name ? [name, ...keys] : [section, name, ...keys].filter(Boolean).map(labelOf);
  return button(`todo ${toneOf([fault])}`, () => goToFault(fault), html("b", {}, place.join(" › ") || "The model"), sentence(fault.message));
}

function planPanel() {
  const [faults, steps, { plan, warnings }] = [allFaults(), stepList(), state.figures];
  return html("div", { class: "body plan", "data-key": "plan" },
    steps && [html("h2", {}, "Steps to a plan"), steps],
    faults.length > 0 && [
      html("h2", {}, "To finish"),
      faults.slice(0, MOST_LISTED).map(faultLine),
      faults.length > MOST_LISTED && html("p", { class: "hint" }, `And ${faults.length - MOST_LISTED} more.`),
    ],
    !faults.length && plan && html("div", { class: "live" },
      html("h2", {}, "The plan as it stands"),
      liveFigures(),
      warnings.map((warning) => html("p", { class: "aside warning" }, warning)),
      written(plan.html)));
}

function nameField({ section, name }) {
  const keydown = (event) => {
    if (event.key !== "Enter") return;
    finishTyping();
    const next = section === "events" ? view.frame : document.querySelector("#panel .form :is(input, select)");
    next?.focus();
  };
  const rename = (to) => edit(`rename ${name}`, { action: "rename", section, name, to });
  return textInput(name, rename, { waits: true, class: "name", "aria-label": "Name", title: "Renaming follows every use of the name", keydown });
}

// The figures and the curve keep their room while they are missing, so that the form does not jump.
function liveFigures() {
  const [name, details] = [wantedNode(), wantedDetails()];
  if (details) return html("div", { class: "glance live" }, figureCards(details), curveChart(details, details.axis, 128));
  const isAsked = state.figures.node === name;
  const reason = faultsWithin([sectionOf(name), name]).length ? "it is filled in" : "all that it depends on is filled in";
  return html("div", { class: "glance empty" }, isAsked && `The unavailability of ${name} appears here as soon as ${reason}.`);
}

function entryPanel(selected) {
  const { section, name } = selected;
  const details = wantedDetails();
  const isNode = section !== "tests";
  const showsResults = isNode && state.panel === "results";
  const tab = (key, text) => toggleButton(state.panel === key, () => update({ panel: key }), text, text);
  const results = () => (details ? [details.note && html("p", {}, details.note), resultParts(details, details.axis, linked)] : []);
  return [
    html("div", { class: "title" },
      isNode && glyph(section === "events" ? gateOf(mapping(valueAt([section, name]))) : "component"),
      nameField(selected),
      isNode && html("div", { class: "tabs" }, tab("inputs", "Edit"), tab("results", "Results")),
      html("button", { class: "remove", "aria-label": "Show the whole plan", title: "Show the whole plan", click: () => select(null) }, "×")),
    html("div", { class: "body", "data-key": state.visit },
      !isNode && html("p", { class: "caption" }, `Unavailability of ${wantedNode() ?? "the top event"}`),
      liveFigures(),
      html("div", { class: showsResults ? "results live" : "form", "data-key": String(showsResults) }, showsResults ? results() : FORMS[section](name))),
    !showsResults && html("p", { class: "helper", "data-key": "helper" }, state.help || "Click in a field to read what it means."),
  ];
}

export const panel = () => (state.selected ? entryPanel(state.selected) : planPanel());
