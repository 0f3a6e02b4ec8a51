// The forms of a test, of the model with its objective, and of the floods.
import { button, html } from "../drawing/elements.js";
import { entries, fieldOf, gateOf, mapping, recordOf, valueAt } from "../core/draft.js";
import { faultNotes, faultsAt } from "../core/faults.js";
import { edit, setStep, setValue } from "../core/server.js";
import { state } from "../core/state.js";
import { fieldsNamed, group, otherFields, strayFields } from "./fields.js";
import { addButton, removeButton, textInput } from "./inputs.js";

const card = (title, lead, ...children) => html("div", { class: "card" }, html("h2", {}, title), lead && html("p", { class: "lead" }, lead), children);
const sheet = (key, ...cards) => html("div", { class: "sheet", "data-key": key }, cards);

function datedTestForm(spec, path) {
  const [rounds, past] = [["cost", "dates", "months"], ["interval", "last"]];
  return [
    group("rounds", "Its rounds", "", fieldsNamed(spec, path, rounds), faultNotes(faultsAt(path))),
    group("past", "Its past", "", fieldsNamed(spec, path, past)),
    group("allowed", "What a new schedule may choose", "", fieldsNamed(spec, path, ["reschedule"])),
    otherFields(spec, path, [...rounds, ...past, "reschedule"]),
  ];
}

export function testForm(name) {
  const [spec, path] = [recordOf("tests"), ["tests", name]];
  const today = ["cost", "interval", ...(state.draft.has("start") ? ["last", "months"] : [])];
  if (valueAt([...path, "dates"]) != null) state.datedVisit = state.visit; // the field stays while it is empty
  if (state.datedVisit === state.visit && !document.querySelector("details.more:focus-within")) return datedTestForm(spec, path);
  return [
    group("today", "Today's practice", "", fieldsNamed(spec, path, today), faultNotes(faultsAt(path))),
    group("allowed", "What optimising may choose", "", fieldsNamed(spec, path, ["search"]),
      valueAt([...path, "search"]) == null && valueAt([...path, "choices"]) == null &&
        html("p", { class: "hint" }, "With no range, this test keeps today's interval.")),
    otherFields(spec, path, [...today, "search"]),
  ];
}

export function objectivePage() {
  const [spec, path] = [recordOf("objective"), ["objective"]];
  const main = ["name", "service_life", "start", "built", "currency"];
  const costs = ["failure_cost", "class", "measure", "discount"];
  const limits = spec.fields.map(({ key }) => key).filter((key) => key.startsWith("max_"));
  return sheet("objective",
    card("The model", "", fieldsNamed(state.form, [], main),
      otherFields(state.form, [], [...main, "format", "objective", "tests", "flood", "events", "components"].filter((key) => key !== "format" || !faultsAt([key]).length))),
    card("What failure costs", "The best plan has the least total of tests, upkeep and expected failure.",
      fieldsNamed(spec, path, costs), faultNotes(faultsAt(path)), otherFields(spec, path, [...costs, ...limits])),
    card("Limits", "A plan must keep under each limit that you give, whatever that costs. Write today for the figure of today's plan.",
      fieldsNamed(spec, path, limits)));
}

function season(spec, name, i) {
  const [around, path] = [["flood", "seasons"], ["flood", "seasons", name]];
  const rename = (to) => edit("rename a season", { action: "rename_key", path: around, name, to: to.trim() });
  const main = [["months", "from"], ["return_periods", "gumbel"]].filter(([, other]) => valueAt([...path, other]) == null).map(([key]) => key);
  return html("div", { class: "card", "data-key": `season ${i}` },
    html("div", { class: "title" }, textInput(name, rename, { waits: true, class: "name", "aria-label": "Name of the season" }),
      removeButton(`Remove the season ${name}`, () => setValue(path, null))),
    fieldsNamed(spec, path, main), faultNotes(faultsAt(path)), otherFields(spec, path, main));
}

export function floodsPage() {
  const [spec, path] = [recordOf("flood"), ["flood"]];
  const lead = "Give the floods of each season, and the flow through one gate. The risk is then the yearly chance of a flood that the working gates cannot pass.";
  if (!state.draft.has("flood")) {
    const gates = [...entries("events")].find(([, event]) => gateOf(mapping(event)) === "copies")?.[0];
    const flood = new Map([...(gates ? [["gates", gates]] : []), ["seasons", new Map([["season_1", new Map()]])]]);
    return sheet("floods", card("Floods", lead,
      html("p", {}, "This is optional. It needs an event in the tree whose gate is Copies, with one copy for each of the dam's gates."),
      button("primary", () => setValue(path, flood), "Add floods")));
  }
  const names = [...mapping(valueAt(["flood", "seasons"])).keys()];
  const unused = () => Array.from({ length: names.length + 1 }, (_, i) => `season_${i + 1}`).findLast((name) => !names.includes(name));
  const isPriced = valueAt(["objective", "measure"]) === "flood";
  const keys = spec.fields.map(({ key }) => key).filter((key) => key !== "seasons" && (key !== "description" || valueAt([...path, key])));
  return sheet("floods",
    card("Floods", lead, fieldsNamed(spec, path, keys), strayFields(spec, path), faultNotes([...faultsAt(path), ...faultsAt([...path, "seasons"])]),
      !isPriced && html("p", { class: "aside" }, "Floods do not enter the plan's cost yet. ", button("link", () => setValue(["objective", "measure"], "flood"), "Measure risk by floods"), ".")),
    names.map((name, i) => season(fieldOf(spec, "seasons").value, name, i)),
    html("div", { class: "adders" },
      addButton("Add a season", () => setValue([...path, "seasons", unused()], new Map())),
      button("link", () => edit("remove floods", setStep(path, null), ...(isPriced ? [setStep(["objective", "measure"], null)] : [])), "Remove floods")));
}
