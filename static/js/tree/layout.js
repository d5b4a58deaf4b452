// Places the visible nodes: each row is one level, and subtrees are pushed together until their outlines meet.
import { TOP, samePlace } from "./structure.js";

export const COLUMN = 150;
export const ROW = 152;

// The nodes, level by level and from left to right.
export function layOut(tree, names, collapsed) {
  const nodes = [{ ...TOP, name: tree.top, above: null, depth: 0 }];
  for (const node of nodes) {
    const gate = tree.gates[node.name];
    node.transfer = Boolean(gate) && !samePlace(node, names.get(node.name).home);
    const inputs = gate && !node.transfer && !collapsed.has(node.name) ? gate.inputs : [];
    node.below = inputs.map((name, index) => ({ parent: node.name, index, name, above: node, depth: node.depth + 1 }));
    for (const child of node.below) nodes.push(child);
  }
  nodes.toReversed().forEach(pack);
  for (const node of nodes) {
    node.x = node.above ? node.above.x + node.offset * COLUMN : 0;
    node.y = node.depth * ROW;
  }
  return nodes;
}

// One side of a subtree, in columns. The deepest level is first, so that a parent is added in constant time.
class Outline {
  levels = [];
  shift = 0;

  at(level) {
    return this.levels.at(-1 - level) + this.shift;
  }

  // This outline where it reaches, and the one behind it further down. Either may be reused.
  before(behind) {
    const spare = behind.levels.length - this.levels.length;
    if (spare <= 0) return this;
    this.levels.forEach((value, at) => (behind.levels[spare + at] = value + this.shift - behind.shift));
    return behind;
  }
}

function pack(node) {
  let { left, right } = node.below[0] ?? { left: new Outline(), right: new Outline() };
  let width = 0;
  node.below.forEach((child, index) => {
    if (index) {
      const shared = Math.min(right.levels.length, child.left.levels.length);
      for (let level = 0; level < shared; level++) width = Math.max(width, right.at(level) - child.left.at(level) + 1);
      child.left.shift += width;
      child.right.shift += width;
      left = left.before(child.left);
      right = child.right.before(right);
    }
    child.offset = width;
  });
  for (const child of node.below) child.offset -= width / 2;
  for (const side of [left, right]) {
    side.shift -= width / 2;
    side.levels.push(-side.shift);
  }
  Object.assign(node, { left, right });
}

export function bounds(nodes) {
  const box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity };
  for (const { x, y } of nodes) {
    box.left = Math.min(box.left, x - COLUMN / 2 - 8);
    box.right = Math.max(box.right, x + COLUMN / 2 + 8);
    box.top = Math.min(box.top, y - 16);
    box.bottom = Math.max(box.bottom, y + ROW - 8);
  }
  return box;
}
