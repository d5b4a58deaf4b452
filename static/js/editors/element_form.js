// The side forms of an editor. An input's data-key is its path in the selected item, or in the document for a setting.
// What is typed is stored as text: the server reads the numbers.
import { element } from "../dom.js";
import { setFigures } from "./element.js";
import { shortened } from "./numbers.js";
import { openPicker } from "./picker.js";
import { ask } from "./server.js";

const MARK = (0.5).toLocaleString(document.documentElement.lang)[1];
const byId = (id) => document.getElementById(id);
const written = (value) => (typeof value === "number" ? String(value).replace(".", MARK) : (value ?? ""));

function shown(value) {
  // A list is sent back whole when any part of it is typed in, so its numbers keep their digits.
  if (Array.isArray(value)) return value.map(written).join("; ");
  return typeof value === "number" ? shortened(written(value)) : written(value);
}

// A subclass gives `current` (the selected item), `apply(choice, value)` and `pathOf(gap)`.
export class ElementForms {
  name = null;
  #shown = null;
  rareForms = [];
  item = byId("item");
  settings = byId("settings");

  // `editor` has `tree`, `words`, and `change(action, run)`.
  constructor(editor, needs) {
    Object.assign(this, { editor, needs });
    for (const form of [this.item, this.settings]) {
      form.addEventListener("submit", (event) => event.preventDefault());
      form.addEventListener("input", ({ target }) => target.dataset.key && this.#typed(target));
    }
    this.item.addEventListener("change", ({ target }) => {
      if (target.dataset.choice) this.#chose(target.dataset.choice, target.type === "checkbox" ? target.checked : target.value);
    });
    this.item.addEventListener("click", ({ target }) => {
      if (target.dataset.change) this.#chose(target.dataset.change, Number(target.parentNode.dataset.index));
    });
    this.item.querySelector("[data-open=library]").addEventListener("click", () => this.#takeComponent());
  }

  // Called within each change of the selected item's figures.
  figuresChanged() {}

  show(name, states, choices) {
    const item = this.current;
    for (const part of this.item.querySelectorAll("[data-when]")) part.hidden = !part.dataset.when.split(" ").some((one) => states.has(one));
    // A section that holds something is open, so that no figure counts unseen.
    for (const section of this.item.querySelectorAll("[data-filled]")) {
      const filled = section.dataset.filled.split(" ").some((key) => key in item || states.has(key));
      section.open = filled || (section.open && name === this.#shown);
    }
    this.#shown = byId("f-name").value = name;
    // These ways are kept where a document has them, but not offered.
    for (const form of this.rareForms) {
      const option = byId("f-form").querySelector(`[value=${form}]`);
      option.hidden = option.disabled = !states.has(form);
    }
    this.#listModes(item.modes ?? []);
    for (const control of this.item.querySelectorAll("[data-choice]")) {
      control[control.type === "checkbox" ? "checked" : "value"] = choices[control.dataset.choice] ?? "";
    }
    for (const input of document.querySelectorAll(".tree-side [data-key]")) {
      const [holder, key] = this.slot(input);
      input.value = shown(holder?.[key]);
    }
  }

  // Puts each of the server's remarks beside its field, or at the head of its form.
  showGaps(gaps) {
    const side = this.item.parentNode;
    for (const old of side.querySelectorAll(".errorlist > li")) (old.parentNode.matches("[data-faults]") ? old : old.parentNode).remove();
    for (const input of side.querySelectorAll("[aria-invalid]")) {
      input.ariaInvalid = null;
      input.parentNode.classList.remove("invalid");
    }
    for (const gap of gaps) {
      const { table, problem, message } = gap;
      const isSetting = !table || table === "parameters";
      const path = (isSetting ? gap.key : this.pathOf(gap))?.replace(/\[(\d+)\]/, isSetting ? "" : ".$1");
      if (path === undefined) continue;
      const form = isSetting ? this.settings : this.item;
      const input = [...form.querySelectorAll("[data-key]")].find((one) => one.dataset.key === path && !one.closest("[hidden]"));
      if (input && table !== "parameters") {
        input.ariaInvalid = true;
        input.parentNode.classList.add("invalid");
        input.after(element("ul", { className: "errorlist" }, element("li", {}, problem)));
      } else form.querySelector("[data-faults]").append(element("li", {}, isSetting ? message : problem));
    }
  }

  // The object that holds an input's value, and the key in it.
  slot({ dataset, form }) {
    const path = dataset.key.split(".");
    const key = path.pop();
    return [path.reduce((holder, step) => holder?.[step], form === this.settings ? this.editor.tree : this.current), key];
  }

  #typed(input) {
    const [holder, key] = this.slot(input);
    const changesFigures = input.form === this.item && !["label", "source"].includes(key);
    const run = JSON.stringify([this.name, input.dataset.key, input.dataset.parameter]);
    this.editor.change(() => {
      if (!input.value.trim() && !("needed" in input.dataset)) delete holder[key];
      else holder[key] = ["factors", "times"].includes(key) ? input.value.split(";") : input.value;
      if (changesFigures) this.figuresChanged();
    }, run);
  }

  #chose(choice, value) {
    this.editor.change(() => {
      this.apply(choice, value);
      this.figuresChanged();
    });
  }

  #takeComponent() {
    const { editor } = this;
    const take = (component, figures) => () =>
      editor.change(() => {
        const item = this.current;
        setFigures(item, item.quantity ? { ...figures, quantity: item.quantity } : figures);
        Object.assign(item, { label: item.label || component.name, source: `${component.name}. ${component.source}` });
        this.figuresChanged();
      });
    async function search(words) {
      const { items } = await ask(`${editor.words.libraryUrl}?${new URLSearchParams({ q: words })}`);
      return items.map((one) => ({
        title: one.name,
        remark: `${one.figure} · ${one.source}`,
        choose: take(one, one.element),
        other: one.repaired && { title: editor.words.withRepair, choose: take(one, one.repaired) },
      }));
    }
    openPicker(byId("library"), search, editor.words);
  }

  #listModes(modes) {
    const rows = modes.map((_mode, index) => {
      const row = byId("mode").content.firstElementChild.cloneNode(true);
      row.dataset.index = index;
      for (const input of row.querySelectorAll("input")) input.dataset.key = `modes.${index}.${input.dataset.part}`;
      return row;
    });
    byId("modes").replaceChildren(...rows);
  }
}
