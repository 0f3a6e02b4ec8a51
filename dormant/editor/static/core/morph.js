// Bring part of the page up to date in place, so that focus, scrolling and typing are not disturbed.
import { state } from "./state.js";

// Elements with the same `data-key` are the same thing. Those with none are matched in order.
const keyOf = (node) => `${node.nodeName} ${node.dataset?.key ?? ""}`;

export function show(target, ...children) {
  const nodes = children.flat(Infinity).filter(Boolean);
  morphChildren(target, nodes.map((node) => (typeof node === "string" ? new Text(node) : node)));
}

function morphChildren(target, wanted) {
  const present = new Map();
  for (const node of target.childNodes) present.set(keyOf(node), [...(present.get(keyOf(node)) ?? []), node]);
  const kept = wanted.map((node) => present.get(keyOf(node))?.shift());
  for (const node of [...present.values()].flat()) node.remove();
  wanted.forEach((node, i) => {
    const next = kept[i] ?? node;
    if (target.childNodes[i] !== next) target.insertBefore(next, target.childNodes[i] ?? null);
    if (kept[i]) morph(kept[i], node);
  });
}

function morph(old, fresh) {
  if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  for (const name of old.handled ?? []) old[name] = null;
  for (const name of (old.handled = fresh.handled) ?? []) old[name] = fresh[name];
  const { value, checked } = fresh;
  morphChildren(old, [...fresh.childNodes]);
  if (!old.matches("input, select, textarea")) return;
  old.isTyped &&= old === document.activeElement || state.pending > 0;
  if (old.isTyped) return;
  if (old.value !== value) old.value = value;
  if (old.type === "checkbox") old.checked = checked;
}
