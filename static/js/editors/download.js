// A whole drawing, on white and under its title: as an SVG file, and on paper.
import { element } from "../dom.js";
import { svg } from "./svg.js";
import { FONT, wrapped } from "./text.js";

export function sheetOf(title, { left, right, top, bottom }, parts) {
  const [width, height] = [Math.max(right - left, 480), bottom - top + 30];
  const x = (left + right - width) / 2;
  const sheet = svg("svg", { width, height, viewBox: `${x} ${top - 30} ${width} ${height}`, "font-family": FONT });
  sheet.append(svg("rect", { x, y: top - 30, width, height, fill: "#fff" }));
  sheet.append(svg("text", { x: x + 12, y: top - 8, "font-size": 14 }, ...wrapped(title, width - 24, 14, 1)));
  for (const part of parts) sheet.append(part);
  return sheet;
}

// The canvas shows only what fits the screen, so the printer gets the whole sheet in its place.
export function printWhole({ canvas, sheet }) {
  addEventListener("beforeprint", () => {
    const copy = element("div", { className: "tree-paper" }, sheet());
    canvas.after(copy);
    addEventListener("afterprint", () => copy.remove(), { once: true });
  });
}

export function downloadSvg(title, sheet) {
  // XML cannot hold control characters, and the serializer would write them all the same.
  const markup = new XMLSerializer().serializeToString(sheet).replace(/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g, "");
  const file = new Blob([markup], { type: "image/svg+xml" });
  const link = element("a", { href: URL.createObjectURL(file), download: `${title.slice(0, 120)}.svg` });
  link.click();
  setTimeout(URL.revokeObjectURL, 60_000, link.href);
}
