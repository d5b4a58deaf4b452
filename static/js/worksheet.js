// The form editor: builds the fields that core/worksheets declares, and shows the server's answer.
import { draw } from "./charts.js";
import { debounced, element } from "./dom.js";
import { shortened } from "./editors/numbers.js";
import { Saver, ask } from "./editors/server.js";
import { Table, applies } from "./grid/table.js";

const MOST_GAPS = 12;
const byId = (id) => document.getElementById(id);
const words = byId("editor").dataset;
const helpOf = ({ help }) => (help ? element("div", { className: "help" }, help) : "");
let serial = 0;

class Field {
  constructor(item) {
    const id = `field-${(serial += 1)}`;
    const { type, key: name, value, choices, required } = item;
    if (type === "choice") {
      const options = [...(required && value ? [] : [["", "—"]]), ...choices];
      this.input = element("select", { id, name }, ...options.map(([key, label]) => new Option(label, key, false, key === value)));
    } else if (type === "flag") this.input = element("input", { id, name, type: "checkbox", checked: value });
    else this.input = element("input", { id, name, value, autocomplete: "off", placeholder: required ? "" : item.blank });
    if (type === "number" && shortened(value) !== value) {
      this.whole = value;
      this.input.value = shortened(value);
    }
    this.input.addEventListener("input", () => {
      this.whole = undefined;
      changed();
    });
    this.problem = element("div", { className: "errorlist", id: `${id}-problem` });
    this.input.setAttribute("aria-describedby", this.problem.id);
    const label = element("label", { htmlFor: id }, item.label);
    if (type === "flag") label.prepend(this.input);
    const className = type === "flag" ? "field as-checkbox" : "field";
    this.box = element("div", { className }, label, type === "flag" ? "" : this.input, this.problem, helpOf(item));
    this.item = item;
  }

  read() {
    return this.item.type === "flag" ? this.input.checked : (this.whole ?? this.input.value);
  }

  mark(gaps) {
    this.problem.textContent = gaps.map((gap) => gap.problem).join(" ");
    this.box.classList.toggle("invalid", gaps.length > 0);
    this.input.ariaInvalid = gaps.length ? "true" : null;
  }

  open() {
    this.input.focus();
  }
}

// The whole number is sent back for as long as its cell is left alone.
class RoundedTable extends Table {
  constructor(item, options) {
    for (const { key } of item.columns.filter(({ type }) => type === "number")) {
      for (const row of item.value) {
        const [whole, shown] = [row[key], shortened(row[key])];
        if (shown === whole) continue;
        row[key] = shown;
        (row.rounded ??= []).push({ key, whole, shown });
      }
    }
    super(item, options);
  }

  read(values) {
    return super.read(values).map(({ rounded = [], ...row }) => {
      for (const { key, whole, shown } of rounded) if (row[key] === shown) row[key] = whole;
      return row;
    });
  }
}

function table(item, section) {
  // A table that is named as its section needs the name only for a screen reader.
  const legend = element("legend", { className: item.label === section.heading ? "unseen" : "" }, item.label);
  return new RoundedTable(item, { changed, suggested, heading: [legend, helpOf(item)] });
}

function suggested(path) {
  if (!path) return undefined;
  const dot = path.lastIndexOf(".");
  const { rows } = controls.find(({ item }) => item.key === path.slice(0, dot)).grid;
  return [...new Set(rows.map((row) => row[path.slice(dot + 1)]?.trim()).filter(Boolean))];
}

// Shows the fields that apply, and gives their values.
function collect() {
  const form = {};
  for (const { box, members } of sections) {
    box.hidden = false;
    for (const control of members) {
      control.box.hidden = !applies(control.item, form);
      if (!control.box.hidden) form[control.item.key] = control.read(form);
    }
    box.hidden = members.every((control) => control.box.hidden);
  }
  return JSON.stringify({ form });
}

function changed() {
  state.text = collect();
  saver.showState();
  // Figures of the form as it was must not pass for those of the form as it is.
  byId("preview").classList.add("stale");
  previewSoon();
}

async function preview() {
  const { text } = state;
  const failed = { error: { message: words.noAnswer } };
  const answer = await ask(words.previewUrl, { document: text, version: saver.version }).catch(() => failed);
  if (text !== state.text) return;
  const gaps = answer.gaps ?? [answer.error];
  const shown = controls.filter(({ box }) => !box.hidden);
  for (const control of shown) control.mark(gaps.filter(({ key }) => key === control.item.key));
  const link = (gap) => element("button", { type: "button", onclick: () => shown.find(({ item }) => item.key === gap.key)?.open(gap) }, gap.message);
  byId("gaps").hidden = !gaps.length;
  byId("gaps").lastChild.replaceChildren(...gaps.slice(0, MOST_GAPS).map(link), gaps.length > MOST_GAPS ? "…" : "");
  const box = byId("preview");
  const unfolded = [...box.querySelectorAll("details")].map(({ open }) => open);
  for (const chart of box.querySelectorAll(".chart")) Plotly.purge(chart);
  // The server's templates have escaped all that the user typed.
  Object.assign(box, { innerHTML: answer.html ?? "", className: "" });
  box.querySelectorAll("details").forEach((details, at) => (details.open = unfolded[at]));
  box.querySelectorAll(".chart").forEach(draw);
  dispatchEvent(new CustomEvent("worksheet:answer", { detail: answer }));
}

const previewSoon = debounced(preview, 400);
const sections = JSON.parse(byId("worksheet").textContent).map((section) => {
  const members = section.items.map((item) => (item.type === "table" ? table(item, section) : new Field(item)));
  const fields = element("div", { className: "fields" }, ...members.map(({ box }) => box));
  return { members, box: element("section", { className: "panel" }, element("h2", {}, section.heading), helpOf(section), fields) };
});
export const controls = sections.flatMap(({ members }) => members);
byId("form").append(...sections.map(({ box }) => box));
const state = { text: collect() };
const saver = new Saver(state, words);
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.code !== "KeyS") return;
  event.preventDefault();
  saver.save(false);
});
// A link such as …/edit/#upper leads to that field.
controls.find((one) => one instanceof Field && `#${one.item.key}` === location.hash)?.open();
preview();
