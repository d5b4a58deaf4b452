import { element } from "../dom.js";

// The drop-down list under a cell. Items are {lead, text, pick()}.
export class Choices {
  constructor() {
    this.list = element("ul", { className: "choices", id: `choices${document.querySelectorAll("ul.choices").length || ""}`, role: "listbox", hidden: true });
    // Keep the cursor in the cell while the list is clicked.
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
    addEventListener("scroll", () => this.#place(), true);
    document.body.append(this.list);
  }

  open(field, items, active = -1) {
    this.close();
    if (!items.length) return;
    Object.assign(this, { field, items });
    this.list.replaceChildren(
      ...items.map((item, index) => {
        const properties = { id: `choice-${index}`, role: "option", onclick: () => this.#pick(index) };
        return element("li", properties, element("b", {}, item.lead), item.text);
      }),
    );
    this.list.ariaLabel = field.ariaLabel;
    this.list.hidden = false;
    field.setAttribute("aria-controls", this.list.id);
    this.#place();
    this.#activate(active);
  }

  close() {
    this.list.hidden = true;
    this.list.replaceChildren();
    this.field?.removeAttribute("aria-activedescendant");
    this.field = null;
  }

  // True if the key was the list's.
  handle({ key }) {
    if (!this.field) return false;
    // Tab picks, and then moves on as it always does.
    if (key === "Tab" && this.active >= 0 && this.items[this.active].lead !== this.field.value) this.#pick(this.active);
    if (key === "Escape") this.close();
    else if (key === "ArrowDown") this.#activate(Math.min(this.active + 1, this.items.length - 1));
    else if (key === "ArrowUp") this.#activate(Math.max(this.active - 1, 0));
    else if (key === "Enter" && this.active >= 0) this.#pick(this.active);
    else return false;
    return true;
  }

  #pick(index) {
    const item = this.items[index];
    this.close();
    item.pick();
  }

  #activate(index) {
    this.active = index;
    [...this.list.children].forEach((item, number) => (item.ariaSelected = number === index));
    if (index < 0) return;
    this.field.setAttribute("aria-activedescendant", `choice-${index}`);
    this.list.children[index].scrollIntoView({ block: "nearest" });
  }

  #place() {
    if (!this.field) return;
    const cell = this.field.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.list;
    const below = cell.bottom + height <= innerHeight || cell.top < height;
    this.list.style.top = `${below ? cell.bottom : cell.top - height}px`;
    this.list.style.left = `${Math.max(4, Math.min(cell.left, innerWidth - width - 20))}px`;
  }
}
