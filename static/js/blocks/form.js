// The side forms of a block diagram: an element, a group, or a network with its table of links.
import { ELEMENT_CHANGES, elementStates, formOf } from "../editors/element.js";
import { ElementForms } from "../editors/element_form.js";
import { blockAt, kindOf, remove, setConnection } from "./structure.js";

const links = document.getElementById("links");

export class Forms extends ElementForms {
  rareForms = ["house"];
  place = [];

  constructor(editor, needs) {
    super(editor, needs);
    links.addEventListener("input", ({ target }) => target.dataset.link !== "2" && this.#setCell(target));
    // An element is looked up only once its whole code has been typed.
    links.addEventListener("change", ({ target }) => target.dataset.link === "2" && this.#setCell(target));
    links.addEventListener("click", ({ target }) => {
      if (target.matches("button")) editor.change((diagram) => remove(diagram, [...this.place, target.closest("tr").sectionRowIndex]));
    });
  }

  get current() {
    const block = blockAt(this.editor.tree, this.place);
    return typeof block === "string" ? this.editor.tree.elements[block] : block;
  }

  fill({ block, place, kind }, repeated) {
    const isElement = kind === "element";
    Object.assign(this, { place, name: isElement ? block : `@${place}`, isElement });
    const item = this.current;
    const states = isElement ? ["element", repeated && "repeated", ...elementStates(item)] : [kind, kind !== "network" && "group"];
    this.show(this.name, new Set(states), { ...item, form: formOf(item), connection: kind });
    const rows = (block.network?.links ?? []).map((link) => {
      const row = document.getElementById("link").content.firstElementChild.cloneNode(true);
      row.querySelectorAll("input").forEach((input, at) => {
        input.disabled = kindOf(link[at]) !== "element";
        input.value = input.disabled ? "" : link[at];
      });
      return row;
    });
    links.replaceChildren(...rows);
  }

  pathOf({ table, name, key }) {
    if (table === "elements") return this.isElement && name === this.name ? key : null;
    return !this.isElement && name === this.place.join(".") ? key.replace("sink", "network.sink") : null;
  }

  apply(choice, value) {
    if (choice === "connection") setConnection(this.current, value);
    else ELEMENT_CHANGES[choice]({ item: this.current, needs: this.needs }, value);
  }

  #setCell(input) {
    const [row, cell, value] = [input.closest("tr").sectionRowIndex, Number(input.dataset.link), input.value.trim()];
    const link = this.current.network.links[row];
    this.editor.change((diagram) => {
      if (cell < 2) link[cell] = value;
      else if (value && value !== link[2]) {
        // A code that is in use makes a shared element. A new one keeps the figures of the element it replaces.
        diagram.elements[value] ??= structuredClone(diagram.elements[link[2]]);
        link[2] = value;
      }
    }, `${this.name} ${row} ${cell}`);
    if (cell === 2) input.value = link[2];
  }
}
