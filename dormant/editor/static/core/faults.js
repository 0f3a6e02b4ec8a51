// The model's faults, each at the field that it concerns.
import { html } from "../drawing/elements.js";
import { state } from "./state.js";

let known = { sources: [] };

// The fault of a record that lacks a key belongs at that key's field.
function placed(fault) {
  const key = fault.message.match(/^"(\w+)" is missing/)?.[1];
  const isMissing = /is missing|has no (life law|unit)|the list has 0 items|there are no seasons/.test(fault.message);
  return { ...fault, isMissing, path: key ? [...fault.path, key] : fault.path };
}

function index() {
  const sources = [state.faults, state.figures.revision === state.revision ? state.figures.faults : null];
  if (sources.every((source, i) => source === known.sources[i])) return known;
  known = { sources, all: sources.flatMap((faults) => faults ?? []).map(placed), within: new Map() };
  for (const fault of known.all) {
    for (let length = 0; length <= fault.path.length; length++) {
      const key = fault.path.slice(0, length).join("\n");
      if (!known.within.has(key)) known.within.set(key, []);
      known.within.get(key).push(fault);
    }
  }
  return known;
}

export const allFaults = () => index().all;
export const faultsWithin = (path) => index().within.get(path.join("\n")) ?? [];
export const faultsAt = (path) => faultsWithin(path).filter((fault) => fault.path.length === path.length);

export const sentence = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const toneOf = (faults) => (faults.length ? (faults.every((fault) => fault.isMissing) ? "missing" : "wrong") : "");

export const faultNotes = (faults) =>
  faults.slice(0, 5).map((fault) => html("p", { class: `fault ${toneOf([fault])}` }, sentence(fault.message)));
