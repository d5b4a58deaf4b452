// The shape of a fault_tree document, and the edits to it. Nothing here recurses: a tree may be very deep.
// A place is one use of a gate or event: { parent, index }. The top's parent is null.

export const TOP = { parent: null, index: 0 };

// Names are the users' own, so the tables have no prototype: "constructor" is a name like any other.
export function parse(text) {
  const tree = JSON.parse(text);
  for (const table of ["gates", "events", "common_cause", "parameters"]) {
    tree[table] = Object.assign(Object.create(null), tree[table]);
  }
  return tree;
}

export const nameAt = (tree, { parent, index }) => (parent === null ? tree.top : tree.gates[parent]?.inputs[index]);
export const itemOf = (tree, name) => tree.gates[name] ?? tree.events[name];
export const samePlace = (one, other) => one.parent === other?.parent && one.index === other.index;
export const isTaken = (tree, name) => Boolean(itemOf(tree, name) ?? tree.common_cause[name]);
export const groupOf = (tree, name) => Object.keys(tree.common_cause).find((key) => tree.common_cause[key].members.includes(name));

export function called(tree, name) {
  const label = (itemOf(tree, name) ?? tree.common_cause[name])?.label;
  return label ? `${label} (${name})` : name;
}

export function matching(tree, names, words) {
  const fold = (text) => text.toLowerCase().replaceAll("ё", "е");
  const wanted = fold(words).trim();
  const found = names.filter((name) => wanted.split(/\s+/).every((word) => fold(called(tree, name)).includes(word)));
  return found.sort((one, other) => (fold(other) === wanted) - (fold(one) === wanted));
}

// For each name under the root: how often it is used, and its use nearest the root, where a gate is drawn in full.
export function survey(tree, root = tree.top) {
  const found = new Map([[root, { home: TOP, uses: 1 }]]);
  for (const parent of found.keys()) {
    tree.gates[parent]?.inputs.forEach((name, index) => {
      if (found.has(name)) found.get(name).uses += 1;
      else found.set(name, { home: { parent, index }, uses: 1 });
    });
  }
  return found;
}

export function freshName(tree, prefix) {
  let number = 1;
  while (isTaken(tree, prefix + number)) number += 1;
  return prefix + number;
}

// The key of the reason why `name` cannot be an input of `gate`, if there is one.
export function objection(tree, name, gate) {
  if (tree.gates[gate].inputs.includes(name)) return "twice";
  return survey(tree, name).has(gate) ? "loop" : "";
}

export function attach(tree, parent, name) {
  const { op, inputs } = tree.gates[parent];
  // The condition of an inhibit gate stays last.
  const index = op === "inhibit" && inputs.length > 1 ? inputs.length - 1 : inputs.length;
  inputs.splice(index, 0, name);
  return { parent, index };
}

export function add(tree, parent, isGate) {
  const name = freshName(tree, isGate ? "G" : "E");
  if (isGate) tree.gates[name] = { op: "or", inputs: [] };
  else tree.events[name] = { probability: "" };
  return attach(tree, parent, name);
}

export function wrap(tree, place) {
  const name = freshName(tree, "G");
  tree.gates[name] = { op: "or", inputs: [nameAt(tree, place)] };
  if (place.parent === null) tree.top = name;
  else tree.gates[place.parent].inputs[place.index] = name;
}

export function develop(tree, name) {
  const { label } = tree.events[name];
  discard(tree, [name]);
  tree.gates[name] = { op: "or", inputs: [], label };
}

export function shift(tree, { parent, index }, step) {
  const { inputs } = tree.gates[parent];
  inputs.splice(index + step, 0, ...inputs.splice(index, 1));
  return { parent, index: index + step };
}

export function move(tree, { parent, index }, gate) {
  return attach(tree, gate, ...tree.gates[parent].inputs.splice(index, 1));
}

// Removes one use, and with it whatever is then used nowhere. A top gate gives way to its only input.
export function remove(tree, { parent, index }) {
  const before = survey(tree);
  if (parent === null) tree.top = tree.gates[tree.top].inputs[0];
  else tree.gates[parent].inputs.splice(index, 1);
  const after = survey(tree);
  discard(tree, [...before.keys()].filter((name) => !after.has(name)));
}

export function unconnected(tree) {
  const connected = survey(tree);
  return [...Object.keys(tree.gates), ...Object.keys(tree.events)].filter((name) => !connected.has(name));
}

export function discard(tree, names) {
  const gone = new Set(names);
  for (const name of gone) {
    delete tree.gates[name];
    delete tree.events[name];
  }
  for (const gate of Object.values(tree.gates)) gate.inputs = gate.inputs.filter((name) => !gone.has(name));
  leaveGroups(tree, gone);
}

export function leaveGroups(tree, names) {
  for (const [key, group] of Object.entries(tree.common_cause)) {
    group.members = group.members.filter((name) => !names.has(name));
    if (!group.members.length) delete tree.common_cause[key];
  }
}

export function rename(tree, old, name) {
  const table = old in tree.gates ? tree.gates : tree.events;
  table[name] = table[old];
  delete table[old];
  const renamed = (one) => (one === old ? name : one);
  tree.top = renamed(tree.top);
  for (const gate of Object.values(tree.gates)) gate.inputs = gate.inputs.map(renamed);
  for (const group of Object.values(tree.common_cause)) group.members = group.members.map(renamed);
}
