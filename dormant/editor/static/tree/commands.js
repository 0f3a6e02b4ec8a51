// What can be done to whatever is selected: from a button, a menu or a key.
import { toast } from "../core/dialogs.js";
import { inputsOf, mapping, parentsOf, sectionOf, valueAt } from "../core/draft.js";
import { edit, setValue } from "../core/server.js";
import { goTo, select, state, update } from "../core/state.js";
import { reveal, view } from "./nodes.js";

let held = null; // a node that was cut or copied

export function showNode(name, parent = parentsOf(name)[0]) {
  const section = sectionOf(name);
  if (!section) return;
  if (section === "events" || !["components", "finds"].includes(state.page)) goTo("tree");
  select({ section, name, parent });
  if (state.page === "tree") reveal(state.selected);
}

export function startRenaming() {
  update({ panel: "inputs" });
  document.querySelector("#panel input.name")?.select();
}

// The selected event; or the event over the selected component; or else the top.
function target() {
  const { section, name, parent } = state.selected ?? {};
  const event = section === "events" ? name : parent ?? state.draft.get("top");
  return sectionOf(event) === "events" ? event : null;
}

// Make a change that gives a node or a test to go on with.
async function making(label, step, parent, { renames = true } = {}) {
  const { chosen } = await edit(label, step);
  if (!chosen) return;
  if (step.section === "tests") select({ section: "tests", name: chosen });
  else showNode(chosen, parent ?? undefined);
  if (renames) startRenaming();
}

export const addNode = (section, parent = target()) =>
  making(section === "events" ? "add an event" : "add a component", { action: "add", section, parent }, parent);
export const addTest = () => making("add a test", { action: "add", section: "tests" });

export function moveNode({ name, parent }, to, before = null, { keeps = false } = {}) {
  const step = { action: "move", name, to, before, parent: keeps ? null : parent ?? null };
  return making(`${keeps ? "use" : "move"} ${name}`, step, to, { renames: false });
}

function shift({ name, parent }, step) {
  const inputs = inputsOf(mapping(valueAt(["events", parent])));
  const isLike = (other) => sectionOf(other) === sectionOf(name);
  const like = inputs.filter(isLike);
  const passed = like[like.indexOf(name) + step];
  if (passed) moveNode({ name, parent }, parent, step < 0 ? passed : inputs[inputs.indexOf(passed) + 1] ?? null);
}

async function remove({ section, name, parent }) {
  const step = { action: "delete", section, name, parent: state.page === "tree" ? parent ?? null : null };
  const { chosen, error } = await edit(`delete ${name}`, step);
  if (error) return;
  toast(section !== "tests" && sectionOf(name) ? `Took ${name} out of ${parent}. It is still used elsewhere.` : `Deleted ${name}. Undo brings it back.`);
  if (chosen) showNode(chosen);
  if (state.page === "tree") view.frame.focus();
}

function hold(selected, keeps) {
  held = { node: { ...selected }, keeps };
  toast(`Now select an event and paste, to ${keeps ? `use ${selected.name} there too` : `move ${selected.name} there`}.`);
}

async function paste() {
  const { node, keeps } = held;
  if (!keeps) held = null;
  await moveNode(node, target(), null, { keeps });
}

// Each has a `label` and `run`, and may have `keys` and `isOff`.
export function commands() {
  const { selected } = state;
  const { section, name, parent = null } = selected ?? {};
  const [isOff, noNode] = [!selected, !selected || section === "tests"];
  return {
    component: { label: "Add a component", keys: "C", run: () => addNode("components") },
    event: { label: "Add an event", keys: "E", run: () => addNode("events") },
    above: { label: "Add an event above", keys: "A", isOff: noNode, run: () => making("add an event", { action: "add_above", name }, parent) },
    rename: { label: "Rename", keys: "Enter", isOff, run: startRenaming },
    duplicate: { label: "Duplicate", keys: "Ctrl+D", isOff, run: () => making(`duplicate ${name}`, { action: "duplicate", section, name, parent }, parent) },
    cut: { label: "Cut, to move", keys: "Ctrl+X", isOff: noNode, run: () => hold(selected, false) },
    copy: { label: "Copy, to use twice", keys: "Ctrl+C", isOff: noNode, run: () => hold(selected, true) },
    paste: { label: held ? `Paste ${held.node.name}` : "Paste", keys: "Ctrl+V", isOff: !held || !sectionOf(held.node.name) || !target(), run: paste },
    earlier: { label: "Move earlier", keys: "Alt+↑", isOff: !parent, run: () => shift(selected, -1) },
    later: { label: "Move later", keys: "Alt+↓", isOff: !parent, run: () => shift(selected, 1) },
    top: { label: "Make it the top event", isOff: noNode || name === state.draft.get("top"), run: () => setValue(["top"], name) },
    remove: { label: "Delete", keys: "Delete", isOff, run: () => remove(selected) },
  };
}

export function commandMenu() {
  const all = commands();
  const groups = [["component", "event", "above"], ["rename", "duplicate", "cut", "copy", "paste"], ["earlier", "later", "top"], ["remove"]];
  return groups.flatMap((keys) => [null, ...keys.map((key) => all[key])]).slice(1);
}
