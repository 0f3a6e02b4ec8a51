// Talking to the editor's server. Changes go one at a time, in order; the figures follow them.
import { stopped, toast } from "./dialogs.js";
import { releaseTyping, state, update } from "./state.js";

const PAUSE = 120; // milliseconds without a key before figures are asked for, if they take longer
const queue = [];

// A draft's mappings are Maps, which keep their order whatever their keys.
const packed = (_, value) => (value instanceof Map ? { pairs: [...value] } : value);
const unpacked = (_, value) => (Array.isArray(value?.pairs) ? new Map(value.pairs) : value);

export async function ask(name, given = {}) {
  const response = await fetch(`ask/${name}`, { method: "POST", body: JSON.stringify(given, packed) }).catch(() => null);
  if (!response || response.status === 403) return stopped();
  const text = await response.text();
  return response.ok ? JSON.parse(text, unpacked) : { error: text };
}

// Resolves to the reply once the page shows it. An error has been told to the user by then.
export function change(name, given = {}) {
  const last = queue.length > 1 && queue.at(-1);
  if (given.run && last?.given?.run === given.run) {
    last.given = given;
    return last.reply;
  }
  const request = { name, given, ...withResolver() };
  state.pending = queue.push(request);
  document.body.ariaBusy = "true";
  if (queue.length === 1) work();
  return request.reply;
}

function withResolver() {
  let resolve;
  const reply = new Promise((settle) => (resolve = settle));
  return { reply, resolve };
}

async function work() {
  while (queue.length) {
    const { name, given, resolve } = queue[0];
    const reply = await ask(name, { ...given, revision: state.revision });
    queue.shift();
    if (reply.error) toast(reply.error, "bad");
    else if (given.steps?.[0].action === "rename") followRename(given.steps[0], reply.chosen);
    const isLast = queue.length === 0;
    if (reply.error) releaseTyping();
    update({ ...reply.state, pending: queue.length });
    resolve(reply);
    if (isLast) return;
  }
}

export const renameListeners = [];

// What is selected, and the changes that are waiting, still have the old name.
function followRename({ section, name }, to) {
  const isAlike = (other) => (other === "tests") === (section === "tests");
  for (const step of queue.flatMap((request) => request.given.steps ?? [])) {
    if (step.path?.[0] === section && step.path[1] === name) step.path = step.path.with(1, to);
    for (const key of ["name", "parent"]) if (step[key] === name && isAlike(step.section)) step[key] = to;
  }
  for (const key of ["name", "parent"]) {
    if (state.selected?.[key] === name && isAlike(state.selected.section)) state.selected[key] = to;
  }
  for (const listener of renameListeners) listener(name, to);
}

export const edit = (label, ...steps) => change("edit", { label, steps });
export const setStep = (path, value) => ({ action: "set_value", path, value: value === "" ? null : value });
export const setValue = (path, value) => edit(`change ${path.at(-1)}`, setStep(path, value));

// Keys typed in one field are one step of undo.
export const typed = (path, steps) =>
  change("edit", { label: `change ${path.at(-1)}`, steps, run: JSON.stringify([state.typing, ...path]) });

export async function refresh() {
  const found = await ask("state");
  if (!queue.length && !(found.revision < state.revision)) update(found);
}

// The node whose results are shown: the one selected, or else the top.
export function wantedNode() {
  const name = state.selected && state.selected.section !== "tests" ? state.selected.name : state.draft.get("top");
  return typeof name === "string" ? name : null;
}

const wantsReasons = () => state.panel === "results" && Boolean(state.selected);
export const isCurrent = ({ revision, node, reasons } = state.figures) =>
  revision === state.revision && node === wantedNode() && (reasons || !wantsReasons());
let [timer, isAsking, isSlow] = [null, false, false];

// Ask for the figures if those on screen are out of date.
export function keepFiguresCurrent() {
  clearTimeout(timer);
  if (isAsking || isCurrent() || state.pending || !state.isOpen) return;
  timer = setTimeout(async () => {
    isAsking = true;
    const [node, reasons, revision] = [wantedNode(), wantsReasons(), state.revision];
    const asked = performance.now();
    const found = await ask("figures", { node, reasons });
    isSlow = performance.now() - asked > PAUSE;
    const faults = found.error ? [{ path: [], message: found.error }] : [];
    const figures = { revision, leading: [], warnings: [], faults, ...found, node, reasons, values: new Map(found.values) };
    if (figures.revision > state.revision) await refresh();
    const isAsSaved = !state.isChanged && figures.revision === state.revision;
    isAsking = false;
    update({ figures, ...(isAsSaved && { savedCards: figures.plan?.cards }) });
  }, isSlow && document.activeElement?.isTyped ? PAUSE : 0);
}
