// The first screen: a blank model, a file, or an example.
import { button, html } from "../drawing/elements.js";
import { glyph } from "../drawing/symbols.js";
import { ask } from "../core/server.js";
import { goTo, state, update } from "../core/state.js";
import { count } from "../core/words.js";
import { chooseImport, openModel } from "./files.js";

const ABOUT = {
  dam: "An old dam, with dates, rules, floods and a budget.",
  gate: "One new gate and its hoist, in detail.",
  spillway: "Four gates on one power supply, with floods.",
  hoist: "Perfect tests, and repair as new.",
  valves: "Two shutdown valves with a common cause.",
  kinds: "One component of every kind.",
  tainter: "Constant failure rates, and a single test.",
};

const choice = (kind, run, title, text, ...more) => button(`choice ${kind}`, run, more, html("b", {}, title), html("span", {}, text));

function example([name, title, components, tests]) {
  const about = `${ABOUT[name] ?? ""} ${count(components, "component")}, ${count(tests, "test")}.`;
  return choice("", () => openModel("open", { example: name }), title, about);
}

export function startPage() {
  if (!state.examples) ask("examples").then(update);
  state.examples ??= [];
  return html("div", { class: "start" },
    html("h1", {}, "How often should it be tested?"),
    html("p", { class: "lead" }, "Draw how your equipment can fail, say what each test finds and costs, and see the risk as you type."),
    html("div", { class: "choices main" },
      choice("primary", () => openModel("open", {}), "Start a blank model", "You are led through it step by step.", glyph("or")),
      choice("", chooseImport, "Import a file", "A workbook, a parts list, YAML, JSON or Open-PSA.", glyph("transfer", "↑"))),
    html("h2", {}, "Or begin from an example"),
    html("div", { class: "choices" }, state.examples.map(example)),
    state.isOpen && html("p", {}, button("link", () => goTo("tree"), `Back to ${state.file.name}`)));
}
