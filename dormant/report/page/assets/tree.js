// The drawing of the tree. Only what is open is drawn, so that a large tree stays quick.
const drawing = document.getElementById("drawing");
const [FIRST_BOXES, MOST_BOXES, SIBLINGS, DEPTH] = [80, 3000, 40, 12];
const SMALLEST = 0.8;
const MEANINGS = {
  or: "any input (or)", and: "all inputs (and)", vote: "k or more of n", copies: "k or more of n copies",
  not: "not", xor: "an odd number (xor)", component: "component",
};
const roots = data.roots.map((index) => nodes[index]);
const open = new Set();
const whole = new Set(); // events that show all their inputs, however many
let trunk = roots;
let chosen = null;

const shownInputs = (node) => (whole.has(node) ? node.inputs : node.inputs.slice(0, SIBLINGS));

// Open events level by level, while there is room.
function openUpTo(room) {
  open.clear();
  let level = trunk;
  for (let depth = 0; level.length && depth < DEPTH; depth++) {
    const next = [];
    for (const node of level) {
      const inputs = shownInputs(node);
      if (open.has(node) || (depth && inputs.length > room)) continue;
      open.add(node);
      room -= inputs.length;
      next.push(...inputs);
    }
    level = next;
  }
}

function box(node, isOpen, isRepeat, depth) {
  const face = button(
    "node", () => choose(node), glyph(node.gate),
    node.vote && html("span", { class: "vote" }, node.vote),
    html("span", { class: "name" }, node.name),
    html("span", { class: "value" }, node.figures[0], node.shared && html("i", {}, " shared")),
  );
  const element = html("div", { class: `box ${node.gate ? "event" : "component"}` }, face);
  element.node = node;
  element.classList.toggle("leading", node.leading === true);
  if (isRepeat) element.append(button("toggle", () => reveal(node), "see above"));
  else if (node.gate) {
    const flip = () => {
      if (depth >= DEPTH) trunk = [node];
      open[isOpen ? "delete" : "add"](node);
      draw();
      boxOf(node).querySelector(".toggle").focus({ preventScroll: depth < DEPTH });
    };
    const label = `${isOpen ? "Hide" : "Show"} the inputs of ${node.name}`;
    const toggle = button("toggle", flip, isOpen ? "−" : `+${node.inputs.length}`);
    element.append(filled(toggle, { "aria-expanded": isOpen, "aria-label": label }, []));
  }
  return element;
}

// An event that is used in several places has its inputs drawn at the first.
function branch(node, depth, drawn) {
  const isRepeat = drawn.has(node);
  const isOpen = node.gate !== undefined && open.has(node) && !isRepeat && depth < DEPTH;
  const item = html("li", {}, box(node, isOpen, isRepeat, depth));
  if (!isOpen) return item;
  drawn.add(node);
  const inputs = shownInputs(node).map((input) => branch(input, depth + 1, drawn));
  const rest = node.inputs.length - inputs.length;
  const showAll = () => { whole.add(node); draw(); };
  item.append(html("ul", {}, inputs, rest > 0 && html("li", {}, button("link more", showAll, `${rest} more`))));
  return item;
}

function draw() {
  const drawn = new Set();
  const back = () => { trunk = roots; draw(); };
  drawing.replaceChildren(html("ul", {}, trunk.map((node) => branch(node, 0, drawn))));
  if (trunk !== roots) drawing.prepend(button("link more", back, "Back to the top of the tree"));
  fit();
  mark(chosen);
}

// Left to right if that fits, a little smaller if need be; else stacked.
function fit() {
  const list = drawing.lastElementChild;
  drawing.classList.remove("stacked");
  list.style.zoom = 1;
  const scale = drawing.clientWidth / drawing.scrollWidth;
  if (scale < SMALLEST) drawing.classList.add("stacked");
  else if (scale < 1) list.style.zoom = 0.98 * scale;
}

const boxes = () => [...drawing.querySelectorAll(".box")];
const boxOf = (node) => boxes().find((element) => element.node === node);

function mark(node) {
  chosen = node;
  for (const element of boxes()) element.classList.toggle("chosen", element.node === node);
}

function choose(node) {
  mark(node);
  showDetails(node);
}

// Open the way down to a node, and bring it into view.
function reveal(node) {
  const way = [node];
  while (way.length < DEPTH && way[0].parents.length && !roots.includes(way[0])) way.unshift(way[0].parents[0]);
  way.slice(0, -1).forEach((event, i) => {
    open.add(event);
    if (event.inputs.indexOf(way[i + 1]) >= SIBLINGS) whole.add(event);
  });
  trunk = roots.includes(way[0]) ? roots : [way[0]];
  draw();
  if (!boxOf(node)) { // an event on the way was first met too deep to be opened
    trunk = [way.at(-2)];
    draw();
  }
  choose(node);
  boxOf(node).scrollIntoView({ block: "center" });
}

function find(text) {
  const wanted = text.trim().toLowerCase();
  const matches = wanted ? nodes.filter((node) => node.folded.includes(wanted)) : [];
  matches.sort((a, b) => a.name.length - b.name.length);
  const offers = matches.slice(0, MOST_LINKS).map((node) => button("link", () => reveal(node), node.name));
  const rest = matches.length > MOST_LINKS ? `and ${matches.length - MOST_LINKS} more` : "";
  document.getElementById("found").replaceChildren(...offers, wanted && !matches.length ? "No name matches." : rest);
  return matches;
}

function start() {
  const gates = new Set(nodes.map((node) => node.gate ?? "component"));
  const key = Object.entries(MEANINGS).filter(([gate]) => gates.has(gate));
  filled(document.getElementById("key"), {}, [
    key.map(([gate, meaning]) => html("span", {}, glyph(gate), meaning)),
    nodes.some((node) => node.leading) && html("span", {}, html("i", { class: "swatch leading" }), data.leading),
  ]);
  filled(document.getElementById("find"), {
    input: (event) => find(event.target.value),
    keydown: (event) => event.key === "Enter" && find(event.target.value).slice(0, 1).forEach(reveal),
  }, []);
  for (const [id, room] of [["open-all", MOST_BOXES], ["close-all", 0]]) {
    document.getElementById(id).addEventListener("click", () => { trunk = roots; openUpTo(room); draw(); });
  }
  for (const cell of document.querySelectorAll(".named td:first-child")) cell.replaceChildren(...linked(cell.textContent));
  openUpTo(FIRST_BOXES);
  draw();
  let width = drawing.clientWidth;
  new ResizeObserver(() => width !== (width = drawing.clientWidth) && requestAnimationFrame(fit)).observe(drawing);
  matchMedia("print").addEventListener("change", fit);
  addEventListener("beforeprint", () => {
    const folded = document.querySelectorAll("details:not([open])");
    for (const details of folded) details.open = true;
    addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
  });
}

start();
