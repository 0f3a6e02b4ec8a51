// The settings of a study, which are no part of the model.
import { html } from "../drawing/elements.js";
import { state, update } from "../core/state.js";
import { dropDown, textInput } from "../forms/inputs.js";

const OPTIONS = {
  schedule: [
    { key: "plan", label: "Dates and files of", choices: [["", "the schedule"], ["regular", "the regular plan"]] },
    { key: "start", label: "Plan again from a later date", example: "earlier rounds count as done", needs: "start" },
  ],
  report: [
    { key: "plan", label: "Report on", choices: [["", "the recommended plan"], ["schedule", "the best schedule"], ["current", "the model's own plan"]] },
    { key: "prepared_by", label: "Prepared by" },
    { key: "reviewed_by", label: "Reviewed by" },
    { key: "revision", label: "Revision", example: "0" },
    { key: "issued", label: "Date of issue", example: "today" },
  ],
};
const given = { schedule: {}, report: {} };
const optionsOf = (study) => (OPTIONS[study] ?? []).filter(({ needs }) => !needs || state.draft.has(needs));

export const chosenOptions = (study) => Object.fromEntries(optionsOf(study).map(({ key }) => [key, given[study][key]?.trim() ?? ""]));
export const hasOtherOptions = (study, job) => Object.entries(chosenOptions(study)).some(([key, text]) => text !== (job.options[key] ?? ""));

export function optionFields(study) {
  const field = ({ key, label, choices, example }) => {
    const [value, named] = [given[study][key] ?? "", { "aria-label": label }];
    const commit = (text) => {
      given[study][key] = text;
      update();
    };
    return html("label", {}, label, choices ? dropDown(value, choices, commit, named) : textInput(value, commit, { placeholder: example, ...named }));
  };
  return html("div", { class: "options" }, optionsOf(study).map(field));
}
