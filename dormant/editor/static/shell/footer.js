// The bar at the bottom: the plan's figures as they stand, and what is left to mend.
import { button, html } from "../drawing/elements.js";
import { allFaults } from "../core/faults.js";
import { goTo, select, state } from "../core/state.js";
import { count } from "../core/words.js";
import { nextStep } from "../tree/page.js";
import { showStudy, STUDIES } from "./studies.js";

// How a figure has moved since the model was opened or saved.
function movement({ label, value }) {
  const before = state.savedCards?.find((card) => card.label === label)?.value;
  const share = value / before - 1;
  if (!Number.isFinite(share) || Math.abs(share) < 5e-5) return null;
  const text = share >= 9 ? `×${Number((share + 1).toPrecision(2))}` : `${Number(Math.abs(100 * share).toPrecision(share < -0.99 ? 4 : 2))}%`;
  return html("small", { class: share > 0 ? "up" : "down", title: "Since the model was last saved" }, `${share > 0 ? "▲" : "▼"} ${text}`);
}

// With nothing selected, the panel shows the plan, or what is missing.
function showPlan() {
  if (state.page === "studies") goTo("tree");
  select(null);
}

export function footer() {
  const [faults, { plan, warnings }] = [allFaults(), state.figures];
  const card = (each) => html("div", { class: each.tone }, html("dt", {}, each.label), html("dd", {}, html("span", {}, each.text), movement(each)));
  return [
    faults.length > 0 ? [
      button("badge missing", showPlan, `${count(faults.length, "thing")} to finish`),
      nextStep() ?? html("span", { class: "hint" }, "The plan's figures appear when the model is whole. It can be saved as it is."),
    ] : [
      plan && html("dl", { class: "live", click: showPlan }, plan.cards.map(card)),
      warnings.length > 0 && button("badge missing", showPlan, count(warnings.length, "warning")),
      state.isChanged && nextStep(),
    ],
    html("span", { class: "gap" }, html("span", { class: "working" }, state.figures.revision === undefined ? "Working… The first run on a machine may take a minute." : "Working…")),
    Object.entries(STUDIES).map(([study, { label }], i) =>
      html("button", { class: i === 0 && "primary", "data-key": study, disabled: faults.length > 0, click: () => showStudy(study) }, label)),
  ];
}
