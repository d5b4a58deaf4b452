// A dialog with a search box over a list of choices.
import { debounced, element } from "../dom.js";

// `search(words)` gives a list of { title, remark, choose } with an optional `other`: { title, choose }.
export function openPicker(dialog, search, words) {
  const input = dialog.querySelector("input");
  const list = dialog.querySelector(".choices");
  const button = ({ title, remark, choose }, className = "") => {
    const onclick = () => {
      dialog.close();
      choose();
    };
    return element("button", { type: "button", className, onclick }, title, remark ? element("small", {}, remark) : "");
  };

  async function refresh() {
    const asked = input.value;
    const found = await search(asked).catch(() => null);
    if (asked !== input.value) return;
    const rows = (found ?? []).map((one) => element("div", {}, button(one), one.other ? button(one.other, "small") : ""));
    list.replaceChildren(...(rows.length ? rows : [element("p", { className: "muted" }, found ? words.nothing : words.noAnswer)]));
  }

  input.value = "";
  input.oninput = debounced(refresh, 150);
  list.replaceChildren();
  dialog.showModal();
  refresh();
}
