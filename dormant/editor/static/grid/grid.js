// A grid that works as a spreadsheet does. Only the rows in view exist, so that a long one stays quick.
//
// A grid has its `section`, the `names` of its rows, its `columns`, and may have a `newRow` prompt.
import { html } from "../drawing/elements.js";
import { parentsOf } from "../core/draft.js";
import { faultsAt, faultsWithin, sentence, toneOf } from "../core/faults.js";
import { edit, typed } from "../core/server.js";
import { finishTyping, releaseTyping, select, state, update } from "../core/state.js";
import { dropDown, textInput } from "../forms/inputs.js";
import { addStep, cellsOf, headingOf, pasteBlock } from "./paste.js";

const [ROW_HEIGHT, SPARE_ROWS] = [29, 12];
const frame = () => document.querySelector(`.grid[data-key="${state.page}"]`);
const firstRow = () => Math.max(0, Math.floor((frame()?.scrollTop ?? 0) / ROW_HEIGHT / 6) * 6 - SPARE_ROWS);

function focusCell(row, column) {
  const find = () => frame()?.querySelector(`[data-cell="${row} ${column}"]`);
  if (!find() && frame()) {
    frame().scrollTop = (row - 3) * ROW_HEIGHT;
    update();
  }
  find()?.focus();
}

export function scrollToSelected(row) {
  const { scrollTop, clientHeight } = frame() ?? {};
  if (row * ROW_HEIGHT < scrollTop - ROW_HEIGHT || (row + 1) * ROW_HEIGHT > scrollTop + clientHeight) frame().scrollTop = (row - 3) * ROW_HEIGHT;
}

function keydown(event, grid, row, at) {
  const input = event.currentTarget;
  const isWhole = !input.isTyped && (input.selectionEnd ?? 0) - (input.selectionStart ?? 0) === (input.select ? input.value.length : 0);
  const steps = {
    ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [event.shiftKey ? -1 : 1, 0],
    ArrowLeft: (isWhole || input.selectionEnd === 0) && [0, -1],
    ArrowRight: (isWhole || input.selectionStart === input.value.length) && [0, 1],
  }[event.key];
  const column = grid.columns.shown[at];
  if (event.key === "Escape" && input.isTyped) {
    Object.assign(input, { value: input.textAtFocus, isWaiting: !column.waits });
    releaseTyping();
    input.select();
  } else if (event.key === "d" && (event.ctrlKey || event.metaKey) && row > 0 && at > 0) {
    releaseTyping();
    edit("fill down", ...column.steps(grid.names[row], column.text(grid.names[row - 1])));
  } else if (steps && !event.altKey) {
    finishTyping();
    const [down, across] = [row + steps[0], at + steps[1]];
    const last = grid.names.length - (grid.newRow && across === 0 ? 0 : 1);
    if (down >= 0 && down <= last && grid.columns.shown[across]) focusCell(down, across);
  } else return;
  event.preventDefault();
}

function behaviour(grid, row, at) {
  const name = grid.names[row];
  return {
    "data-cell": `${row} ${at}`,
    keydown: (event) => keydown(event, grid, row, at),
    focus: (event) => {
      const input = event.currentTarget;
      input.textAtFocus = input.value;
      input.select?.();
      if (name !== undefined) select({ section: grid.section, name, parent: grid.section === "tests" ? undefined : parentsOf(name)[0] });
    },
    paste: (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (cellsOf(text).flat().length < 2) return;
      event.preventDefault();
      pasteBlock(text, grid, row, at);
    },
  };
}

function shade(text) {
  const share = parseFloat(text.replace(",", ".")) / (text.includes("%") ? 100 : 1);
  return share > 0 && share <= 1 && `background: rgb(11 110 153 / ${(0.05 + 0.27 * share).toFixed(2)})`;
}

function cell(grid, row, at) {
  const [name, column] = [grid.names[row], grid.columns.shown[at]];
  const [text, path] = [column.text(name), column.path?.(name)];
  const faults = !path ? [] : at === 0 ? faultsWithin(path) : [...faultsWithin(path), ...(text && path.length > 3 ? faultsAt(path.slice(0, -1)) : [])];
  const message = faults.length > 0 && sentence(faults[0].message);
  const commit = (given) => {
    const steps = column.steps(name, given);
    if (steps.length) column.waits || column.options ? edit(`change ${name}`, ...steps) : typed(path, steps);
  };
  const attributes = { "aria-label": `${column.label} of ${name}`, "aria-invalid": faults.length > 0 && "true", ...behaviour(grid, row, at) };
  const tone = faults.length ? toneOf(faults) : column.isUnused?.(name) ? "unused" : column.id === "parents" && !text ? "missing" : "";
  return html("td", { class: tone, "data-key": column.id, "data-help": column.help, title: message, style: column.isShare && !tone && shade(text) },
    column.options ? dropDown(text, column.options, commit, attributes) : textInput(text, commit, { waits: column.waits, ...attributes }),
    message && at > 0 && html("p", { class: "fault" }, message));
}

// The last row takes a new name. It then becomes that entry's row, and the next cell gets the focus.
function newRow(grid) {
  const row = grid.names.length;
  const add = async (name) => {
    const { chosen } = name.trim() ? await edit(`add ${name}`, addStep(grid.section, name)) : {};
    if (chosen && [document.body, null].includes(document.activeElement)) focusCell(row, grid.section === "tests" ? 1 : 2);
  };
  const attributes = { ...behaviour(grid, row, 0), waits: true, placeholder: grid.newRow, "aria-label": grid.newRow };
  const keydown = (event) => {
    if (!["Tab", "Enter"].includes(event.key) || !event.currentTarget.isWaiting) return attributes.keydown(event);
    event.preventDefault();
    event.currentTarget.blur();
  };
  return html("tr", { class: "new", "data-key": "new" },
    html("td", {}, textInput("", add, { ...attributes, keydown })), html("td", { colspan: grid.columns.shown.length }));
}

export function gridTable(grid) {
  const { names, columns, section } = grid;
  const first = Math.min(firstRow(), names.length);
  const last = Math.min(names.length, first + Math.ceil(innerHeight / ROW_HEIGHT) + 2 * SPARE_ROWS);
  const gap = (key, rows) => rows > 0 && html("tr", { "data-key": key, style: `height: ${rows * ROW_HEIGHT}px` });
  const line = (name, i) => html("tr", { "data-key": first + i, class: state.selected?.name === name && "selected" },
    columns.shown.map((_, at) => cell(grid, first + i, at)),
    html("td", { class: "figure" }, section === "components" && (state.figures.values.get(name) ?? "–")));
  const heading = (column) => html("th", { class: column.isWide && "wide", "data-key": column.id, title: column.help }, headingOf(column));
  return html("div", { class: "grid", "data-key": state.page, scroll: () => firstRow() !== first && update() },
    html("table", {},
      html("thead", {}, html("tr", {}, columns.shown.map(heading), html("th", { class: "figure" }, section === "components" && "Average"))),
      html("tbody", {}, gap("before", first), names.slice(first, last).map(line), gap("after", names.length - last), grid.newRow && newRow(grid))));
}
