// The columns of the grids, from the field specs.
//
// A column has an `id` and a `label`; `path(name)`, `text(name)` and `steps(name, text)` for a row;
// and may have `help`, a `unit`, `options`, and `waits` if it takes its text only on Enter.
import { entries, is, itemsOf, mapping, namesOf, parentsOf, recordOf, textOf, valueAt } from "../core/draft.js";
import { sentence } from "../core/faults.js";
import { state } from "../core/state.js";
import { labelOf } from "../core/words.js";
import { READINGS, readingOf, readingSteps } from "../forms/component.js";
import { halfStep, stepsFor } from "../forms/fields.js";

const USUAL = {
  components: ["rate", "weibull.scale", "weibull.shape", "catalog.name"],
  tests: ["cost", "interval", "search.0", "search.1"],
};
const SHORT = { "catalog.name": "Catalog entry", "reschedule.0": "Shortest gap", "reschedule.1": "Longest gap", "search.0": "Search from", "search.1": "Search to", "required.every": "Required every", "required.source": "Rule" };
export const added = { components: new Set(), tests: new Set() }; // columns that stay, used or not

// A heading gives the unit of a bare number, as it does in a workbook.
function unitOf(spec) {
  return is(spec, "Rate") ? "/y" : is(spec, "Duration", "Interval") && !is(spec, "Time") ? "y" : "";
}

export const withUnit = (text, unit) => (unit && /^[\d.,]+(e[+-]?\d+)?$/i.test(text.trim()) ? `${text.trim()} ${unit}` : text);

function column(section, spec, keys, label) {
  const [id, path, unit] = [keys.join("."), (name) => [section, name, ...keys], unitOf(spec)];
  const isHalf = typeof keys.at(-1) === "number";
  return {
    id, path, unit,
    label: SHORT[id] ?? label,
    help: sentence(spec.help),
    isWide: is(spec, "Text", "ListOf", "Months"),
    text: (name) => textOf(valueAt(path(name))),
    steps: (name, text) => (isHalf ? [halfStep(path(name).slice(0, -1), keys.at(-1), withUnit(text, unit))] : stepsFor(spec, path(name), withUnit(text, unit))),
  };
}

// A column for each key that holds one value, or a list of such.
function columnsWithin(section, spec, keys = []) {
  return spec.fields.flatMap((field) => {
    const here = [...keys, field.key];
    const label = sentence(here.map(labelOf).join(" ").toLowerCase());
    if (field.fields) return columnsWithin(section, field, here).filter(({ id }) => !id.endsWith(".description"));
    if (field.pair) return ["from", "to"].map((word, i) => column(section, { ...field.item, help: field.help }, [...here, i], `${label} ${word}`));
    return is(field, "MapOf") || field.item?.fields ? [] : [column(section, field, here, label)];
  });
}

export function nameColumn(section) {
  return {
    id: "name", label: "Name", waits: true, isWide: true, help: "Renaming follows every use of the name.",
    path: (name) => [section, name],
    text: (name) => name,
    steps: (name, to) => [{ action: "rename", section, name, to }],
  };
}

const parentColumn = {
  id: "parents", label: "Input to", waits: true, isWide: true,
  help: "The events that it is an input to. A new name makes a new OR event. With none, the component is not counted.",
  text: (name) => parentsOf(name).join(", "),
  steps: (name, text) => [{ action: "set_parents", name, parents: entries("events").has(text.trim()) ? [text.trim()] : itemsOf(text) ?? [] }],
};

// All the columns that a section can have, and those that it shows.
export function sectionColumns(section) {
  const fixed = [nameColumn(section), ...(section === "components" ? [parentColumn] : [])];
  const all = columnsWithin(section, recordOf(section)).sort((a, b) => (a.id === "description") - (b.id === "description"));
  const names = namesOf(section);
  for (const { id, text } of all) if (!added[section].has(id) && names.some(text)) added[section].add(id);
  const usual = [...USUAL[section], ...(section === "components" ? [state.draft.has("start") ? "installed" : "age"] : [])];
  const rank = ({ id }) => (usual.includes(id) ? usual.indexOf(id) : usual.length);
  const shown = all.filter(({ id }) => usual.includes(id) || added[section].has(id)).sort((a, b) => rank(a) - rank(b));
  return { all: [...fixed, ...all], shown: [...fixed, ...shown] };
}

// Each test against each component.
export function findingColumns() {
  const reading = {
    id: "reading", label: "Read as", options: READINGS, isWide: true,
    help: "A chance of finding (detection) is hopeful for a partial test. A share that is always found (coverage) is the cautious reading.",
    text: readingOf,
    steps: (name, text) => (text ? readingSteps(name, READINGS.find((words) => words.includes(text.toLowerCase()))?.[0] ?? text) : []),
  };
  const tests = namesOf("tests").map((test) => {
    const path = (name) => ["components", name, readingOf(name), test];
    return {
      id: `test ${test}`, label: test, path, isShare: true,
      help: `What ${test} finds of this component's failures: from 0 to 1, or a percentage. Blank is nothing.`,
      text: (name) => textOf(valueAt(path(name))),
      steps: (name, text) => stepsFor({ kinds: [] }, path(name), text),
      isUnused: (name) => ["probability", "revealed"].some((key) => mapping(valueAt(["components", name])).has(key)),
    };
  });
  const all = [nameColumn("components"), ...tests, reading];
  return { all, shown: all };
}
