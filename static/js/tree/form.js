// The side forms of a fault tree.
import { element } from "../dom.js";
import { ElementForms } from "../editors/element_form.js";
import { CHANGES, NEW_GROUP, choicesOf, shareFigures, statesOf } from "./figures.js";
import { called, groupOf, itemOf, unconnected } from "./structure.js";

const byId = (id) => document.getElementById(id);

export class Forms extends ElementForms {
  formulas = {};
  rareForms = ["expression"];

  get current() {
    return itemOf(this.editor.tree, this.name);
  }

  fill(name, repeated) {
    const { tree } = this.editor;
    this.name = name;
    this.#listGroups();
    this.#listParameters();
    this.show(name, new Set([...statesOf(tree, name), repeated && "repeated"]), choicesOf(tree, name));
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

  pathOf({ table, name, key }) {
    if (table === "common_cause") return name === groupOf(this.editor.tree, this.name) ? `group.${key}` : null;
    return name === this.name ? key : null;
  }

  slot(input) {
    const { tree } = this.editor;
    const { key, parameter } = input.dataset;
    if (parameter) return [tree.parameters[parameter], key];
    return key.startsWith("group.") ? [tree.common_cause[groupOf(tree, this.name)], key.split(".")[1]] : super.slot(input);
  }

  apply(choice, value) {
    CHANGES[choice]({ tree: this.editor.tree, name: this.name, needs: this.needs, item: this.current }, value);
  }

  figuresChanged() {
    shareFigures(this.editor.tree, this.name);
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
