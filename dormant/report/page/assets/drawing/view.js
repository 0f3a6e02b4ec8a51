// A fault tree on screen: choose, fold, pan and zoom. Only what is open is drawn, so that it stays quick.
import { layout, openToFit } from "./layout.js";
import { picture } from "./picture.js";

const [FIRST_BOXES, MOST_BOXES, SIBLINGS, DEEPEST] = [100, 3000, 40, 300];
const [SMALLEST, READABLE, LARGEST] = [0.15, 0.78, 2];

export class TreeView {
  roots = [];
  open = new Set(); // names of events
  whole = new Set(); // names of events that show all their inputs, however many
  chosen = null; // a name, and the name of the event under which it was chosen
  scale = 1;

  // `frame` is the element that scrolls. `onChoose` is given a place, or null for the background.
  constructor(frame, onChoose) {
    Object.assign(this, { frame, onChoose });
    frame.classList.add("tree-frame");
    frame.tabIndex = 0;
    frame.addEventListener("pointerdown", (event) => this.#press(event));
    frame.addEventListener("keydown", (event) => this.#key(event));
    frame.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(this.scale * Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 300), event);
    }, { passive: false });
  }

  rules = {
    isOpen: (node) => this.open.has(node.name),
    shownInputs: (node) => (this.whole.has(node.name) ? node.inputs : node.inputs.slice(0, SIBLINGS)),
  };

  get place() {
    const uses = this.laid?.places.filter((place) => place.node.name === this.chosen?.name) ?? [];
    return uses.find((place) => place.parent?.node.name === this.chosen.parent) ?? uses[0];
  }

  // The box with the name `steady` keeps its spot on the screen.
  draw(steady = this.chosen?.name) {
    const spot = () => this.laid?.places.find((place) => place.node.name === steady)?.element.getBoundingClientRect();
    const before = spot();
    this.laid = layout(this.roots, this.rules);
    this.picture = picture(this.laid);
    this.#size();
    this.frame.replaceChildren(this.picture);
    const after = before && spot();
    if (after) this.frame.scrollBy(after.left - before.left, after.top - before.top);
    this.mark(this.chosen);
  }

  mark(chosen) {
    this.chosen = chosen;
    const main = this.place;
    for (const place of this.laid.places) {
      place.element.classList.toggle("chosen", place === main);
      place.element.classList.toggle("twin", place !== main && place.node.name === chosen?.name);
    }
  }

  // Open as much as can be read at once.
  openWhatFits(height = Infinity) {
    const fits = ({ width, places }) => width * READABLE <= this.frame.clientWidth && places.length <= FIRST_BOXES;
    this.open = new Set([...openToFit(this.roots, this.rules, fits)].map((node) => node.name));
    this.draw();
    this.fit(READABLE, height);
  }

  openAll() {
    let [level, room] = [this.roots, MOST_BOXES];
    this.open.clear();
    for (let depth = 0; depth < DEEPEST; depth++) {
      level = level.flatMap((node) => {
        if (!node.gate || this.open.has(node.name) || node.inputs.length > room) return [];
        room -= node.inputs.length;
        for (const names of [this.open, this.whole]) names.add(node.name);
        return node.inputs;
      });
    }
    this.draw();
    this.fit(READABLE);
  }

  closeAll() {
    this.open = new Set(this.roots.map((node) => node.name));
    this.whole.clear();
    this.draw();
    this.fit(READABLE);
  }

  toggle(node) {
    this.open[this.open.has(node.name) ? "delete" : "add"](node.name);
    this.draw(node.name);
  }

  // Open the way down to a node, mark it, and bring it into view.
  reveal(node, parent = node.parents[0]) {
    const way = new Set([node]);
    for (let [below, event] = [node, parent]; event && !way.has(event); [below, event] = [event, event.parents[0]]) {
      way.add(event);
      this.open.add(event.name);
      if (event.inputs.indexOf(below) >= SIBLINGS) this.whole.add(event.name);
    }
    this.chosen = { name: node.name, parent: parent?.name };
    this.draw();
    this.showChosen();
  }

  showChosen() {
    this.place?.element.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  fit(least = SMALLEST, height = Infinity) {
    this.zoom(Math.max(least, Math.min(1, (this.frame.clientWidth - 4) / this.laid.width, height / this.laid.height)));
    this.frame.scrollTo(this.laid.places[0]?.x * this.scale - this.frame.clientWidth / 2 + 65, 0);
  }

  // The point under the pointer, or else the middle, stays where it is.
  zoom(scale, pointer = null) {
    const [frame, before] = [this.frame, this.picture].map((element) => element.getBoundingClientRect());
    const [x, y] = pointer ? [pointer.clientX, pointer.clientY] : [frame.x + frame.width / 2, frame.y + frame.height / 2];
    this.scale = Math.max(SMALLEST, Math.min(LARGEST, scale));
    this.#size();
    const after = this.picture.getBoundingClientRect();
    const growth = after.width / (before.width || 1);
    this.frame.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
  }

  #size() {
    for (const side of ["width", "height"]) this.picture.setAttribute(side, this.laid[side] * this.scale);
  }

  #choose(place) {
    this.mark(place && { name: place.node.name, parent: place.parent?.node.name });
    this.onChoose(place);
  }

  #press(event) {
    const place = event.target.closest(".box")?.place;
    if (!place) return event.button === 0 && this.#pan(event);
    if (event.target.closest(".toggle")) return this.toggle(place.node);
    if (event.target.closest(".more")) {
      this.whole.add(place.node.name);
      return this.draw(place.node.name);
    }
    const first = event.target.closest(".transfer") && this.laid.places.find((other) => other.node === place.node);
    this.#choose(first || place);
    if (first) this.showChosen();
  }

  #pan(start) {
    if (start.target === this.frame && (start.offsetX >= this.frame.clientWidth || start.offsetY >= this.frame.clientHeight)) return;
    const { scrollLeft, scrollTop } = this.frame;
    const held = new AbortController();
    const shift = (event) => [start.clientX - event.clientX, start.clientY - event.clientY];
    const follow = (event) => this.frame.scrollTo(scrollLeft + shift(event)[0], scrollTop + shift(event)[1]);
    addEventListener("pointermove", follow, held);
    addEventListener("pointercancel", () => held.abort(), held);
    addEventListener("pointerup", (event) => {
      held.abort();
      if (Math.hypot(...shift(event)) < 4) this.#choose(null);
    }, held);
  }

  // The arrows go to the next box in their direction. The space bar folds.
  #key(event) {
    const place = this.place;
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === " " && place?.node.gate) this.toggle(place.node);
    else if (event.key === "+" || event.key === "=") this.zoom(this.scale * 1.2);
    else if (event.key === "-") this.zoom(this.scale / 1.2);
    else if (event.key.startsWith("Arrow")) {
      const next = place ? this.#neighbour(place, event.key) : this.laid.places[0];
      if (next) this.#choose(next);
      this.showChosen();
    } else return;
    event.preventDefault();
  }

  #neighbour(place, key) {
    const columns = place.parent?.columns ?? this.laid.places.filter((other) => !other.parent).map((root) => [root]);
    const at = columns.findIndex((column) => column.includes(place));
    const row = columns[at].indexOf(place);
    if (key === "ArrowUp") return columns[at][row - 1] ?? place.parent;
    if (key === "ArrowDown") return place.columns[0]?.[0] ?? columns[at][row + 1];
    const beside = columns[at + (key === "ArrowLeft" ? -1 : 1)];
    return beside ? beside[row] ?? beside.at(-1) : place.parent && this.#neighbour(place.parent, key);
  }
}
