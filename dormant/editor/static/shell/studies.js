// The long studies: starting and cancelling them, their answers, and adopting a plan.
import { button, html } from "../drawing/elements.js";
import { menuBelow, toast } from "../core/dialogs.js";
import { allFaults } from "../core/faults.js";
import { ask, change } from "../core/server.js";
import { goTo, state, update } from "../core/state.js";
import { offer } from "./files.js";
import { chosenOptions, hasOtherOptions, optionFields } from "./options.js";

export const STUDIES = {
  optimize: { label: "Optimise", about: "The cheapest interval for each test that meets the limits." },
  schedule: { label: "Schedule", about: "The best date for every round, as the equipment ages." },
  classes: { label: "Class table", about: "The best plan for each consequence class." },
  report: { label: "Report", about: "The plan and its reasons, as a document to sign." },
};
const POLL = 250;
let [timer, seenRevision] = [null, null];

// HTML from the server's own writer, which escapes all that a user wrote.
export const written = (markup) => Object.assign(html("div", { class: "written" }), { innerHTML: markup });

async function follow(request = "jobs", given = {}) {
  const { jobs = state.jobs, error } = await ask(request, given);
  if (error) toast(error, "bad");
  clearTimeout(timer);
  if (Object.values(jobs).some((job) => job.status === "running")) timer = setTimeout(follow, POLL);
  if (JSON.stringify(jobs) !== JSON.stringify(state.jobs)) update({ jobs });
}

const start = (study) => follow("start", { study, options: chosenOptions(study) });

// Show a study, and start it unless its answer is at hand. A report first asks who will sign it.
export async function showStudy(study) {
  state.study = study;
  goTo("studies");
  if (study === "report") return;
  await change("wait");
  await follow();
  const job = state.jobs[study];
  if (!job || job.isStale || !["running", "done"].includes(job.status)) start(study);
}

async function adopt(study, plan, label) {
  if ((await change("adopt", { study, plan })).error) return;
  update({ adopted: { study, label, revision: state.revision } });
}

function fileButtons(study, name) {
  const address = `studies/${study}/${name}`;
  const keep = async () => offer(name, await (await fetch(address)).blob());
  return [
    name.endsWith(".html") && html("a", { class: "button primary", href: address, target: "_blank", rel: "noopener" }, "Open, to read and print"),
    button("", keep, `Download ${name}`),
  ];
}

function outcome(study, job) {
  if (job.status === "running") {
    return html("div", { class: "running" },
      html("progress", { max: 1, value: job.progress > 0 && job.progress < 1 && job.progress }),
      button("", () => follow("cancel", { study }), "Cancel"),
      html("p", { class: "hint" }, "You can go on working meanwhile."));
  }
  if (job.status === "cancelled") return html("p", { class: "hint" }, "Cancelled.");
  if (job.error) return job.error.split("\n").map((line) => html("p", { class: "aside bad" }, line));
  const isAdopted = state.adopted?.study === study && state.adopted.revision === state.revision && job.isStale;
  const [first, ...others] = job.isStale ? [] : job.plans.map((label, i) => ({ label: `Adopt ${label}`, run: () => adopt(study, i, label) }));
  return [
    isAdopted ? html("p", { class: "aside" }, `You have adopted ${state.adopted.label}. Below, "today" is still the plan before it, which Undo brings back.`)
      : job.isStale && html("p", { class: "aside warning" }, "The model has changed since this was worked out."),
    html("div", { class: "answers" },
      first && button("primary", first.run, first.label),
      others.length > 0 && button("", (event) => menuBelow(event, others), "Other plans ▾"),
      job.files.map((name) => fileButtons(study, name))),
    written(job.html),
    job.warnings.map((warning) => html("p", { class: "aside warning" }, warning)),
  ];
}

export function studiesPage() {
  if (seenRevision !== state.revision) follow();
  seenRevision = state.revision;
  const study = state.study ?? "optimize";
  const [job, isWhole] = [state.jobs[study], !allFaults().length];
  const marks = { running: "running…", done: "done", failed: "failed" };
  const entry = ([key, { label, about }]) => html("button", { "aria-current": key === study && "true", click: () => update({ study: key }) },
    html("b", {}, label, html("small", {}, state.jobs[key]?.isStale ? "out of date" : marks[state.jobs[key]?.status])), html("span", {}, about));
  return html("div", { class: "studies" },
    html("div", { class: "list" }, Object.entries(STUDIES).map(entry)),
    html("div", { class: "answer", "data-key": study }, html("div", { class: "card" },
      html("div", { class: "title" }, html("h2", {}, STUDIES[study].label),
        job?.status !== "running" && html("button", { class: (!job || hasOtherOptions(study, job)) && "primary", disabled: !isWhole, click: () => start(study) }, job ? "Run again" : "Run")),
      optionFields(study),
      job && hasOtherOptions(study, job) && html("p", { class: "aside warning" }, "These settings take effect when you run it again."),
      job ? outcome(study, job) : html("p", { class: "lead" }, STUDIES[study].about, !isWhole && " Finish the model first."))));
}
