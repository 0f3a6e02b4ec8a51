// A form for any record, made from its field specs. A kind of value that is not known here is typed as text.
import { button, html } from "../drawing/elements.js";
import { is, itemsOf, mapping, textOf, valueAt } from "../core/draft.js";
import { faultNotes, faultsAt, faultsWithin, sentence, toneOf } from "../core/faults.js";
import { setStep, setValue, typed } from "../core/server.js";
import { releaseTyping, state } from "../core/state.js";
import { labelOf } from "../core/words.js";
import { monthsControl, namesControl, pairsControl, recordsControl, testsControl } from "./collections.js";
import { dropDown, removeButton, textInput } from "./inputs.js";

const UNITS = { y: "years", mo: "months", w: "weeks", d: "days", h: "hours" };

// The example or the default that a field's help gives.
function placeholderOf({ help = "" }) {
  const example = help.match(/such as (.+?)(?:[;,] |\.$)/)?.[1];
  return example ? `e.g. ${example}` : help.match(/\(([\w.]+)\)\.$/)?.[1];
}

// The steps that put typed text in a field's place.
export function stepsFor(spec, path, text) {
  const isList = is(spec, "ListOf", "Months") || Array.isArray(valueAt(path));
  return [setStep(path, isList ? itemsOf(text) : text.trim())];
}

export const halfStep = (path, half, text) => ({ action: "set_half", path, half: String(half), value: text.trim() || null });

export function textControl(spec, path, attributes = {}) {
  const lines = ["description", "dates"].includes(spec.key) ? 2 : 0;
  const commit = (text) => typed(path, stepsFor(spec, path, text));
  return textInput(textOf(valueAt(path)), commit, { placeholder: placeholderOf(spec), lines, ...attributes });
}

function pairControl(path, label) {
  const half = (word, i) => textInput(textOf(valueAt([...path, i])), (text) => typed([...path, word], [halfStep(path, i, text)]),
    { "aria-label": `${label}, ${word}`, placeholder: word });
  return html("div", { class: "pair" }, half("shortest", 0), "to", half("longest", 1));
}

function control(spec, path, label) {
  const [value, named] = [valueAt(path), { "aria-label": label }];
  if (is(spec, "Flag")) {
    const change = (event) => setValue(path, event.currentTarget.checked ? "true" : null);
    return html("input", { type: "checkbox", checked: /^true$/i.test(value), change, ...named });
  }
  if (is(spec, "Choice")) {
    const options = spec.options.map((option) => [option, option.replaceAll("_", " ")]);
    return dropDown(textOf(value), [["", "(default)"], ...options], (option) => setValue(path, option), named);
  }
  if (is(spec, "Months")) return monthsControl(path);
  if (spec.refers) return namesControl(spec, path, label);
  if (spec.key === "class") {
    return dropDown(textOf(value), [["", "(none)"], ...state.classes.map((name) => [name, name])], (name) => setValue(path, name), named);
  }
  // A long row of noughts is easily miscounted.
  const isLong = is(spec, "Number") && /^[\d.]+(e\+?\d+)?$/i.test(textOf(value)) && value >= 1e5 && value < 1e15;
  const echo = isLong && html("span", { class: "echo" }, Number(value).toLocaleString("en", { notation: "compact", compactDisplay: "long", maximumSignificantDigits: 4 }));
  return spec.pair ? pairControl(path, label) : [textControl(spec, path, named), echo];
}

// A number that lacks its unit is offered each, and none is guessed.
function unitButtons(fault) {
  const [, number, per] = fault.message.match(/^"(.*)" has no unit. Write .* (\/?)y\b/) ?? [];
  const choose = (unit) => {
    releaseTyping();
    setValue(fault.path, `${number} ${per}${unit}`);
  };
  const offer = ([unit, word]) => button("", () => choose(unit), per ? `per ${word.slice(0, -1)}` : word);
  return number && html("div", { class: "units" }, Object.entries(UNITS).map(offer));
}

export const row = (key, label, help, content, faults = []) =>
  html("div", { class: `field ${toneOf(faults)}`, "data-key": key, "data-help": help },
    html("label", { click: (event) => event.currentTarget.parentNode.querySelector("input, select, textarea")?.focus() }, label),
    html("div", { class: "control" }, content),
    html("p", { class: "help" }, help),
    faultNotes(faults), faults.slice(0, 1).map(unitButtons));

export const group = (key, label, help, ...children) =>
  html("fieldset", { "data-key": key, "data-help": help }, label && html("legend", {}, label), children);

// One key of a record: a row, or for a value with parts, a group of rows.
export function field(spec, around, label = labelOf(spec.key)) {
  const [path, help] = [[...around, spec.key], sentence(spec.help)];
  const parts = (...children) => group(spec.key, label, help, children, faultNotes(faultsAt(path)));
  if (is(spec, "Record")) return group(spec.key, label, help, recordFields(spec, path, ["description"]));
  if (is(spec, "MapOf")) return parts(spec.refers ? testsControl(spec, path) : pairsControl(spec, path));
  if (spec.item?.fields) return parts(recordsControl(spec, path));
  return row(spec.key, label, help, control(spec, path, label), faultsWithin(path));
}

// Keys that the record does not have: they came with the file, and can only be removed.
export const strayFields = (spec, path) =>
  [...mapping(valueAt(path))].filter(([key]) => !spec.fields.some((known) => known.key === key)).map(([key, value]) =>
    row(key, key, "", [html("span", { class: "stray" }, textOf(value)), removeButton(`Remove ${key}`, () => setValue([...path, key], null))],
      faultsWithin([...path, key])));

// A record's fields, without the keys in `rare` unless they are given.
export const recordFields = (spec, path, rare = []) => [
  spec.fields.filter(({ key }) => !rare.includes(key) || valueAt([...path, key]) != null).map((each) => field(each, path)),
  strayFields(spec, path),
  faultNotes(faultsAt(path)),
];

export const fieldsNamed = (spec, path, keys) =>
  keys.flatMap((key) => spec.fields.filter((each) => each.key === key)).map((each) => field(each, path));

const inView = new Map(); // for each form, the keys that were given when it was opened

// All the keys that a form has not placed itself. Those in use are shown, and the rest are folded away.
export function otherFields(spec, path, placed) {
  const others = spec.fields.filter(({ key }) => !placed.includes(key)).sort((a, b) => (a.key === "description") - (b.key === "description"));
  const given = others.map(({ key }) => key).filter((key) => valueAt([...path, key]) != null);
  if (inView.get(spec)?.visit !== state.visit) inView.set(spec, { visit: state.visit, keys: new Set() });
  const { keys } = inView.get(spec);
  if (!document.querySelector("details.more[open]")) for (const key of given) keys.add(key);
  const isShown = ({ key }) => keys.has(key) || (!document.querySelector("details.more[open]") && faultsWithin([...path, key]).length > 0);
  const folded = others.filter((each) => !isShown(each));
  return [
    others.filter(isShown).map((each) => field(each, path)),
    strayFields(spec, path),
    folded.length > 0 && html("details", { class: "more", "data-key": state.visit },
      html("summary", {}, "More settings", html("span", {}, folded.map(({ key }) => labelOf(key).toLowerCase()).join(", "))),
      folded.map((each) => field(each, path))),
  ];
}
