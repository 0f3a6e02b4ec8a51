// The data, and the making of elements. Text only ever enters the page as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const nodes = data.nodes;
const byName = new Map(nodes.map((node) => [node.name, node]));
for (const node of nodes) Object.assign(node, { parents: [], folded: node.name.toLowerCase() });
for (const node of nodes) {
  node.inputs = (node.inputs ?? []).map((index) => nodes[index]);
  for (const input of node.inputs) input.parents.push(node);
}

function filled(element, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key, value);
    else element.setAttribute(key, value);
  }
  for (const child of children.flat(2)) if (child) element.append(child);
  return element;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const button = (kind, click, ...children) => html("button", { type: "button", class: kind, click }, children);
const glyph = (gate) => svg("svg", { class: "glyph", "aria-hidden": true }, svg("use", { href: `#gate-${gate ?? "component"}` }));

// A name, or a part's name such as motor[2], as a link to its details.
function link(text) {
  const node = byName.get(text) ?? byName.get(text.replace(/(\[(\d+|common|each of [\d,]+)\])+$/, ""));
  return node ? button("link", () => choose(node), text) : text;
}

// A cell that holds one name, or the names of a cut set.
const linked = (text) =>
  byName.has(text) ? [link(text)] : text.split(", ").flatMap((name) => [", ", link(name)]).slice(1);

function table([head, ...rows], kind = "") {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  const body = html("tbody", {}, rows.map((cells) => row("td", cells)));
  return html("div", { class: `table ${kind}` }, html("table", {}, html("thead", {}, row("th", head)), body));
}
