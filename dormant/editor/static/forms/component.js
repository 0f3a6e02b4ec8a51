// The form of a component: its life law, its age, and what each test finds.
import { button, html } from "../drawing/elements.js";
import { fieldOf, mapping, recordOf, valueAt } from "../core/draft.js";
import { faultNotes, faultsAt, sentence } from "../core/faults.js";
import { edit, setStep } from "../core/server.js";
import { state, update } from "../core/state.js";
import { labelOf, LAWS } from "../core/words.js";
import { chooseFromCatalog } from "./catalog.js";
import { testsControl } from "./collections.js";
import { field, fieldsNamed, group, otherFields, recordFields, row, textControl } from "./fields.js";
import { dropDown } from "./inputs.js";

export const READINGS = [["detection", "chance of finding"], ["coverage", "share always found"]];
const READING_HELP = "A chance of finding (detection) is hopeful for a partial test, since repeating it finds everything in the end. " +
  "A share that is always found (coverage) is the cautious reading.";
const readings = new Map(); // what was chosen for components that have no figure yet

export const readingOf = (name) =>
  READINGS.map(([key]) => key).find((key) => valueAt(["components", name, key]) != null) ?? readings.get(name) ?? "detection";

export function readingSteps(name, reading) {
  readings.set(name, reading);
  return [{ action: "set_reading", name, to: reading }];
}

async function pickLife(path) {
  const words = /^component_\d+$/.test(path[1]) ? "" : path[1].replace(/[_\d]+/g, " ").trim();
  const entry = await chooseFromCatalog(words);
  if (entry) edit("choose a life", ...otherLawsGone(path, "catalog"), setStep([...path, "catalog"], new Map([["name", entry.name]])));
}

const otherLawsGone = (path, law) => state.laws.filter((other) => other !== law).map((other) => setStep([...path, other], null));

function catalogFields(spec, path) {
  const here = [...path, "catalog"];
  const needsOwn = faultsAt(here).some((fault) => / gives no /.test(fault.message)) || mapping(valueAt(here)).size > 1;
  const name = textControl(fieldOf(spec, "name"), [...here, "name"], { "aria-label": "Catalog entry" });
  const source = state.figures.details?.name === path[1] && state.figures.details.source;
  return [
    row("catalog", "Entry", sentence(spec.help), [name, button("", () => pickLife(path), "Find…")], faultsAt([...here, "name"])),
    needsOwn && fieldsNamed(spec, here, ["scale", "shape"]),
    faultNotes(faultsAt(here)),
    source && html("p", { class: "hint" }, source),
  ];
}

function lawFields(spec, path, law) {
  if (law === "catalog") return catalogFields(spec, path);
  if (spec.fields) return recordFields(spec, [...path, law], ["description"]);
  return field(spec, path, law === "stages" ? "" : labelOf(law));
}

export function componentForm(name) {
  const [spec, path] = [recordOf("components"), ["components", name]];
  const given = state.laws.filter((law) => mapping(valueAt(path)).has(law));
  state.law = given[0] ?? state.law; // a law stays on screen while its field is empty
  const laws = given.length ? given : [state.law].filter(Boolean);
  const chooseLaw = async (law) => {
    if (law === "catalog") return pickLife(path).then(() => update());
    await edit("change the life law", ...otherLawsGone(path, law));
    update({ law });
  };
  const options = [...new Set([...Object.keys(LAWS), ...state.laws])].map((law) => [law, LAWS[law] ?? labelOf(law)]);
  const reading = readingOf(name);
  const isTested = valueAt([...path, reading]) != null || !(laws.includes("probability") || valueAt([...path, "revealed"]));
  const ages = laws.includes("probability") ? [] : [state.draft.has("start") && valueAt([...path, "age"]) == null ? "installed" : "age"];
  const chooseReading = (key) => edit("change the reading", ...readingSteps(name, key));
  return [
    group("life", "How it fails", "",
      row("law", "Life law", "How the component's chance of failing grows with time.",
        dropDown(laws.length === 1 ? laws[0] : "", [...(laws.length === 1 ? [] : [["", "Choose one…"]]), ...options], chooseLaw, { "aria-label": "Life law" })),
      laws.map((law) => lawFields(fieldOf(spec, law), path, law)),
      faultNotes(faultsAt(path).filter((fault) => !fault.isMissing || !laws.length)),
      fieldsNamed(spec, path, ages)),
    isTested && group("tests", "What each test finds", "",
      testsControl(fieldOf(spec, reading), [...path, reading]),
      faultNotes(faultsAt([...path, reading])),
      state.draft.has("tests") && row("reading", "Read these as", READING_HELP, dropDown(reading, READINGS, chooseReading, { "aria-label": "Read these as" }))),
    otherFields(spec, path, [...state.laws, ...ages, ...READINGS.map(([key]) => key).filter((key) => key === reading || valueAt([...path, key]) == null)]),
  ];
}
