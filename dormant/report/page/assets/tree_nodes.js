// The nodes of the report's tree, from the data in the page.
export const data = JSON.parse(document.getElementById("data").textContent);
export const nodes = data.nodes;
export const byName = new Map(nodes.map((node) => [node.name, node]));

for (const node of nodes) Object.assign(node, { parents: [], figure: node.figures[0] });
for (const node of nodes) {
  node.inputs = (node.inputs ?? []).map((index) => nodes[index]);
  for (const input of node.inputs) input.parents.push(node);
}
