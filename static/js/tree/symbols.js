// One node as SVG: a box with its text, and the symbol of its gate or event under it.
import { ACCENT, INK, MUTED, PAPER, svg, text, tip } from "../editors/svg.js";
import { LEADING, fitted, widthOf, wrapped } from "../editors/text.js";
import { ROW } from "./layout.js";
import { called, itemOf } from "./structure.js";

const [WIDTH, HEIGHT, STRIP] = [140, 76, 18];
const SYMBOL = HEIGHT + 7; // where the symbol starts; it is 38 high
const BUS = ROW - 11;

const OR = "M-20 38Q-21 12 0 0Q21 12 20 38Q0 27-20 38Z";
const AND = "M-19 36V19A19 19 0 0 1 19 19V36Z";
const SHAPES = {
  or: OR,
  at_least: OR,
  xor: `${OR}M-20 43Q0 32 20 43Q0 32-20 43`,
  and: AND,
  priority_and: `${AND}M-19 31H19`,
  not: "M0 0a4 4 0 1 0 0 8a4 4 0 1 0 0-8M0 8L21 38H-21Z",
  inhibit: "M0 0L17 9.5V28.5L0 38L-17 28.5V9.5Z",
  basic: "M0 0a17 17 0 1 0 0 34a17 17 0 1 0 0-34Z",
  undeveloped: "M0 0L26 17L0 34L-26 17Z",
  house: "M0 0L18 13V34H-18V13Z",
  condition: "M0 0a30 14 0 1 0 0 28a30 14 0 1 0 0-28Z",
  transfer: "M0 0L20 34H-20Z",
};

const isCondition = (tree, { parent, index }) => {
  const gate = parent !== null && tree.gates[parent];
  return gate.op === "inhibit" && index > 0 && index === gate.inputs.length - 1;
};

export function edge(tree, node) {
  const { x, y } = node.above;
  // An inhibit gate takes its condition from the side.
  const route = isCondition(tree, node) ? `M${x + 17} ${y + SYMBOL + 19}H${node.x}` : `M${x} ${y + SYMBOL + 30}V${y + BUS}H${node.x}`;
  return svg("path", { class: "edge", d: `${route}V${node.y}`, fill: "none", stroke: MUTED, "stroke-width": 1.2 });
}

// `view` has the tree, its surveyed names, the captions, the grouped events and the words.
export function figure(view, node) {
  const { tree, words } = view;
  const { name } = node;
  const gate = tree.gates[name];
  const { uses } = view.names.get(name);
  const group = svg("g", { class: "node", transform: `translate(${node.x} ${node.y})`, "data-name": name.replace(/[\x00-\x1f]/g, " ") }, tip(called(tree, name)));
  group.append(...box(name, itemOf(tree, name).label, view.captions.get(name) ?? "", gate), symbol(view, node));
  const aside = { fill: MUTED, "text-anchor": "start" };
  if (!gate && uses > 1) group.append(svg("g", {}, text(`×${uses}`, 32, SYMBOL + 21, 12, aside), tip(words.repeated)));
  if (view.grouped.has(name)) group.append(text(words.common, -32, SYMBOL + 21, 10, { ...aside, "text-anchor": "end" }));
  if (gate && uses > 1 && !node.transfer) {
    group.append(svg("path", { d: `M0 ${HEIGHT + 4}H-36l7 12h-14l7-12`, fill: "none", stroke: INK }));
  }
  if (node.above && tree.gates[node.parent].op === "priority_and") group.append(text(`${node.index + 1}`, 5, -2, 10, aside));
  if (gate?.inputs.length && !node.transfer && (view.live || !node.below.length)) group.append(fold(node, gate, words));
  return group;
}

function box(name, label, caption, gate) {
  const half = WIDTH / 2;
  const { lines, size } = fitted(label || name, WIDTH - 10, HEIGHT - STRIP - 4);
  const first = (HEIGHT - STRIP) / 2 - ((lines.length - 1) * size * LEADING) / 2 + size / 3;
  const [code] = label ? wrapped(name, Math.floor(WIDTH - 16 - widthOf(caption, 11.5, "bold")), 10, 1) : [];
  return [
    svg("path", { d: `M0 ${HEIGHT}V${SYMBOL}`, stroke: MUTED }),
    svg("rect", { class: "box", x: -half, width: WIDTH, height: HEIGHT, rx: 3, fill: gate ? "#eef3f8" : PAPER, stroke: MUTED }),
    svg("path", { d: `M${4 - half} ${HEIGHT - STRIP}h${WIDTH - 8}`, stroke: "#d9dee5" }),
    ...lines.map((line, at) => text(line, 0, first + at * size * LEADING, size)),
    text(code, 5 - half, HEIGHT - 5, 10, { "text-anchor": "start", fill: MUTED }),
    text(caption, half - 5, HEIGHT - 5, 11.5, { class: "caption", "text-anchor": "end", "font-weight": "bold" }),
  ];
}

function shapeOf(tree, node) {
  const item = itemOf(tree, node.name);
  if (item.op) return node.transfer ? "transfer" : item.op;
  if ("house" in item) return "house";
  if (isCondition(tree, node)) return "condition";
  return item.undeveloped ? "undeveloped" : "basic";
}

function symbol({ tree, words }, node) {
  const item = itemOf(tree, node.name);
  const shape = shapeOf(tree, node);
  const vote = `${item.k || "?"}/${item.inputs?.length}`.slice(0, 7);
  const word = { or: words.or, and: words.and, priority_and: `${words.and}→`, not: words.not, xor: "⊕", at_least: vote, house: item.house ? "1" : "0" }[shape];
  return svg(
    "g",
    { transform: `translate(0 ${SYMBOL})`, "data-shape": shape, ...(node.transfer && { "data-act": "follow" }) },
    svg("path", { class: "symbol", d: SHAPES[shape], fill: PAPER, stroke: INK, "stroke-width": 1.4, "stroke-linejoin": "round" }),
    word && text(word, 0, shape === "not" ? 34 : 25, shape === "xor" ? 16 : 10, { "font-weight": "bold" }),
    node.transfer && tip(words.transfer),
  );
}

function pill(words, x, y, width, act, hint) {
  return svg(
    "g",
    { "data-act": act },
    svg("rect", { x: x - width / 2, y: y - 8, width, height: 16, rx: 8, fill: "#e6f0f7", stroke: ACCENT }),
    text(words, x, y + 3.7, 11, { fill: ACCENT, "font-weight": "bold" }),
    hint && tip(hint),
  );
}

function fold(node, gate, words) {
  const label = node.below.length ? "−" : `+${gate.inputs.length}`;
  return pill(label, 0, SYMBOL + 48, 10 + 7 * label.length, "fold", words.fold);
}

// The buttons on either side of the gate that is being edited.
export function handles({ words }) {
  return [pill(words.addEvent, -64, SYMBOL + 27, 74, "addEvent"), pill(words.addGate, 64, SYMBOL + 27, 74, "addGate")];
}
