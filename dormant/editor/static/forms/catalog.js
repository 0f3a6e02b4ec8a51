// Choosing a published life from the catalog.
import { button, html, table } from "../drawing/elements.js";
import { dialog } from "../core/dialogs.js";
import { ask } from "../core/server.js";
import { count } from "../core/words.js";

// Resolves to the entry that was chosen, if any. The search begins with `words`.
export function chooseFromCatalog(words) {
  return dialog("catalog", (close) => {
    const found = html("div", { class: "found" });
    let latest = null;
    async function search() {
      const asked = (latest = ask("catalog", { text: input.value }));
      const { entries, count: total } = await asked;
      if (asked !== latest) return;
      const cells = (entry) => [button("link", () => close(entry), entry.label), entry.scale ?? "not given", entry.shape ?? "not given", entry.source];
      found.replaceChildren(
        entries.length ? table([["Component", "Scale", "Shape", "Source"], ...entries.map(cells)]) : "",
        html("p", { class: "hint" }, !total ? "Nothing matches. Try fewer words." : total > entries.length && `${count(total - entries.length, "more line")}. Add a word to narrow the search.`));
    }
    const keydown = async (event) => event.key === "Enter" && (event.preventDefault(), close((await latest).entries[0]));
    const input = html("input", { type: "text", value: words, input: search, keydown, "aria-label": "Search the catalog", placeholder: "wire rope, brake, generator…" });
    search();
    return [
      html("h2", {}, "Choose a published life"),
      html("p", { class: "hint" }, "Field data give both figures of a Weibull law. Expert opinion often gives only the scale, and you then add a shape."),
      input, found,
      html("div", { class: "answers" }, button("", () => close(), "Cancel")),
    ];
  });
}
