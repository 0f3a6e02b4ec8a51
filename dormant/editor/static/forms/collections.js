// The controls for values that hold several things: names, months, a figure for each test, and tables.
import { button, html } from "../drawing/elements.js";
import { is, list, mapping, namesOf, textOf, valueAt } from "../core/draft.js";
import { faultNotes, faultsWithin } from "../core/faults.js";
import { edit, setStep, setValue } from "../core/server.js";
import { goTo, releaseTyping, state, update } from "../core/state.js";
import { labelOf } from "../core/words.js";
import { withUnit } from "../grid/columns.js";
import { cellsOf } from "../grid/paste.js";
import { row, textControl } from "./fields.js";
import { addButton, dropDown, removeButton, textInput, toggleButton } from "./inputs.js";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

// A list of names to choose from. A long one is filled only when it is about to be used.
export function chooser(value, prompt, names, commit, label) {
  const key = `${state.visit} ${label}`;
  const isFilled = names.length <= 100 || state.choosing === key;
  const fill = () => isFilled || update({ choosing: key });
  const options = [["", prompt], ...(isFilled ? names.map((name) => [name, name]) : [])];
  return dropDown(value, options, commit, { "aria-label": label, focus: fill, pointerdown: fill });
}

export function namesControl(spec, path, label) {
  const sections = spec.refers === "tests" ? ["tests"] : { renews: ["components"], gates: ["events"] }[spec.key] ?? ["events", "components"];
  const known = namesOf(...sections);
  if (!is(spec, "ListOf")) return chooser(textOf(valueAt(path)), "Choose…", known, (name) => setValue(path, name), label);
  const names = list(valueAt(path)).map(textOf);
  const set = (others) => setValue(path, others.length ? others : null);
  const free = known.filter((name) => !names.includes(name) && !(sections[0] === path[0] && name === path[1]));
  return html("div", { class: "chips" },
    names.map((name) => html("span", { class: "chip" }, name, removeButton(`Remove ${name}`, () => set(names.filter((other) => other !== name))))),
    chooser("", "Add…", free, (name) => set([...names, name]), label));
}

// The months in a name, a number or a span such as Apr-Nov, counted from 0. What is none of those gives -1.
function monthsIn(text) {
  const numberOf = (word) => MONTHS.findIndex((month, i) => word === String(i + 1) || new RegExp(`^${month}[a-z]*$`, "i").test(word));
  const [first, last = first] = text.trim().split(/\s*-\s*/).map(numberOf);
  return first < 0 || last < 0 ? [-1] : Array.from({ length: ((last - first + 12) % 12) + 1 }, (_, i) => (first + i) % 12);
}

export function monthsControl(path) {
  const given = list(valueAt(path)).map(textOf).flatMap(monthsIn);
  if (given.includes(-1)) state.typedMonths = state.visit;
  if (state.typedMonths === state.visit) return textControl({ kinds: ["Months"] }, path, { "aria-label": "Months" });
  const isOn = (i) => given.includes(i);
  const flip = (month) => edit("change months", { action: "flip_month", path, month });
  return html("div", { class: "months" }, MONTHS.map((month, i) => toggleButton(isOn(i), () => flip(month), month, month)));
}

// A row for each test of the model, and for any other name that is given.
export function testsControl(spec, path) {
  const tests = [...new Set([...namesOf("tests"), ...mapping(valueAt(path)).keys()])];
  if (!tests.length) return html("p", { class: "hint" }, "There are no tests yet. ", button("link", () => goTo("tests"), "Add one"), ".");
  const placeholder = is(spec.value, "Duration") ? "e.g. 2 d" : "0 to 1";
  return tests.map((test) => row(test, test, `${labelOf(spec.key)}: ${spec.help}`,
    textControl(spec.value, [...path, test], { "aria-label": `${labelOf(spec.key)} of ${test}`, placeholder }), faultsWithin([...path, test])));
}

// Values under keys that the user writes, such as a flow for each return period.
export function pairsControl(spec, path) {
  const keys = [...mapping(valueAt(path)).keys()];
  const [keyWord, valueWord] = spec.key === "return_periods" ? ["period (y)", "flow"] : ["from", "to"];
  const keyOf = (text) => withUnit(text.trim(), spec.key === "return_periods" ? "y" : "");
  const paste = (event) => {
    const rows = cellsOf(event.clipboardData.getData("text/plain"));
    if (!rows.every((cells) => cells.length === 2)) return;
    event.preventDefault();
    releaseTyping();
    edit("paste", ...rows.map(([key, value]) => setStep([...path, keyOf(key)], value)));
  };
  const line = (key, i) => {
    const rekey = (text) => edit(`change ${spec.key}`, { action: "rename_key", path, name: key ?? null, to: keyOf(text) });
    const value = textInput(textOf(valueAt([...path, key])), (text) => edit(`change ${spec.key}`, { action: "set_nth", path, position: String(i), value: text.trim() || null }),
      { "aria-label": `${labelOf(spec.key)}, value ${i + 1}`, placeholder: valueWord });
    return html("div", { class: "line", "data-key": i },
      textInput(key ?? "", rekey, { waits: true, paste, "aria-label": `${labelOf(spec.key)}, key ${i + 1}`, placeholder: keyWord }),
      value,
      key !== undefined && [removeButton(`Remove ${key}`, () => setValue([...path, key], null), true), faultNotes(faultsWithin([...path, key]))]);
  };
  return [...keys, undefined].map(line);
}

// A list of small records, such as stages, with a line for each.
export function recordsControl(spec, path) {
  const items = list(valueAt(path));
  const columns = spec.item.fields.filter(({ key }) => key !== "description");
  const line = (_, i) => html("div", { class: "line", "data-key": i },
    columns.map((column) => textControl(column, [...path, i, column.key], { "aria-label": `${labelOf(column.key)} ${i + 1}`, placeholder: column.key })),
    removeButton(`Remove line ${i + 1}`, () => setValue([...path, i], null)),
    faultNotes(faultsWithin([...path, i])));
  return [items.map(line), addButton("Add a line", () => setValue([...path, items.length], new Map()))];
}
