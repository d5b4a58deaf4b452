// The colours and the SVG nodes that drawings are made of.

export const [INK, MUTED, ACCENT, PAPER] = ["#1f2a37", "#566272", "#1f5f8b", "#fff"];

// Text goes in only as text nodes, never as markup.
export function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

export const text = (words, x, y, size, more = {}) =>
  svg("text", { x, y, "font-size": size, "text-anchor": "middle", fill: INK, ...more }, words);
export const tip = (words) => svg("title", {}, words.replace(/[\x00-\x1f\ufffe\uffff]/g, " "));
