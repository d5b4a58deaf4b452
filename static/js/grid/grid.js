import { element } from "../dom.js";
import { Choices } from "./choices.js";
import { parseCells } from "./clipboard.js";
import { listenToKeys } from "./keys.js";

const UNDO_STEPS = 200;
const fold = (text) => text.trim().toLowerCase().replaceAll("ё", "е");

// A spreadsheet-like table. A row is a flat object of texts by column key, and may carry other keys.
// A column is {key, kind, label, heading?, title?, set?, steps?, blank?}; kind "result" is read-only.
// It tells its owner through `on`: edit(row, column), change(), focus(row, column), refuse(reason).
export class Grid {
  constructor(box, { columns, rows, limit, rowWord, on }) {
    Object.assign(this, { box, all: columns, rows, limit, rowWord, on, past: [], at: { row: 0, column: 0 } });
    this.hiddenSets = new Set();
    this.choices = new Choices();
    box.addEventListener("focusin", ({ target }) => this.#entered(target));
    box.addEventListener("focusout", () => this.choices.close());
    box.addEventListener("input", ({ target }) => {
      this.#typed(target);
      if (/^\p{L}/u.test(target.value)) this.openScale(target.value);
    });
    box.addEventListener("paste", (event) => this.#paste(event));
    box.addEventListener("click", ({ target }) => {
      const field = target.closest("td")?.querySelector("textarea");
      field?.focus();
      if (field) this.openScale();
    });
    listenToKeys(this);
    matchMedia("(max-width: 600px)").addEventListener("change", () => fit([...box.querySelectorAll("textarea")]));
  }

  get row() {
    return this.rows[this.at.row];
  }

  get column() {
    return this.columns[this.at.column];
  }

  cell(row, key) {
    return this.body.rows[row]?.cells[this.columns.findIndex((column) => column.key === key) + 1 || -1];
  }

  draw() {
    if (!this.rows.length) this.rows.push({});
    this.columns = this.all.filter((column) => !this.hiddenSets.has(column.set));
    this.body = element("tbody", {}, ...this.rows.map((row, index) => this.#line(row, index)));
    this.box.replaceChildren(element("table", { className: "grid" }, this.#head(), this.body));
    fit([...this.body.querySelectorAll("textarea")]);
  }

  #head() {
    const top = element("tr", {}, element("td", { className: "number", rowSpan: 2 }));
    const bottom = element("tr");
    for (const { key, kind, label, heading, title = "" } of this.columns) {
      const cell = element("th", { className: kind, scope: "col", title, rowSpan: heading ? 1 : 2 }, label);
      cell.dataset.column = key;
      (heading ? bottom : top).append(cell);
      if (heading && top.lastChild.textContent === heading) top.lastChild.colSpan += 1;
      else if (heading) top.append(element("th", {}, heading));
    }
    return element("thead", {}, top, bottom);
  }

  #line(row, index) {
    const cells = this.columns.map(({ key, kind, label, heading, blank: placeholder = "" }, at) => {
      const cell = element("td", { className: kind });
      cell.dataset.column = key;
      cell.dataset.label = label;
      if (heading && heading !== this.columns[at - 1]?.heading) cell.dataset.opens = heading;
      if (kind === "result") return cell;
      const ariaLabel = [heading, label, `${this.rowWord} ${index + 1}`].filter(Boolean).join(", ");
      // A phone's decimal keyboard has no way to type the exponent of a "figure".
      const inputMode = kind === "text" || kind === "figure" ? "text" : "decimal";
      cell.append(element("textarea", { rows: 1, value: row[key] ?? "", ariaLabel, inputMode, placeholder }));
      return cell;
    });
    return element("tr", {}, element("th", { className: "number", scope: "row" }, index + 1), ...cells);
  }

  focus(row, column) {
    const line = this.body.rows[Math.max(0, Math.min(row, this.rows.length - 1))];
    const field = line.cells[column + 1]?.querySelector("textarea") ?? line.querySelector("textarea");
    field.focus();
    field.select();
  }

  #entered(field) {
    const cell = field.closest("td");
    if (!cell) return;
    this.at = { row: cell.parentNode.sectionRowIndex, column: cell.cellIndex - 1 };
    this.typing = false;
    this.body.querySelector(".current")?.classList.remove("current");
    cell.parentNode.classList.add("current");
    this.on.focus(this.row, this.column);
  }

  #typed(field) {
    // All that is typed in one visit to a cell is one step to undo.
    if (!this.typing) this.#remember();
    this.typing = true;
    if (this.column.kind !== "text") this.choices.close();
    this.row[this.column.key] = field.value;
    fit([field]);
    this.on.edit(this.row, this.column, field);
    this.on.change();
  }

  // Put values into the current row's cells without redrawing the table.
  set(values) {
    Object.assign(this.row, values);
    const fields = Object.keys(values).map((key) => [this.cell(this.at.row, key)?.firstChild, values[key]]);
    for (const [field, value] of fields) if (field) field.value = value;
    fit(fields.map(([field]) => field).filter(Boolean));
    this.on.change();
  }

  // With `words`, only the steps whose description holds them.
  openScale(words = "") {
    const { steps, key } = this.column;
    if (!steps) return;
    const field = this.cell(this.at.row, key).firstChild;
    const pick = (value) => {
      field.value = value;
      this.#typed(field);
      field.select();
    };
    const fitting = steps.filter(({ label }) => fold(label).includes(fold(words)));
    const items = fitting.map(({ value, label }) => ({ lead: value, text: label === value ? "" : label, pick: () => pick(value) }));
    if (!words) field.select();
    this.choices.open(field, items, fitting.length === 1 ? 0 : fitting.findIndex(({ value }) => value === field.value));
  }

  #remember() {
    this.past = [...this.past.slice(-UNDO_STEPS), { rows: structuredClone(this.rows), at: this.at }];
  }

  #rearrange(change, row = this.at.row, column = this.at.column) {
    this.#remember();
    change();
    this.#redraw(row, column);
  }

  #redraw(row, column) {
    const { scrollTop, scrollLeft } = this.box;
    this.draw();
    this.box.scrollTo(scrollLeft, scrollTop);
    this.focus(row, column);
    this.on.change();
  }

  #insert(values, column) {
    if (this.rows.length >= this.limit) return this.on.refuse("tooMany");
    const row = this.at.row + 1;
    this.#rearrange(() => this.rows.splice(row, 0, values), row, column);
  }

  #shift(step) {
    const [from, to] = [this.at.row, this.at.row + step];
    if (this.rows[to]) this.#rearrange(() => this.rows.splice(to, 0, ...this.rows.splice(from, 1)), to);
  }

  // The owner's own change to the rows, as one step to undo.
  change(action, row, column) {
    this.#rearrange(action, row, column);
  }

  add() {
    this.#insert({}, Math.max(0, this.columns.findIndex((column) => column.main)));
  }

  duplicate() {
    this.#insert({ ...this.row, id: null });
  }

  up() {
    this.#shift(-1);
  }

  down() {
    this.#shift(1);
  }

  remove() {
    this.#rearrange(() => this.rows.splice(this.at.row, 1));
  }

  clear() {
    this.#rearrange(() => (this.rows = []), 0, 0);
  }

  undo() {
    const last = this.past.pop();
    if (!last) return;
    this.rows = last.rows;
    this.#redraw(last.at.row, last.at.column);
  }

  #paste(event) {
    const text = event.clipboardData.getData("text/plain");
    // A spreadsheet separates cells with tabs and ends each row with a line break; other text is just text.
    if (!/\t|\n$/.test(text)) return;
    event.preventDefault();
    const block = parseCells(text);
    const { row: top, column: left } = this.at;
    const room = this.columns.length - left;
    if (block.some((cells) => cells.slice(room).some((cell) => cell.trim()))) return this.on.refuse("tooWide");
    if (top + block.length > this.limit) return this.on.refuse("tooMany");
    this.#rearrange(() =>
      block.forEach((cells, down) => {
        const row = (this.rows[top + down] ??= {});
        const pairs = cells.slice(0, room).map((cell, across) => [this.columns[left + across], cell.trim()]);
        const values = pairs.filter(([column]) => column.kind !== "result");
        for (const [column] of values) this.on.edit(row, column);
        for (const [column, cell] of values) row[column.key] = cell;
      }),
    );
  }
}

// Grow fields to their text. Reads and writes are kept apart, so the page is laid out once.
function fit(fields) {
  for (const field of fields) field.style.height = "";
  const heights = fields.map((field) => field.scrollHeight);
  fields.forEach((field, index) => (field.style.height = `${heights[index]}px`));
}
