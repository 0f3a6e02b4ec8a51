// What surrounds the tree: its tools, its search, and the steps that a new model still needs.
import { button, html } from "../drawing/elements.js";
import { menuBelow } from "../core/dialogs.js";
import { entries, mapping, namesOf } from "../core/draft.js";
import { allFaults, faultsWithin } from "../core/faults.js";
import { goTo, state, update } from "../core/state.js";
import { textInput } from "../forms/inputs.js";
import { addNode, addTest, commandMenu, commands, showNode } from "./commands.js";
import { view } from "./nodes.js";

const MOST_FOUND = 12;

export const commandButton = ({ label, keys, run, isOff }, text = label) =>
  html("button", { type: "button", title: keys && `${label} (${keys})`, disabled: Boolean(isOff), click: () => run() }, text);

function search() {
  const wanted = (state.find ?? "").trim().toLowerCase();
  const found = wanted ? namesOf("events", "components").filter((name) => name.toLowerCase().includes(wanted)) : [];
  found.sort((a, b) => a.length - b.length);
  const go = (name) => {
    view.frame.focus();
    update({ find: "" });
    showNode(name);
  };
  const keydown = (event) => event.key === "Enter" && found.length > 0 && go(found[0]);
  return html("div", { class: "find" },
    textInput(state.find ?? "", (find) => update({ find }), { id: "find", type: "search", placeholder: "Find (Ctrl+F)", "aria-label": "Find an event or component", keydown }),
    wanted && html("div", { class: "offers" },
      found.slice(0, MOST_FOUND).map((name) => button("", () => go(name), name)),
      found.length > MOST_FOUND && html("p", {}, `And ${found.length - MOST_FOUND} more.`),
      !found.length && html("p", {}, "No name matches.")));
}

export function treeTools() {
  const all = commands();
  return [
    commandButton(all.component, "+ Component"), commandButton(all.event, "+ Event"),
    commandButton(all.duplicate), commandButton(all.remove),
    button("", (event) => menuBelow(event, commandMenu()), "More ▾"),
    html("span", { class: "gap" }),
    search(),
  ];
}

function firstSteps() {
  const has = (section, ...keys) => [...entries(section).values()].some((entry) => keys.some((key) => mapping(entry).has(key)));
  const isSound = (section) => entries(section).size > 0 && !faultsWithin([section]).length;
  const firstFaulty = () => showNode(faultsWithin(["components"])[0]?.path[1] ?? namesOf("components")[0]);
  const hasAim = [...entries("objective").keys()].some((key) => /^(failure_cost|class|max_)/.test(key));
  return [
    ["Add the components that can fail", entries("components").size > 0, () => addNode("components")],
    ["Give each a life law", isSound("components"), firstFaulty],
    ["Add a test, with its cost and interval", isSound("tests"), () => (goTo("tests"), entries("tests").size || addTest())],
    ["Say what each test finds", has("components", "detection", "coverage"), () => goTo("finds")],
    ["Give a cost of failure, or a limit", hasAim, () => goTo("objective")],
    ["Give a test a range to search", has("tests", "search", "choices", "reschedule"), () => goTo("tests")],
  ];
}

export function nextStep() {
  const [text, , run] = firstSteps().find(([, isDone]) => !isDone) ?? [];
  return text && button("link next", () => run(), `Next: ${text[0].toLowerCase()}${text.slice(1)}`);
}

// The steps, while a model still lacks something that optimising needs.
export function stepList() {
  const steps = firstSteps();
  const next = steps.findIndex(([, isDone]) => !isDone);
  if (next < 0) return null;
  return html("ol", { class: "steps" }, steps.map(([text, isDone, run], i) =>
    html("li", { class: isDone ? "done" : i === next && "next" }, button("link", () => run(), text))));
}

export function treeExtras() {
  const zoom = (factor, label, text) => html("button", { "aria-label": label, title: label, click: () => view.zoom(view.scale * factor) }, text);
  const isBlank = !entries("components").size && entries("events").size < 2;
  return [
    isBlank && html("div", { class: "welcome" },
      html("p", {}, "This box is the failure that you want to avoid. Under it go the things that can cause it."),
      button("primary", () => addNode("components"), "Add the first component"),
      html("p", { class: "hint" }, "Or ", button("link", () => goTo("components"), "paste a parts list"), " from a spreadsheet.")),
    state.figures.leading.length > 0 && !allFaults().length && html("p", { class: "key" }, html("span", {}, html("i", { class: "swatch leading" }), "gives 5% or more of the top")),
    html("div", { class: "zoom" },
      button("", () => view.openAll(), "Unfold all"), button("", () => view.closeAll(), "Fold all"),
      zoom(1 / 1.2, "Zoom out", "−"), zoom(1.2, "Zoom in", "+"),
      button("", () => view.fit(undefined, view.frame.clientHeight - 44), "Fit")),
  ];
}
