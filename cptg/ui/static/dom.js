// Building the page's parts. Text from data only ever becomes text nodes, never markup.

export function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children.filter(Boolean));
  return node;
}

export function withAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

export function svg(tag, attributes = {}) {
  return withAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
}

// A Material Symbol, from the font that Streamlit ships. As generated content, its name stays
// out of the page's text.
export function icon(name) {
  return withAttributes(element("span", "cptg-icon"), { "data-icon": name, "aria-hidden": true });
}

export function button(className, label, onClick, ...children) {
  const node = element("button", className, ...children);
  node.onclick = onClick;
  return withAttributes(node, { type: "button", "aria-label": label, title: label });
}

export function tinted(node, color) {
  if (color) node.style.setProperty("--tint", color);
  return node;
}

// An activity's icon on its color, with the stop's number.
export function badge({ icon: name, color, number }) {
  const count = number && element("b", "cptg-number", String(number));
  return tinted(element("span", "cptg-badge", icon(name), count), color);
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

// Adds a script or a stylesheet to the document; resolves when it has loaded.
export function load(tag, attributes) {
  return new Promise((resolve, reject) => {
    const node = withAttributes(document.createElement(tag), attributes);
    document.head.append(Object.assign(node, { onload: resolve, onerror: reject }));
  });
}

export function loadStyles(...names) {
  const link = (name) => load("link", { rel: "stylesheet", href: new URL(name, import.meta.url) });
  return Promise.all(names.map(link));
}

export function painted() {
  return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
}
