// The mouse and the keyboard on the tree: dragging a box, the menu, and each command's keys.
import { html } from "../drawing/elements.js";
import { menu } from "../core/dialogs.js";
import { commandMenu, commands, moveNode, startRenaming } from "./commands.js";
import { view } from "./nodes.js";

const [SLACK, EDGE] = [6, 36];
const ALIASES = { F2: "Enter", Backspace: "Delete", ArrowUp: "↑", ArrowLeft: "↑", ArrowDown: "↓", ArrowRight: "↓" };

function keydown(event) {
  const key = ALIASES[event.key] ?? (event.key.length === 1 ? event.key.toUpperCase() : event.key);
  const keys = `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.altKey ? "Alt+" : ""}${key}`;
  const command = Object.values(commands()).find((each) => each.keys === keys);
  if (!command) return;
  event.preventDefault();
  if (!command.isOff) command.run();
}

// Dropped on an event, a node becomes its input. Dropped on a component, it goes just before it.
function dropAt(event, dragged) {
  const place = document.elementFromPoint(event.clientX, event.clientY)?.closest(".box")?.place;
  if (!place || place.node.name === dragged.name) return null;
  const [to, before] = place.node.gate ? [place, null] : [place.parent, place.node.name];
  return to?.node.section ? { place, to: to.node.name, before } : null;
}

function scrollNearEdge({ clientX, clientY }) {
  const { left, right, top, bottom } = view.frame.getBoundingClientRect();
  const push = (at, low, high) => (at < low + EDGE ? -14 : at > high - EDGE ? 14 : 0);
  view.frame.scrollBy(push(clientX, left, right), push(clientY, top, bottom));
}

function drag(start) {
  const place = start.target.closest(".box")?.place;
  if (start.button !== 0 || !place?.node.section) return;
  const dragged = { name: place.node.name, parent: place.parent?.node.section && place.parent.node.name };
  const [held, ghost] = [new AbortController(), html("div", { class: "ghost" })];
  const keeps = (event) => event.ctrlKey || event.altKey;
  const unmark = () => view.frame.querySelector(".target")?.classList.remove("target");
  held.signal.onabort = () => (unmark(), ghost.remove());
  addEventListener("pointermove", (event) => {
    if (!ghost.isConnected && Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) < SLACK) return;
    const drop = dropAt(event, dragged);
    ghost.textContent = drop ? `${keeps(event) ? "Also use" : "Move"} ${dragged.name} under ${drop.to}` : dragged.name;
    ghost.style.translate = `${event.clientX + 12}px ${event.clientY + 12}px`;
    document.body.append(ghost);
    unmark();
    drop?.place.element.classList.add("target");
    scrollNearEdge(event);
  }, held);
  addEventListener("pointerup", (event) => {
    const drop = ghost.isConnected && dropAt(event, dragged);
    held.abort();
    if (drop) moveNode(dragged, drop.to, drop.before, { keeps: keeps(event) });
  }, held);
  addEventListener("pointercancel", () => held.abort(), held);
  addEventListener("keydown", (event) => event.key === "Escape" && held.abort(), held);
}

export function listenToTree() {
  view.frame.addEventListener("keydown", keydown);
  view.frame.addEventListener("pointerdown", drag);
  view.frame.addEventListener("dblclick", (event) => event.target.closest(".face, .name, .value") && startRenaming());
  view.frame.addEventListener("contextmenu", (event) => {
    event.preventDefault();
    menu(event.clientX, event.clientY, commandMenu());
  });
}
