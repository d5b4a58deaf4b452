// Where everything goes. A figure is { block, place, kind, x, y, width, height, members, wires, joints }: it is entered
// at the middle of its left side and left at the middle of its right. x and y are from the corner of the figure around it.
import { layOutNetwork } from "./network.js";
import { kindOf, membersOf } from "./structure.js";

export const [WIDTH, HEIGHT, VOTE] = [116, 62, 19];
const [MARGIN, GAP, HEADING] = [12, 26, 14];

export function layOut(block, place = []) {
  const kind = kindOf(block);
  const figure = { block, place, kind, x: 0, y: 0, width: WIDTH, height: HEIGHT, members: [], wires: [], joints: [] };
  if (kind === "element") return figure;
  figure.members = membersOf(block).map((member, index) => layOut(member, [...place, index]));
  const margin = MARGIN + (block.label ? HEADING : 0);
  if (kind === "network") layOutNetwork(figure, margin);
  else if (figure.members.length) (kind === "series" ? inRow : inColumn)(figure, margin);
  return figure;
}

const largest = (members, side) => members.reduce((most, member) => Math.max(most, member[side]), 0);

function inRow(figure, margin) {
  figure.height = largest(figure.members, "height") + 2 * margin;
  const middle = figure.height / 2;
  let end = 0;
  for (const member of figure.members) {
    Object.assign(member, { x: end + (end ? GAP : MARGIN), y: middle - member.height / 2 });
    figure.wires.push([[end, middle], [member.x, middle]]);
    end = member.x + member.width;
  }
  figure.width = end + MARGIN;
  figure.wires.push([[end, middle], [figure.width, middle]]);
}

// The branches of an m-of-n group meet in a circle that says m/n.
function inColumn(figure, margin) {
  const { members, wires } = figure;
  const [left, inner] = [MARGIN, largest(members, "width")];
  const right = left + inner + 2 * 16;
  figure.width = right + MARGIN + (figure.kind === "of" ? 2 * VOTE + 10 : 0);
  figure.height = members.reduce((sum, member) => sum + member.height + 16, 2 * margin - 16);
  const middle = figure.height / 2;
  let top = margin;
  for (const member of members) {
    Object.assign(member, { x: (left + right - member.width) / 2, y: top });
    const level = top + member.height / 2;
    wires.push([[left, middle], [left, level], [member.x, level]], [[member.x + member.width, level], [right, level], [right, middle]]);
    top += member.height + 16;
  }
  wires.push([[0, middle], [left, middle]], [[right, middle], [figure.width, middle]]);
}

// Every figure, outer before inner, each with its box on the whole drawing.
export function flattened(figure, left = 0, top = 0, found = []) {
  Object.assign(figure, { left, top, right: left + figure.width, bottom: top + figure.height });
  found.push(figure);
  for (const member of figure.members) flattened(member, left + member.x, top + member.y, found);
  return found;
}
