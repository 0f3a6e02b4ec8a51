// What the forms call each key. A key that is not listed is shown as it is spelled.
import { sentence } from "./faults.js";

const LABELS = {
  atleast: "Failures needed",
  built: "Built in",
  class: "Consequence class",
  common_cause: "Common cause",
  copies: "Number of copies",
  counts_as: "Also counts as",
  count_tests: "Pay for tests by",
  discount: "Discount rate",
  every: "Every",
  failure_cost: "Cost of failure",
  first: "First due",
  gates: "Gates",
  gumbel: "Gumbel law",
  index: "Condition index",
  k_factors: "K factors",
  last: "Last done",
  max_average: "Average unavailability",
  max_peak: "Peak unavailability",
  max_spending: "Spending a year",
  max_spending_in_year: "Spending in any year",
  max_worst_year: "Worst year",
  max_worst_yearly: "Floods, worst year",
  max_yearly: "Floods not passed",
  measure: "Risk is measured by",
  required: "Required by a rule",
  reschedule: "Gap between rounds",
  search: "Search range",
  start: "Start date",
  top: "Top event",
};
export const labelOf = (key) => (Object.hasOwn(LABELS, key) ? LABELS[key] : sentence(key.replaceAll("_", " ")));

export const LAWS = {
  catalog: "From the catalog",
  rate: "Constant rate",
  weibull: "Weibull (wears out)",
  probability: "Fixed probability",
  condition: "Inspector's rating",
  stages: "Stages of deterioration",
};

export const GATES = {
  or: "Fails if any input fails.",
  and: "Fails only if all its inputs fail.",
  vote: "Fails if enough of its inputs fail.",
  copies: "Its one input exists several times, as with a dam's gates.",
  not: "Occurs if its one input does not.",
  xor: "Occurs if an odd number of its inputs do.",
};

export const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
