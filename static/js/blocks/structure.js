// The shape of a block_diagram document, and the edits to it.
// A place is the list of member numbers that leads to a block; the whole structure is at []. Edits return the place to select.
import { formOf } from "../editors/element.js";

const LISTS = ["series", "parallel", "of"];

// Names are the users' own, so the table has no prototype: "constructor" is a name like any other.
export function parse(text) {
  const diagram = JSON.parse(text);
  diagram.elements = Object.assign(Object.create(null), diagram.elements);
  return diagram;
}

export const kindOf = (block) => (typeof block === "string" ? "element" : (LISTS.find((key) => key in block) ?? "network"));
export const membersOf = (block) => (typeof block === "string" ? [] : (block.network?.links.map((link) => link[2]) ?? block[kindOf(block)]));
export const blockAt = (diagram, place) => place.reduce((block, index) => block && membersOf(block)[index], diagram.structure);
export const outerOf = (diagram, place) => (place.length ? blockAt(diagram, place.slice(0, -1)) : null);
export const called = ({ elements }, name) => (elements[name].label ? `${elements[name].label} (${name})` : name);
export const isBlank = (item) => Object.entries(item).every(([key, value]) => value === "" || ["law", "label", "source"].includes(key));
const listOf = (block) => block.network?.links ?? block[kindOf(block)];

// How often each element stands in the block.
export function uses(block, found = new Map()) {
  if (typeof block === "string") found.set(block, (found.get(block) ?? 0) + 1);
  for (const member of membersOf(block)) uses(member, found);
  return found;
}

export function put(diagram, place, block) {
  const outer = outerOf(diagram, place);
  if (!outer) diagram.structure = block;
  else if (outer.network) outer.network.links[place.at(-1)][2] = block;
  else listOf(outer)[place.at(-1)] = block;
  return place;
}

// Drops the elements that `edit` takes off the drawing.
export function sweeping(diagram, edit) {
  const before = uses(diagram.structure);
  const place = edit(diagram);
  const after = uses(diagram.structure);
  for (const name of before.keys()) if (!after.has(name)) delete diagram.elements[name];
  return place;
}

// A new element is given in the same way as the block `beside`, but no number is carried over unasked.
export function newElement(diagram, beside, needs, name = "") {
  if (!name) for (let number = 1; !name || name in diagram.elements; number += 1) name = String(number);
  const like = diagram.elements[uses(beside).keys().next().value] ?? {};
  const keys = needs[formOf(like)] ?? ["reliability"];
  diagram.elements[name] ??= Object.fromEntries([...(like.law ? [["law", like.law]] : []), ...keys.map((key) => [key, ""])]);
  return name;
}

// Joins `block` in series or in parallel to the one at `place`.
export function join(diagram, place, kind, block) {
  const [here, outer] = [blockAt(diagram, place), outerOf(diagram, place)];
  if (kindOf(here) === kind) return [...place, here[kind].push(block) - 1];
  if (!outer?.[kind]) return [...put(diagram, place, { [kind]: [here, block] }), 1];
  outer[kind].splice(place.at(-1) + 1, 0, block);
  return [...place.slice(0, -1), place.at(-1) + 1];
}

// `build(first)` makes a group. It takes the place of an element that has no figures yet, or else follows in series.
export function insert(diagram, place, build) {
  const here = blockAt(diagram, place);
  if (typeof here === "string" && isBlank(diagram.elements[here])) return put(diagram, place, build(here));
  return join(diagram, place, "series", build());
}

export function setConnection(group, kind) {
  const members = membersOf(group);
  for (const key of [...LISTS, "at_least"]) delete group[key];
  Object.assign(group, { [kind]: members }, kind === "of" && { at_least: Math.min(2, members.length) });
}

export function shift(diagram, place, step) {
  const list = listOf(outerOf(diagram, place));
  list.splice(place.at(-1) + step, 0, ...list.splice(place.at(-1), 1));
  return [...place.slice(0, -1), place.at(-1) + step];
}

// A series or parallel group that is left with one block gives way to it, and an empty group goes too.
export function remove(diagram, place) {
  const [outer, above] = [outerOf(diagram, place), place.slice(0, -1)];
  const list = listOf(outer);
  list.splice(place.at(-1), 1);
  if (!list.length) return above.length ? remove(diagram, above) : above;
  if (list.length === 1 && (outer.series || outer.parallel)) return put(diagram, above, list[0]);
  return outer.network ? above : [...above, Math.max(0, place.at(-1) - 1)];
}

export function rename(diagram, old, name) {
  diagram.elements[name] = diagram.elements[old];
  delete diagram.elements[old];
  const visit = (block, place) => (block === old ? put(diagram, place, name) : membersOf(block).forEach((member, index) => visit(member, [...place, index])));
  visit(diagram.structure, []);
}

// The cells of pasted text, row by row. Spaces separate cells only where no tab or semicolon does.
export function pastedRows(text) {
  const lines = text.split(/\r?\n/).filter((line) => line.trim());
  return lines.map((line) => line.trimEnd().split(/[\t;]/.test(line) ? /[\t;]/ : /(?<=\S)\s+/).map((cell) => cell.trim()));
}

// An end that the new links do not mention becomes the first or the last node that they do.
export function setLinks(diagram, block, rows, needs) {
  const { network } = block;
  const links = rows.map(([one, other, name, reliability]) => {
    newElement(diagram, block, needs, name);
    const { label, source } = diagram.elements[name];
    if (reliability) diagram.elements[name] = { label, source, reliability };
    return [one, other, name];
  });
  const nodes = links.flatMap((link) => link.slice(0, 2));
  if (!nodes.includes(network.source)) network.source = nodes[0];
  if (!nodes.includes(network.sink)) network.sink = nodes.at(-1);
  network.links = links;
}
