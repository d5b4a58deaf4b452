// Which keys an element has, and how each choice in its form changes them. No probability is worked out here.
// A figure that is needed but not typed yet is "", which the server reports as missing.

const WORDING = ["label", "source", "undeveloped"];

export const formOf = (item) => item.law ?? ["probability", "reliability", "house", "expression"].find((key) => key in item) ?? "";
export const pick = (item, keys) => Object.fromEntries(keys.filter((key) => key in item).map((key) => [key, item[key]]));
export const blanks = (keys) => Object.fromEntries(keys.map((key) => [key, ""]));
export const toggle = (item, key, value) => (value ? (item[key] = value) : delete item[key]);
export const figuresOf = (item) => structuredClone(pick(item, Object.keys(item).filter((key) => !WORDING.includes(key))));

export function setFigures(item, figures) {
  const fresh = figuresOf(figures);
  for (const key of Object.keys(figuresOf(item))) delete item[key];
  Object.assign(item, fresh);
}

// The states that the form's data-when attributes refer to.
export function elementStates(item) {
  const form = formOf(item);
  return [item.modes ? "modes" : form, form && form !== "house" && "basic", item.law && "law", item.law === "exponential" && "constant", item.standby && "standby"];
}

// Each takes { item, needs } and the chosen value. `needs` lists the keys of each form.
export const ELEMENT_CHANGES = {
  form({ item, needs }, form) {
    const isLaw = form in needs && !needs[form].includes(form);
    // A number never carries over to another law, where the same key may mean something else.
    const figures = form === "house" ? { house: false } : blanks(needs[form] ?? []);
    if (isLaw) figures.law = form;
    if (isLaw && item.standby) figures.standby = pick(item.standby, ["spares", "switch"]);
    if (form in needs) Object.assign(figures, pick(item, item.uncertainty?.error_factor ? ["quantity", "uncertainty"] : ["quantity"]));
    setFigures(item, figures);
  },
  house: ({ item }, occurs) => (item.house = occurs),
  standby: ({ item }, on) => toggle(item, "standby", on && { spares: 1 }),
  modes({ item }, on) {
    toggle(item, "modes", on && [{ rate: item.rate ?? "", share: "" }, blanks(["rate", "share"])]);
    if (on) delete item.rate;
    else item.rate = "";
  },
  addMode: ({ item }) => item.modes.push(blanks(["rate", "share"])),
  removeMode(subject, index) {
    subject.item.modes.splice(index, 1);
    if (!subject.item.modes.length) ELEMENT_CHANGES.modes(subject, false);
  },
};
