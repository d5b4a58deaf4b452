// What the form of a tree adds to that of an element: gates, uncertainty and common-cause groups.
import { ELEMENT_CHANGES, blanks, elementStates, formOf, pick, setFigures, toggle } from "../editors/element.js";
import { freshName, groupOf, itemOf, leaveGroups } from "./structure.js";

const SPREADS = { lognormal: ["error_factor"], uniform: ["low", "high"] };
export const NEW_GROUP = "+";

// The members of a common-cause group have the same figures.
export function shareFigures(tree, name) {
  for (const member of tree.common_cause[groupOf(tree, name)]?.members ?? []) {
    if (member !== name && member in tree.events) setFigures(tree.events[member], tree.events[name]);
  }
}

// The states that the form's data-when attributes refer to.
export function statesOf(tree, name) {
  const item = itemOf(tree, name);
  const rank = name === tree.top ? "top" : item.op ? "inner" : "leaf";
  if (item.op) return ["gate", rank, item.op];
  const group = tree.common_cause[groupOf(tree, name)];
  const factors = group?.factors && ([group.factors].flat().some((one) => one instanceof Object) ? "factor-formulas" : "factors");
  return [
    ...["event", rank, ...elementStates(item)],
    ...[item.uncertainty && `spread-${item.uncertainty.distribution}`, group && "grouped", group && (factors || "beta")],
  ];
}

export function choicesOf(tree, name) {
  const item = itemOf(tree, name);
  const group = groupOf(tree, name);
  return {
    ...item,
    form: formOf(item),
    spread: item.uncertainty?.distribution ?? "",
    group: group === undefined ? "" : `=${group}`,
    groupModel: tree.common_cause[group]?.model ?? "beta-factor",
  };
}

// Each takes { tree, name, item, needs } and the chosen value.
export const CHANGES = {
  ...ELEMENT_CHANGES,
  op({ item }, op) {
    item.op = op;
    toggle(item, "k", op === "at_least" && 2);
  },
  form(subject, form) {
    if (!(form in subject.needs)) leaveGroups(subject.tree, new Set([subject.name]));
    ELEMENT_CHANGES.form(subject, form);
  },
  undeveloped: ({ item }, on) => toggle(item, "undeveloped", on),
  spread: ({ item }, distribution) =>
    toggle(item, "uncertainty", distribution && { distribution, ...blanks(SPREADS[distribution] ?? ["sd"]) }),
  // The value is "" for none, NEW_GROUP, or "=" and a group's name.
  group({ tree, name }, value) {
    leaveGroups(tree, new Set([name]));
    if (value === NEW_GROUP) tree.common_cause[freshName(tree, "CCF")] = { members: [name], beta: "" };
    const joined = value.startsWith("=") && tree.common_cause[value.slice(1)];
    if (!joined) return;
    setFigures(tree.events[name], tree.events[joined.members[0]] ?? tree.events[name]);
    joined.members.push(name);
  },
  groupModel({ tree, name }, model) {
    const key = groupOf(tree, name);
    const factors = model === "beta-factor" ? { beta: "" } : { model, factors: [""] };
    tree.common_cause[key] = { ...pick(tree.common_cause[key], ["members", "label"]), ...factors };
  },
};
