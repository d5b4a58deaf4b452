// The FMECA editor: sets of columns, each row's results, and λ from the component library.
import { element } from "./dom.js";
import { openPicker } from "./editors/picker.js";
import { ask } from "./editors/server.js";
import { controls } from "./worksheet.js";

const byId = (id) => document.getElementById(id);
const words = byId("editor").dataset;
const { sets, results, symbols } = JSON.parse(byId("layout").textContent);
const table = controls.find(({ item }) => item.key === "modes");
const { grid } = table;
const hint = element("p", { className: "hint help" });
// An empty setting is shown only with the column that it serves.
const SERVES = { time: "time", severity_scale: "severity_level", occurrence_scale: "occurrence_level" };
let figures = new Map();

for (const [key, label, after] of results) {
  grid.all.splice(grid.all.findIndex((column) => column.key === after) + 1, 0, { key, label, set: key, kind: "result" });
}
for (const column of grid.all) {
  column.main = column.key === "mode";
  column.hint = [column.label, column.title].filter(Boolean).join(". ");
  if (symbols[column.key]) Object.assign(column, { label: symbols[column.key], title: column.hint, kind: "scale" });
}
grid.on.focus = (_row, column) => (hint.textContent = column.hint);

// Switching a set off only hides it: what its columns hold is still saved.
function showSets() {
  grid.hiddenSets = new Set(sets.filter(({ box }) => !box.checked).flatMap(({ keys }) => keys));
  for (const { item, input, box } of controls.filter((one) => one !== table)) {
    box.classList.toggle("unused", !input.value && grid.hiddenSets.has(SERVES[item.key]));
  }
  grid.draw();
  grid.at.column = 0;
  showFigures();
}

function reveal(keys) {
  const off = sets.filter((set) => !set.box.checked && keys.some((key) => set.keys.includes(key)));
  for (const { box } of off) box.checked = true;
  if (off.length) showSets();
}

function showFigures() {
  grid.rows.forEach((row, at) => {
    for (const [key] of results) grid.cell(at, key)?.replaceChildren(figures.get(row.id)?.[key] ?? "");
  });
}

// The rows of the current row's item; a blank item continues the row above.
function rowsOfItem() {
  let name;
  const names = grid.rows.map((row) => (name = row.item?.trim() ? `${row.parent?.trim() ?? ""}\n${row.item.trim()}` : name));
  return grid.rows.filter((_row, at) => at === grid.at.row || (names[at] && names[at] === names[grid.at.row]));
}

function take(component) {
  const own = rowsOfItem();
  const [first] = own;
  reveal(["rate"]);
  grid.change(() => {
    for (const row of own) Object.assign(row, { rate: "", source: "" });
    Object.assign(first, { rate: component.element.rate.toExponential(), source: `${component.name}. ${component.source}` });
    first.item ||= component.name;
  }, grid.rows.indexOf(first), grid.columns.findIndex(({ key }) => key === "rate"));
}

async function search(asked) {
  const { items } = await ask(`${words.libraryUrl}?${new URLSearchParams({ q: asked })}`);
  const constant = items.filter((one) => one.element.law === "exponential");
  return constant.map((one) => ({ title: one.name, remark: `${one.figure} · ${one.source}`, choose: () => take(one) }));
}

const button = (text, action, title = text) =>
  element("button", { type: "button", className: "small", title, ariaLabel: title, onclick: () => table.kept || action() }, text);
const tools = table.box.querySelector(".actions");
tools.querySelector(".help").before(
  button("↑", () => grid.up(), words.up),
  button("↓", () => grid.down(), words.down),
  button(words.library, () => openPicker(byId("library"), search, words)),
);
for (const set of sets) set.box = element("input", { type: "checkbox", checked: set.on, onchange: showSets });
tools.after(element("div", { className: "column-sets" }, words.sets, ...sets.map(({ box, label }) => element("label", {}, box, label))));
grid.box.after(hint);

addEventListener("worksheet:answer", ({ detail: { rows = [], gaps = [] } }) => {
  figures = new Map(rows.map((row) => [row.id, row]));
  reveal(gaps.map(({ key, column }) => column ?? SERVES[key]));
  showFigures();
});
showSets();
