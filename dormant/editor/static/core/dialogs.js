// What interrupts: passing messages, questions, and menus.
import { button, html } from "../drawing/elements.js";
import { sentence } from "./faults.js";

let fading = null;

export function toast(message, tone = "") {
  if (message.length > 220 || message.includes("\n")) return void question("Please note", message.split("\n"), { ok: "Close" });
  const element = document.getElementById("toast");
  Object.assign(element, { textContent: sentence(message), className: `shown ${tone}` });
  clearTimeout(fading);
  fading = setTimeout(() => (element.className = tone), tone === "bad" ? 7000 : 3000);
}

// `build` is given the function that closes the dialog with an answer. Escape answers undefined.
export function dialog(kind, build) {
  return new Promise((resolve) => {
    const element = html("dialog", { class: kind, close: () => close() });
    const close = (answer) => {
      element.close();
      element.remove();
      resolve(answer);
    };
    element.append(...build(close).flat(Infinity).filter(Boolean));
    document.body.append(element);
    element.showModal();
  });
}

// `answers` has the text of a button for each answer. The last is the usual one.
export const question = (title, lines, answers) =>
  dialog("question", (close) => [
    html("h2", {}, title),
    html("div", { class: "lines" }, lines.map((line) => html("p", {}, line))),
    html("div", { class: "answers" }, Object.entries(answers).map(([answer, text], i, all) => {
      const isUsual = i === all.length - 1;
      return html("button", { class: isUsual && "primary", autofocus: isUsual, click: () => close(answer) }, text);
    })),
  ]);

// The server has gone. What asked for it waits for ever, behind a message that cannot be closed.
export function stopped() {
  if (!document.querySelector("dialog.stopped")) {
    dialog("question stopped", () => [
      html("h2", {}, "The editor has stopped"),
      html("p", {}, "Every change that it received is kept, saved or not. Run the same ", html("code", {}, "dormant edit"),
        " command again, and open the new address that it prints."),
    ]);
    document.querySelector("dialog.stopped").oncancel = (event) => event.preventDefault();
  }
  return new Promise(() => {});
}

// Items have a `label` and `run`, and may have `keys` and `isOff`. Anything false draws a line.
export async function menu(x, y, items) {
  const chosen = dialog("menu", (close) => items.map((item) => {
    if (!item) return html("hr");
    const entry = button("", () => close(item), html("span", {}, item.label), item.keys && html("kbd", {}, item.keys));
    return Object.assign(entry, { disabled: Boolean(item.isOff) });
  }));
  const element = document.querySelector("dialog.menu");
  element.style.left = `${Math.min(x, innerWidth - element.offsetWidth - 8)}px`;
  element.style.top = `${Math.min(y, innerHeight - element.offsetHeight - 8)}px`;
  element.onpointerdown = (event) => event.target === element && element.close();
  element.onkeydown = (event) => {
    const buttons = [...element.querySelectorAll("button:enabled")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) buttons.at((buttons.indexOf(document.activeElement) + step) % buttons.length).focus();
  };
  (await chosen)?.run();
}

export function menuBelow(event, items) {
  const { left, bottom } = event.currentTarget.getBoundingClientRect();
  menu(left, bottom + 4, items);
}
