// The form of an event: its gate and its inputs.
import { button, html } from "../drawing/elements.js";
import { glyph } from "../drawing/symbols.js";
import { gateOf, inputKeyOf, inputsOf, mapping, namesOf, recordOf, sectionOf, valueAt } from "../core/draft.js";
import { faultNotes, faultsAt, faultsWithin } from "../core/faults.js";
import { edit } from "../core/server.js";
import { state } from "../core/state.js";
import { GATES } from "../core/words.js";
import { addNode, showNode } from "../tree/commands.js";
import { chooser } from "./collections.js";
import { fieldsNamed, group, otherFields } from "./fields.js";
import { addButton, removeButton, toggleButton } from "./inputs.js";

const GATE_KEYS = { vote: ["atleast"], copies: ["copies", "atleast", "common_cause", "shared", "stagger"] };
const NAMES = { or: "Or", and: "And", vote: "Vote", copies: "Copies", not: "Not", xor: "Xor" };
const MOST_LISTED = 60;

function inputLine(input, name) {
  const unlink = () => edit(`take out ${input}`, { action: "move", name: input, parent: name, to: null });
  return html("li", {},
    sectionOf(input) ? button("link", () => showNode(input, name), input) : html("span", {}, input),
    html("span", { class: "figure" }, state.figures.values.get(input)),
    removeButton(`Take ${input} out of this event`, unlink));
}

export function eventForm(name) {
  const [spec, path] = [recordOf("events"), ["events", name]];
  const event = mapping(valueAt(path));
  const [gate, inputs] = [gateOf(event), inputsOf(event)];
  const choose = (other) => other === gate || edit("change the gate", { action: "set_gate", name, gate: other });
  const keys = GATE_KEYS[gate] ?? [];
  const foreign = ["or", "and", "not", "xor", "of", ...GATE_KEYS.copies].filter((key) => !event.has(key));
  const free = namesOf("events", "components").filter((other) => other !== name && !inputs.includes(other));
  return [
    group("gate", "Gate", "",
      html("div", { class: "gates" }, Object.keys(GATES).map((each) =>
        toggleButton(each === gate, () => choose(each), `${NAMES[each]} gate`, glyph(each, each === "copies" ? "×n" : undefined), NAMES[each]))),
      html("p", { class: "hint" }, GATES[gate]),
      fieldsNamed(spec, path, keys),
      faultNotes(faultsAt(path))),
    group("inputs", "Inputs", "",
      html("ul", { class: "inputs" }, inputs.slice(0, MOST_LISTED).map((input) => inputLine(input, name))),
      inputs.length > MOST_LISTED && html("p", { class: "hint" }, `And ${inputs.length - MOST_LISTED} more.`),
      faultNotes(faultsWithin([...path, inputKeyOf(event)])),
      html("div", { class: "adders" },
        addButton("Component", () => addNode("components")),
        addButton("Event", () => addNode("events")),
        free.length > 0 && chooser("", "Use an existing one…", free, (input) => edit(`use ${input}`, { action: "move", name: input, to: name }), "Use an existing one"))),
    otherFields(spec, path, [inputKeyOf(event), ...keys, ...foreign]),
  ];
}
