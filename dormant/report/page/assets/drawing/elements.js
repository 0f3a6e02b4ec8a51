// The making of elements. Text only ever enters a page as text nodes.

// An attribute that is a function handles the event of that name. False and null are left out.
export function filled(element, attributes, children = []) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") {
      element[`on${key}`] = (event) => void value(event); // a result of false would cancel the event
      (element.handled ??= []).push(`on${key}`);
    } else if (value !== false && value != null) element.setAttribute(key, value);
  }
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

export const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (kind, click, ...children) => html("button", { type: "button", class: kind, click }, children);

export function table([head, ...rows], kind = "") {
  const row = (tag, cells) => html("tr", {}, cells.map((cell) => html(tag, {}, cell)));
  const body = html("tbody", {}, rows.map((cells) => row("td", cells)));
  return html("div", { class: `table ${kind}` }, html("table", {}, html("thead", {}, row("th", head)), body));
}
