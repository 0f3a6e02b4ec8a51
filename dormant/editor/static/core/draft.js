// Reading the draft. It may be half built, so nothing in it can be taken for granted.
import { state } from "./state.js";

export const mapping = (value) => (value instanceof Map ? value : new Map());
export const list = (value) => (Array.isArray(value) ? value : value == null ? [] : [value]);
export const valueAt = (path) =>
  path.reduce((around, step) => (Array.isArray(around) ? around[step] : mapping(around).get(step)), state.draft);
export const entries = (section) => mapping(state.draft.get(section));
export const namesOf = (...sections) => sections.flatMap((section) => [...entries(section).keys()]);
export const sectionOf = (name) => ["events", "components"].find((section) => entries(section).has(name));

// Any value as one line of text.
export function textOf(value) {
  if (value instanceof Map) return [...value].map(([key, item]) => `${key}: ${textOf(item)}`).join(", ");
  return Array.isArray(value) ? value.map(textOf).join(", ") : value ?? "";
}

// A comma parts items only before a space, so that 1,5 stays one number.
export function itemsOf(text) {
  const items = text.split(/[;\n]|,\s|,$/).map((item) => item.trim()).filter(Boolean);
  return items.length ? items : null;
}

export function gateOf(event) {
  if (event.has("copies")) return "copies";
  return ["or", "and", "not", "xor"].find((key) => event.has(key)) ?? (event.has("of") || event.has("atleast") ? "vote" : "or");
}

export const inputKeyOf = (event) => (["copies", "vote"].includes(gateOf(event)) ? "of" : gateOf(event));
export const inputsOf = (event) => list(event.get(inputKeyOf(event))).filter((name) => typeof name === "string");

// A function of the draft, worked out once for each draft.
export function perDraft(compute) {
  let [draft, found] = [null, null];
  return () => (draft === state.draft ? found : ((draft = state.draft), (found = compute())));
}

const parents = perDraft(() => {
  const found = new Map();
  for (const [name, event] of entries("events")) {
    for (const input of inputsOf(mapping(event))) found.set(input, [...(found.get(input) ?? []), name]);
  }
  return found;
});
export const parentsOf = (name) => parents().get(name) ?? [];

// The spec of a section's entries, and of one of a record's keys.
export const fieldOf = (record, key) => record.fields.find((field) => field.key === key);
export const recordOf = (section) => fieldOf(state.form, section).value ?? fieldOf(state.form, section);
export const is = (spec, ...kinds) => kinds.some((kind) => spec.kinds.includes(kind));
