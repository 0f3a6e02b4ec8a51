// The plain controls from which the forms and grids are made.
import { button, html } from "../drawing/elements.js";
import { finishTyping, state } from "../core/state.js";

// `commit` is given the text at each key; or with `waits`, on Enter and on leaving the field.
export function textInput(value, commit, { waits = false, lines = 0, ...attributes } = {}) {
  const input = (event) => {
    const element = event.currentTarget;
    if (!element.isTyped) state.typing = Date.now();
    Object.assign(element, { isTyped: true, isWaiting: true });
    if (!waits) finishTyping(element);
  };
  const finish = (event) => finishTyping(event.currentTarget);
  const common = { commit, input, change: finish, blur: finish, autocomplete: "off", spellcheck: "false", ...attributes };
  return lines ? html("textarea", { rows: lines, ...common }, value) : html("input", { type: "text", value, ...common });
}

// `options` are pairs of a value and its label. A value that is none of them is shown too.
export function dropDown(value, options, commit, attributes = {}) {
  const all = options.some(([known]) => known === value) ? options : [...options, [value, value]];
  return html("select", { change: (event) => commit(event.currentTarget.value), ...attributes },
    all.map(([option, label]) => html("option", { value: option, selected: option === value }, label)));
}

export const toggleButton = (isOn, click, label, ...children) =>
  html("button", { type: "button", "aria-pressed": String(isOn), "aria-label": label, click }, children);

// One that `isSkipped` by Tab lets a table be typed in without a stop.
export const removeButton = (label, click, isSkipped = false) =>
  html("button", { type: "button", class: "remove", tabindex: isSkipped && -1, title: label, "aria-label": label, click }, "×");

export const addButton = (text, click) => button("link add", click, `+ ${text}`);
