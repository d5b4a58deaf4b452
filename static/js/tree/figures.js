// Which keys a gate or event has, and how each choice in the form changes them. No probability is worked out here.
// A figure that is needed but not typed yet is "", which the server reports as missing.
import { freshName, groupOf, itemOf, leaveGroups } from "./structure.js";

const WORDING = ["label", "source", "undeveloped"];
const SPREADS = { lognormal: ["error_factor"], uniform: ["low", "high"] };
export const NEW_GROUP = "+";

const formOf = (event) => event.law ?? ["probability", "reliability", "house", "expression"].find((key) => key in event) ?? "";
const pick = (item, keys) => Object.fromEntries(keys.filter((key) => key in item).map((key) => [key, item[key]]));
const blanks = (keys) => Object.fromEntries(keys.map((key) => [key, ""]));
const toggle = (item, key, value) => (value ? (item[key] = value) : delete item[key]);

export function setFigures(tree, name, figures) {
  const own = Object.entries(structuredClone(figures)).filter(([key]) => !WORDING.includes(key));
  tree.events[name] = { ...pick(tree.events[name], WORDING), ...Object.fromEntries(own) };
}

// The members of a common-cause group have the same figures.
export function shareFigures(tree, name) {
  for (const member of tree.common_cause[groupOf(tree, name)]?.members ?? []) {
    if (member !== name && member in tree.events) setFigures(tree, member, tree.events[name]);
  }
}

// The states that the form's data-when attributes refer to.
export function statesOf(tree, name) {
  const item = itemOf(tree, name);
  const rank = name === tree.top ? "top" : item.op ? "inner" : "leaf";
  if (item.op) return ["gate", rank, item.op];
  const group = tree.common_cause[groupOf(tree, name)];
  const form = formOf(item);
  const factors = group?.factors && ([group.factors].flat().some((one) => one instanceof Object) ? "factor-formulas" : "factors");
  return [
    ...["event", rank, item.modes ? "modes" : form, form && form !== "house" && "basic"],
    ...[item.law && "law", item.law === "exponential" && "constant", item.standby && "standby"],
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

// Each takes { tree, name, item, needs } and the chosen value. `needs` lists the keys of each form.
export const CHANGES = {
  op({ item }, op) {
    item.op = op;
    toggle(item, "k", op === "at_least" && 2);
  },
  form({ tree, name, item, needs }, form) {
    const isLaw = form in needs && !needs[form].includes(form);
    // A number never carries over to another law, where the same key may mean something else.
    const figures = form === "house" ? { house: false } : blanks(needs[form] ?? []);
    if (isLaw) figures.law = form;
    if (isLaw && item.standby) figures.standby = pick(item.standby, ["spares", "switch"]);
    if (form in needs) Object.assign(figures, pick(item, item.uncertainty?.error_factor ? ["quantity", "uncertainty"] : ["quantity"]));
    else leaveGroups(tree, new Set([name]));
    setFigures(tree, name, figures);
  },
  house: ({ item }, occurs) => (item.house = occurs),
  undeveloped: ({ item }, on) => toggle(item, "undeveloped", on),
  standby: ({ item }, on) => toggle(item, "standby", on && { spares: 1 }),
  spread: ({ item }, distribution) =>
    toggle(item, "uncertainty", distribution && { distribution, ...blanks(SPREADS[distribution] ?? ["sd"]) }),
  modes({ item }, on) {
    toggle(item, "modes", on && [{ rate: item.rate ?? "", share: "" }, blanks(["rate", "share"])]);
    if (on) delete item.rate;
    else item.rate = "";
  },
  addMode: ({ item }) => item.modes.push(blanks(["rate", "share"])),
  removeMode(subject, index) {
    subject.item.modes.splice(index, 1);
    if (!subject.item.modes.length) CHANGES.modes(subject, false);
  },
  // The value is "" for none, NEW_GROUP, or "=" and a group's name.
  group({ tree, name }, value) {
    leaveGroups(tree, new Set([name]));
    if (value === NEW_GROUP) tree.common_cause[freshName(tree, "CCF")] = { members: [name], beta: "" };
    const joined = value.startsWith("=") && tree.common_cause[value.slice(1)];
    if (!joined) return;
    setFigures(tree, name, tree.events[joined.members[0]] ?? tree.events[name]);
    joined.members.push(name);
  },
  groupModel({ tree, name }, model) {
    const key = groupOf(tree, name);
    const factors = model === "beta-factor" ? { beta: "" } : { model, factors: [""] };
    tree.common_cause[key] = { ...pick(tree.common_cause[key], ["members", "label"]), ...factors };
  },
};
