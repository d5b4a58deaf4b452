// The parts of a diagram as SVG. Text goes in only as text nodes, never as markup.
import { ACCENT, INK, MUTED, PAPER, svg, text, tip } from "../editors/svg.js";
import { LEADING, fitted, wrapped } from "../editors/text.js";
import { HEIGHT, VOTE, WIDTH } from "./layout.js";
import { called } from "./structure.js";

export const LEAD = 26;
const OUTLINE = { fill: PAPER, stroke: INK, "stroke-width": 1.3 };
const moved = ({ left, top }) => `translate(${left} ${top})`;
const oneLine = (words, width, size) => wrapped(words, width, size, 1)[0] ?? "";

export function frame({ left, top, width, height }) {
  return svg("rect", { class: "frame", x: left, y: top, width, height, rx: 8, fill: "none" });
}

// A group's lines, with its name and the circle of an m-of-n group.
export function wiring(figure) {
  const { block, width, height, wires, members } = figure;
  const path = svg("path", { d: wires.map((wire) => `M${wire.join("L")}`).join(""), ...OUTLINE, fill: "none" });
  const group = svg("g", { class: "wires", transform: moved(figure) }, path);
  if (block.label) group.append(text(oneLine(block.label, width - 16, 11), width / 2, 16, 11, { fill: MUTED }));
  if (figure.kind === "of") {
    const cx = width - VOTE - 10;
    const vote = oneLine(`${block.at_least || "?"}/${members.length}`, 2 * VOTE + 8, 12);
    group.append(svg("circle", { cx, cy: height / 2, r: VOTE, ...OUTLINE }), text(vote, cx, height / 2 + 4, 12, { "font-weight": 700 }));
  }
  return group;
}

export function terminals({ width, height }) {
  const y = height / 2;
  const ends = [-LEAD, width + LEAD].map((cx) => svg("circle", { cx, cy: y, r: 4, ...OUTLINE }));
  return svg("g", { class: "wires" }, svg("path", { d: `M${-LEAD} ${y}H0M${width} ${y}h${LEAD}`, ...OUTLINE }), ...ends);
}

export function joint(figure, { node, x, y, width }) {
  const shape = svg("rect", { x: -width / 2, y: -12, width, height: 24, rx: 12, ...OUTLINE });
  const place = moved({ left: figure.left + x, top: figure.top + y });
  return svg("g", { class: "joint", "data-node": node, transform: place }, shape, text(oneLine(node, width, 11), 0, 4, 11));
}

export function box({ diagram, captions, counts, words }, figure) {
  const name = figure.block;
  const { label, quantity, standby } = diagram.elements[name];
  const repeated = counts.get(name) > 1;
  const group = svg("g", { class: "node", transform: moved(figure) }, tip([called(diagram, name), repeated && words.repeated].filter(Boolean).join(". ")));
  group.append(svg("rect", { class: "box", width: WIDTH, height: HEIGHT, rx: 2, ...OUTLINE }));
  if (repeated) group.append(svg("path", { d: `M4 0V${HEIGHT}M${WIDTH - 4} 0V${HEIGHT}`, ...OUTLINE }));
  const options = [quantity && `×${quantity}`, standby && `${words.standby}: ${standby.spares}`];
  const code = [name, ...options].filter(Boolean).join(" · ");
  const size = label || code.length > 12 ? 10.5 : 15;
  group.append(text(oneLine(code, WIDTH - 14, size), WIDTH / 2, label ? 13 : 31, size, { "font-weight": 700 }));
  if (label) {
    const { lines, size } = fitted(label, WIDTH - 12, 29);
    lines.forEach((line, at) => group.append(text(line, WIDTH / 2, 31 + size * (0.33 + LEADING * (at - (lines.length - 1) / 2)), size)));
  }
  group.append(text(oneLine(captions.get(name) ?? "", WIDTH - 8, 11), WIDTH / 2, HEIGHT - 5, 11, { class: "caption", fill: ACCENT }));
  return group;
}

// The buttons on the selected block: one after it and one under it.
export function handles(words, { left, top, right, bottom }) {
  const handle = (act, title, cx, cy) =>
    svg("g", { "data-act": act }, svg("circle", { cx, cy, r: 10, fill: ACCENT }), text("+", cx, cy + 5.5, 16, { fill: PAPER }), tip(title));
  return [handle("series", words.addSeries, right + 4, (top + bottom) / 2), handle("parallel", words.addParallel, (left + right) / 2, bottom + 8)];
}
