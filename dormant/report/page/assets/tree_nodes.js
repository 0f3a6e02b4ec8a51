// The nodes of the report's tree, from the data in the page.
export const data = JSON.parse(document.getElementById("data").textContent);
export const nodes = data.nodes;

for (const node of nodes) Object.assign(node, { label: node.label ?? node.name, parents: [], figure: node.figures[0] });
// The tables give a node's label, and the inputs its name.
export const byName = new Map(nodes.flatMap((node) => [[node.label, node], [node.name, node]]));

for (const node of nodes) {
  node.inputs = (node.inputs ?? []).map((index) => nodes[index]);
  for (const input of node.inputs) input.parents.push(node);
}
