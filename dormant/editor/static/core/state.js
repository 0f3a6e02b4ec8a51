// What the page knows. The server holds the model; the rest is what this tab is looking at.
export const state = {
  draft: new Map(),
  faults: [],
  figures: { values: new Map(), leading: [], faults: [], warnings: [] },
  jobs: {},
  page: "tree",
  selected: null, // { section, name, parent }
  visit: 0, // counts the selections, so that each starts with a fresh form
  panel: "inputs",
  pending: 0, // changes that the server has not yet answered
};

const listeners = [];
export const onChange = (listener) => listeners.push(listener);

export function update(changes = {}) {
  Object.assign(state, changes);
  for (const listener of listeners) listener();
}

// Hand over what was typed in a field that waits for Enter.
export function finishTyping(input = document.activeElement) {
  if (!input?.isWaiting) return;
  input.isWaiting = false;
  input.oncommit(input.value);
}

// Let the field that has the focus show the model's value again.
export function releaseTyping() {
  finishTyping();
  if (document.activeElement) document.activeElement.isTyped = false;
}

export function select(selected) {
  const isSame = ["section", "name", "parent"].every((key) => selected?.[key] === state.selected?.[key]);
  if (isSame) return;
  releaseTyping();
  update({ selected, visit: state.visit + 1, law: null });
}

export function goTo(page) {
  releaseTyping();
  const sections = { tree: ["events", "components"], components: ["components"], finds: ["components"], tests: ["tests"] };
  const selected = sections[page]?.includes(state.selected?.section) ? state.selected : null;
  history.replaceState(null, "", `#${page}`);
  update({ page, selected, visit: state.visit + 1 });
}
