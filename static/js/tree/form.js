// The side forms. An input's data-key is its path in the gate or event, or in the document for a setting.
// What is typed is stored as text: the server reads the numbers.
import { element } from "../dom.js";
import { CHANGES, NEW_GROUP, choicesOf, shareFigures, statesOf } from "./figures.js";
import { called, groupOf, itemOf, unconnected } from "./structure.js";

const MARK = (0.5).toLocaleString(document.documentElement.lang)[1];
const byId = (id) => document.getElementById(id);

function shown(value) {
  if (Array.isArray(value)) return value.map(shown).join("; ");
  return typeof value === "number" ? String(value).replace(".", MARK) : (value ?? "");
}

export class Forms {
  name = null;
  item = byId("item");
  settings = byId("settings");
  formulas = {};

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
  }

  fill(name, repeated) {
    const { tree } = this.editor;
    const item = itemOf(tree, name);
    const states = new Set([...statesOf(tree, name), repeated && "repeated"]);
    for (const part of this.item.querySelectorAll("[data-when]")) part.hidden = !part.dataset.when.split(" ").some((one) => states.has(one));
    // A section that holds something is open, so that no figure counts unseen.
    for (const section of this.item.querySelectorAll("[data-filled]")) {
      const filled = section.dataset.filled.split(" ").some((key) => key in item || states.has(key));
      section.open = filled || (section.open && name === this.name);
    }
    this.name = byId("f-name").value = name;
    const imported = byId("f-form").querySelector("[value=expression]");
    imported.hidden = imported.disabled = !states.has("expression");
    this.#listModes(item.modes ?? []);
    this.#listGroups();
    this.#listParameters();
    const choices = choicesOf(tree, name);
    for (const control of this.item.querySelectorAll("[data-choice]")) {
      control[control.type === "checkbox" ? "checked" : "value"] = choices[control.dataset.choice] ?? "";
    }
    for (const input of document.querySelectorAll(".tree-side [data-key]")) {
      const [holder, key] = this.#slot(input);
      input.value = shown(holder?.[key]);
    }
    byId("unconnected").hidden = !unconnected(tree).length;
    this.showFormulas();
  }

  showFormulas(formulas = this.formulas) {
    this.formulas = formulas;
    const text = (table, name) => (Object.hasOwn(formulas[table] ?? {}, name) ? formulas[table][name] : "");
    byId("formula").textContent = text("events", this.name);
    byId("factor-formulas").textContent = text("common_cause", groupOf(this.editor.tree, this.name));
    for (const code of this.settings.querySelectorAll("code")) code.textContent = text("parameters", code.dataset.parameter);
  }

  // Puts each of the server's remarks beside its field, or at the head of its form.
  showGaps(gaps) {
    const side = this.item.parentNode;
    for (const old of side.querySelectorAll(".errorlist > li")) (old.parentNode.matches("[data-faults]") ? old : old.parentNode).remove();
    for (const input of side.querySelectorAll("[aria-invalid]")) {
      input.ariaInvalid = null;
      input.parentNode.classList.remove("invalid");
    }
    const group = groupOf(this.editor.tree, this.name);
    for (const { table, name, key, problem, message } of gaps) {
      const isSetting = !table || table === "parameters";
      if (!isSetting && name !== (table === "common_cause" ? group : this.name)) continue;
      const form = isSetting ? this.settings : this.item;
      const path = (table === "common_cause" ? "group." : "") + key.replace(/\[(\d+)\]/, ".$1");
      const input = [...form.querySelectorAll("[data-key]")].find((one) => one.dataset.key === path && !one.closest("[hidden]"));
      if (input && table !== "parameters") {
        input.ariaInvalid = true;
        input.parentNode.classList.add("invalid");
        input.after(element("ul", { className: "errorlist" }, element("li", {}, problem)));
      } else form.querySelector("[data-faults]").append(element("li", {}, isSetting ? message : problem));
    }
  }

  // The object that holds an input's value, and the key in it.
  #slot({ dataset, form }) {
    const { tree } = this.editor;
    const path = dataset.key.split(".");
    const key = path.pop();
    if (dataset.parameter) return [tree.parameters[dataset.parameter], key];
    if (path[0] === "group") return [tree.common_cause[groupOf(tree, this.name)], key];
    return [path.reduce((holder, step) => holder?.[step], form === this.settings ? tree : itemOf(tree, this.name)), key];
  }

  #typed(input) {
    const [holder, key] = this.#slot(input);
    const changesFigures = input.form === this.item && !["label", "source"].includes(key);
    const run = JSON.stringify([this.name, input.dataset.key, input.dataset.parameter]);
    this.editor.change((tree) => {
      if (!input.value.trim() && !("needed" in input.dataset)) delete holder[key];
      else holder[key] = key === "factors" ? input.value.split(";") : input.value;
      if (changesFigures) shareFigures(tree, this.name);
    }, run);
  }

  #chose(choice, value) {
    const { name, needs } = this;
    this.editor.change((tree) => {
      CHANGES[choice]({ tree, name, needs, item: itemOf(tree, name) }, value);
      shareFigures(tree, name);
    });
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

  #listGroups() {
    const { tree, words } = this.editor;
    const groups = Object.entries(tree.common_cause).map(([name, { members }]) => new Option(`${called(tree, name)}: ${members.join(", ")}`, `=${name}`));
    byId("f-group").replaceChildren(new Option(words.noGroup, ""), ...groups, new Option(words.newGroup, NEW_GROUP));
  }

  // A parameter that is a plain number can be changed; an expression is only shown.
  #listParameters() {
    const section = byId("parameters");
    const parameters = Object.entries(this.editor.tree.parameters);
    section.hidden = !parameters.length;
    if (section.lastChild.childElementCount) return;
    for (const [name, { value, label, unit }] of parameters) {
      const control = element(value instanceof Object ? "code" : "input");
      Object.assign(control.dataset, { parameter: name }, value instanceof Object ? {} : { key: "value", needed: "" });
      const heading = element("div", {}, [name, label, unit].filter(Boolean).join(", "));
      section.lastChild.append(element("div", { className: "field" }, element("label", {}, heading, control)));
    }
  }
}
