// The pages that are grids: components, tests, and what each test finds.
import { button, html } from "../drawing/elements.js";
import { namesOf } from "../core/draft.js";
import { goTo, state, update } from "../core/state.js";
import { dropDown, textInput } from "../forms/inputs.js";
import { chooseFiles } from "../shell/files.js";
import { addNode, addTest, commands } from "../tree/commands.js";
import { commandButton } from "../tree/page.js";
import { added, findingColumns, sectionColumns } from "./columns.js";
import { gridTable } from "./grid.js";
import { addPartsList, copyGrid } from "./paste.js";

export const rowNames = (section) => {
  const wanted = section === "components" ? (state.filter ?? "").trim().toLowerCase() : "";
  return namesOf(section).filter((name) => name.toLowerCase().includes(wanted) || name === state.selected?.name);
};

function columnChooser(section, { all, shown }) {
  const hidden = all.filter((column) => !shown.includes(column)).map(({ id, label }) => [id, label]);
  return dropDown("", [["", "Add a column…"], ...hidden], (id) => (added[section].add(id), update()), { "aria-label": "Add a column" });
}

function gridPage(grid, tools, hint) {
  const filter = textInput(state.filter ?? "", (text) => update({ filter: text }), { id: "filter", type: "search", placeholder: "Find (Ctrl+F)", "aria-label": "Find a component" });
  return [
    html("div", { class: "tools", "data-key": `tools of ${state.page}` },
      tools, button("", () => copyGrid(grid), "Copy table"), html("span", { class: "gap" }), grid.section === "components" && filter),
    gridTable(grid),
    html("p", { class: "note" }, hint),
  ];
}

const entryTools = (section, columns) => [commandButton(commands().duplicate), commandButton(commands().remove), columnChooser(section, columns)];

export function componentsPage() {
  const [section, columns] = ["components", sectionColumns("components")];
  const importList = async () => {
    const [file] = await chooseFiles(".csv,.tsv,.xlsx");
    if (file) addPartsList(file.name, file);
  };
  return gridPage({ section, columns, names: rowNames(section), newRow: "New name, or paste" },
    [button("", () => addNode(section), "+ Component"), entryTools(section, columns), button("", importList, "Import a list…")],
    "Give each component one life law, such as a rate or a catalog entry. Paste rows into the Name column, with or without their headings.");
}

export function testsPage() {
  const [section, columns] = ["tests", sectionColumns("tests")];
  return gridPage({ section, columns, names: rowNames(section), newRow: "New name, or paste" },
    [button("", addTest, "+ Test"), entryTools(section, columns)],
    "A test is anything that a crew does at intervals: a run, a lift, an inspection or a renewal. A bare number is in its column's unit. You may also write 18 mo, 2 w or never.");
}

export function findsPage() {
  const lacking = ["tests", "components"].find((section) => !namesOf(section).length);
  if (lacking) {
    return html("div", { class: "sheet" }, html("div", { class: "card" }, html("h2", {}, "What each test finds"),
      html("p", { class: "lead" }, `This table sets each test against each component. There are no ${lacking} yet.`),
      button("primary", () => goTo(lacking), `Add ${lacking}`)));
  }
  return gridPage({ section: "components", columns: findingColumns(), names: rowNames("components") }, [],
    "Write 1 where a test always finds a component's failure, less where it may miss it, and nothing where it cannot see it. Ctrl+D copies the cell above.");
}
