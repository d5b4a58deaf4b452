// The card editor: a Grid of hazards. The server rates the rows; no formula lives here.
import { debounced, element } from "./dom.js";
import { Grid } from "./grid/grid.js";

const form = document.getElementById("card");
const words = form.dataset;
const part = (id) => document.getElementById(id);
const setup = JSON.parse(part("grid-data").textContent);
const PARTS = ["ratings", "residual"];

// The server nests a row's ratings; the grid wants them flat, as "ratings.severity".
function flatten(row) {
  const { ratings, residual, ...flat } = row;
  for (const name of PARTS) for (const key in row[name]) flat[`${name}.${key}`] = row[name][key];
  return flat;
}

function nest(flat) {
  const row = { ratings: {}, residual: {} };
  for (const [path, value] of Object.entries(flat)) {
    const [name, key] = path.split(".");
    if (key) row[name][key] = value.trim();
    else row[name] = value;
  }
  return row;
}

const ratingsOf = (flat) => JSON.stringify(PARTS.map((name) => nest(flat)[name]));
const isBlank = (flat) => Object.entries(flat).every(([key, value]) => key === "id" || !value.trim());

const answers = new Map();
let refused = new WeakMap();
let dirty = false;

const grid = new Grid(part("grid"), {
  columns: setup.columns.map((column) => ({ ...column, main: column.key === "hazard" })),
  rows: setup.rows.map(flatten),
  limit: setup.limit,
  rowWord: words.row,
  on: {
    edit(row, column, field) {
      refused.get(row)?.delete(column.key);
      // Points and the hours or headcount behind them are one fact: the one typed last stands.
      const other = column.gives ?? column.amount;
      if (other && row[other] && field) grid.set({ [other]: "" });
      else if (other) row[other] = "";
      if (column.main && field) suggest(field);
    },
    change() {
      dirty = true;
      paint();
      rate();
    },
    focus: hint,
    refuse: (reason) => report([words[reason]]),
  },
});

async function post(url, rows) {
  const body = new FormData(form);
  body.set("entries", JSON.stringify(rows));
  // Signing in again in another tab changes the token, and this page must still be able to save.
  body.set("csrfmiddlewaretoken", document.cookie.match(/csrftoken=(\w+)/)?.[1] ?? body.get("csrfmiddlewaretoken"));
  return (await fetch(url, { method: "POST", body })).json();
}

const rate = debounced(async () => {
  const wanted = [...new Set(grid.rows.map(ratingsOf))].filter((key) => !answers.has(key));
  if (!wanted.length) return;
  const rows = wanted.map((key) => JSON.parse(key)).map(([ratings, residual]) => ({ ratings, residual }));
  const answer = await post(words.rate, rows).catch(() => ({}));
  answer.rows?.forEach((rated, index) => answers.set(wanted[index], rated));
  paint();
}, 120);

function faultOf(row, key) {
  return refused.get(row)?.get(key) ?? answers.get(ratingsOf(row))?.faults[key];
}

function paint() {
  grid.rows.forEach((row, index) => {
    const answer = answers.get(ratingsOf(row));
    for (const { key, kind } of grid.columns) {
      const cell = grid.cell(index, key);
      if (kind === "result") {
        paintResult(cell, answer?.[key]);
        continue;
      }
      const fault = Boolean(refused.get(row)?.has(key) || answer?.faults[key]);
      cell.classList.toggle("fault", fault);
      cell.firstChild.ariaInvalid = fault;
      if (kind !== "scale") continue;
      // An empty cell shows what will be used: points from the hours, or the rating now for a forecast.
      cell.classList.toggle("derived", Boolean(answer?.derived[key]));
      const inherited = answer?.residual && answer.derived[key.replace("residual", "ratings")];
      cell.firstChild.placeholder = answer?.derived[key] ?? inherited ?? "";
    }
  });
  if (grid.box.contains(document.activeElement)) hint(grid.row, grid.column);
}

function paintResult(cell, result) {
  cell.className = result ? `result level-${result.level}` : "result";
  const fatal = element("small", { className: "fatal", title: words.fatal }, words.fatal);
  const note = element("small", { className: "aside" }, result?.note ?? "");
  cell.replaceChildren(...(result ? [element("b", {}, result.score), result.label, result.fatal ? fatal : "", note] : []));
}

function hint(row, column) {
  const fault = faultOf(row, column.key);
  const value = row[column.key]?.trim().replace(",", ".") || answers.get(ratingsOf(row))?.derived[column.key];
  const step = column.steps?.find((step) => step.value.replace(",", ".") === value);
  part("hint").classList.toggle("fault", Boolean(fault));
  part("hint").textContent = fault ?? [column.title, step?.label].filter(Boolean).join(": ");
}

const suggest = debounced(async (field) => {
  const typed = field.value.trim();
  if (typed.length < 2) return grid.choices.close();
  const response = await fetch(`${words.suggest}?q=${encodeURIComponent(typed)}`).catch(() => null);
  const { items = [] } = (await response?.json().catch(() => null)) ?? {};
  if (document.activeElement !== field || field.value.trim() !== typed) return;
  const pick = ({ hazard, code, catalogue, event, source, measures }) => {
    // What the officer has already written is not replaced.
    const blanks = Object.entries({ event, source, measures }).filter(([key]) => !grid.row[key]);
    grid.set({ hazard, code, catalogue, ...Object.fromEntries(blanks) });
  };
  grid.choices.open(field, items.map((item) => ({ lead: item.code, text: item.hazard, pick: () => pick(item) })));
}, 150);

function report(messages) {
  part("faults").replaceChildren(...messages.map((text) => element("div", {}, text)));
  part("faults").hidden = !messages.length;
  if (messages.length) part("faults").scrollIntoView({ block: "nearest" });
}

function describe({ field, message }, sent) {
  const [, index, key] = field.match(/^entries\[(\d+)\]\.(.+)/) ?? [];
  const row = sent[index];
  if (!row) return [form.elements[field]?.labels?.[0]?.textContent, message].filter(Boolean).join(": ");
  refused.set(row, (refused.get(row) ?? new Map()).set(key, message));
  const column = grid.all.find((column) => column.key === key);
  const toggle = form.querySelector(`[data-set="${column?.set}"]`);
  if (toggle && !toggle.checked) toggle.click();
  const place = [`${words.row} ${grid.rows.indexOf(row) + 1}`, column?.heading, column?.label];
  return `${place.filter(Boolean).join(", ")}: ${message}`;
}

let saving = false;
async function save() {
  if (saving) return;
  saving = true;
  const sent = grid.rows.filter((row) => !isBlank(row));
  const answer = await post(form.action, sent.map(nest)).catch(() => ({ faults: [{ field: "", message: words.offline }] }));
  if (answer.url) {
    dirty = false;
    return location.assign(answer.url);
  }
  saving = false;
  refused = new WeakMap();
  report((answer.faults ?? []).map((fault) => describe(fault, sent)));
  paint();
  grid.box.querySelector(".fault textarea")?.focus();
  if (answer.rules) part("correction").hidden = false;
  const conflict = part("conflict");
  conflict.hidden = !answer.conflict;
  if (!answer.conflict) return;
  conflict.querySelector("span").textContent = answer.conflict;
  conflict.querySelector("button").onclick = () => {
    form.elements.version.value = answer.version;
    save();
  };
  conflict.scrollIntoView({ block: "center" });
}

function showColumns() {
  const boxes = [...form.querySelectorAll("[data-set]")];
  for (const box of boxes) box.parentNode.hidden = !grid.all.some((column) => column.set === box.dataset.set);
  grid.hiddenSets = new Set(boxes.filter((box) => !box.checked).map((box) => box.dataset.set));
  localStorage.setItem("hidden-columns", JSON.stringify([...grid.hiddenSets]));
  grid.draw();
  paint();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  save();
});
form.addEventListener("click", ({ target }) => target.dataset.do && grid[target.dataset.do]());
form.addEventListener("input", ({ target }) => {
  if (target.dataset.set) return showColumns();
  dirty = true;
  // The commission always ends with an empty line to fill.
  const last = part("members").lastElementChild;
  if (!last.contains(target)) return;
  const next = last.parentNode.appendChild(last.cloneNode(true));
  for (const input of next.children) input.value = "";
});
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.code !== "KeyS") return;
  event.preventDefault();
  save();
});
addEventListener("beforeunload", (event) => dirty && event.preventDefault());

const hidden = JSON.parse(localStorage.getItem("hidden-columns") ?? '["notes"]');
for (const box of form.querySelectorAll("[data-set]")) box.checked = !hidden.includes(box.dataset.set);
showColumns();
grid.focus(0, grid.columns.findIndex((column) => column.main));
rate();
