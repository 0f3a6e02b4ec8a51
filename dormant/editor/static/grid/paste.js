// Blocks of cells between a spreadsheet and a grid.
import { toast } from "../core/dialogs.js";
import { entries, mapping, valueAt } from "../core/draft.js";
import { change, edit } from "../core/server.js";
import { releaseTyping, state } from "../core/state.js";
import { count } from "../core/words.js";
import { base64 } from "../shell/files.js";
import { withUnit } from "./columns.js";

// A spreadsheet parts cells with tabs, and quotes those that hold a line break.
export function cellsOf(text) {
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n+$/, "").matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g)) {
    rows.at(-1).push((quoted?.replaceAll('""', '"') ?? plain).trim());
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

export const headingOf = ({ label, unit }) => (unit ? `${label} (${unit})` : label);
const squashed = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}/]+/gu, "");

// The column that a heading names. Its own unit, as in "Interval (mo)", replaces the column's.
function headed(heading, columns) {
  const named = (text) => columns.find((column) => [column.label, column.id].some((known) => squashed(known) === squashed(text)));
  const [, words, unit] = heading.match(/^(.*?)\s*[([](.+)[)\]]$/) ?? [];
  if (named(heading) || !unit) return named(heading);
  const column = named(words);
  return column?.unit ? { ...column, steps: (name, text) => column.steps(name, withUnit(text, unit)) } : undefined;
}

// A new component goes under the top if that is an OR, where any failure counts.
export function addStep(section, name) {
  const top = state.draft.get("top");
  return { action: "add", section, name, parent: section === "components" && mapping(valueAt(["events", top])).has("or") ? top : null };
}

function byName(section, rows, columns) {
  const known = new Set(entries(section).keys());
  const order = [...columns.keys()].slice(1).sort((a, b) => (columns[a].id === "reading") - (columns[b].id === "reading"));
  return rows.flatMap((cells) => {
    const name = cells[0].replace(/\s+/g, " ").normalize();
    const isNew = !known.has(name) && known.add(name);
    const filled = order.filter((i) => cells[i] !== undefined && (cells[i] || !isNew));
    return [...(isNew ? [addStep(section, name)] : []), ...filled.flatMap((i) => columns[i].steps(name, cells[i]))];
  });
}

export async function addPartsList(name, blob) {
  const { error, notes } = await change("add_parts", { name, content: await base64(blob) });
  if (!error) toast(["The parts list was added.", ...notes].join("\n"));
}

// Rows that begin with names update the entries of those names, or make them. Other blocks fill cells in place.
export async function pasteBlock(text, { section, names, columns }, rowAt, columnAt) {
  let rows = cellsOf(text);
  let targets = columns.shown.slice(columnAt);
  if (columnAt === 0 && rows.length > 1 && /^(name|component|part|test)s?( name)?$/i.test(rows[0][0])) {
    const headings = rows.shift();
    targets = [columns.all[0], ...headings.slice(1).map((heading) => headed(heading, columns.all))];
    const unknown = headings.filter((_, i) => !targets[i]);
    if (unknown.length && state.page === "components") return addPartsList("pasted.tsv", new Blob([text]));
    if (unknown.length) return toast(`Nothing was pasted. There is no column ${unknown.map((heading) => `"${heading}"`).join(" or ")}.`, "bad");
  }
  if (columnAt === 0) rows = rows.filter((cells) => cells.some(Boolean));
  const faults = [
    rows.some((cells) => cells.slice(targets.length).some(Boolean)) && "It has more columns than there are here.",
    columnAt > 0 && rowAt + rows.length > names.length && "It has more rows than there are here. To add rows, paste them with their names.",
    columnAt === 0 && rows.some((cells) => !cells[0]) && "One of its rows has no name.",
  ].filter(Boolean);
  if (faults.length) return toast(`Nothing was pasted. ${faults[0]}`, "bad");
  const steps = columnAt === 0 ? byName(section, rows, targets)
    : rows.flatMap((cells, i) => cells.slice(0, targets.length).flatMap((cell, j) => targets[j].steps(names[rowAt + i], cell)));
  releaseTyping();
  if (!steps.length || !(await edit("paste", ...steps)).error) toast(`Pasted ${count(rows.length, "row")}.`);
}

// An apostrophe keeps a spreadsheet from taking text for a formula.
export async function copyGrid({ names, columns }) {
  const cell = (text) => text.replace(/^(?=[=+@]|-\D)/, "'").replace(/^.*[\t\n"].*$/s, (all) => `"${all.replaceAll('"', '""')}"`);
  const rows = [columns.shown.map(headingOf), ...names.map((name) => columns.shown.map((column) => column.text(name)))];
  await navigator.clipboard.writeText(rows.map((cells) => cells.map(cell).join("\t")).join("\n"));
  toast(`Copied ${count(names.length, "row")}. Paste them into a spreadsheet.`);
}
