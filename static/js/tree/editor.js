// The editor's page: joins the drawing, the forms, the commands and the server.
import { debounced, element } from "../dom.js";
import { listen, refreshButtons } from "./commands.js";
import { Drawing } from "./drawing.js";
import { Forms } from "./form.js";
import { History } from "./history.js";
import { Saver, ask } from "./server.js";
import { TOP } from "./structure.js";

const MOST_REMARKS = 50;
const byId = (id) => document.getElementById(id);

class Editor {
  words = byId("editor").dataset;
  gaps = [];
  // The place of what is being moved, while the user looks for its new gate.
  moving = null;
  #askSoon = debounced(() => this.#preview(), 300);

  constructor({ document, title, needs }) {
    this.history = new History(document);
    this.saver = new Saver(this.history, this.words);
    this.forms = new Forms(this, needs);
    this.drawing = new Drawing(byId("tree"), this.tree, title);
    listen(this);
    this.drawing.select(TOP);
    this.#preview();
  }

  get tree() {
    return this.history.tree;
  }

  // `action` changes the tree and may return the place to select. `run` marks typing, which leaves the form alone.
  change(action, run = "") {
    const { selected, current } = this.drawing;
    const place = action(this.tree);
    this.history.record(selected, run);
    this.redraw(run ? null : (place ?? selected), place?.parent ?? current.parent);
  }

  redraw(place, anchor) {
    this.moving = null;
    // Figures of the tree as it was must not stay on the tree as it is.
    this.drawing.captions = new Map();
    byId("verdict").textContent = this.words.waiting;
    this.drawing.show(this.tree, anchor);
    if (place) this.drawing.select(place);
    this.object("");
    this.saver.showState();
    refreshButtons(this);
    this.#askSoon();
  }

  selected({ name }) {
    this.forms.fill(name, this.drawing.names.get(name).uses > 1);
    this.forms.showGaps(this.gaps);
    refreshButtons(this);
  }

  // Says why a command was not carried out.
  object(key) {
    Object.assign(byId("objection"), { hidden: !key, textContent: this.words[key] });
  }

  async #preview() {
    const { text } = this.history;
    const failed = { error: { message: this.words.noAnswer } };
    const answer = await ask(this.words.previewUrl, { document: text, version: this.saver.version }).catch(() => failed);
    if (text !== this.history.text) return;
    this.gaps = answer.gaps ?? [];
    this.drawing.captions = new Map(Object.entries(answer.captions ?? {}));
    this.drawing.gaps = new Set(this.gaps.flatMap((gap) => this.#namesIn(gap)));
    this.drawing.repaint();
    this.forms.showGaps(this.gaps);
    this.forms.showFormulas(answer.formulas);
    byId("verdict").textContent = answer.verdict ?? answer.error.message;
    const links = this.gaps
      .slice(0, MOST_REMARKS)
      .map((gap) => element("button", { type: "button", onclick: () => this.#open(gap) }, gap.message));
    byId("remarks").replaceChildren(...links, ...(answer.notes ?? []).map((note) => element("p", {}, note)));
  }

  #namesIn({ table, name }) {
    if (table === "common_cause") return this.tree.common_cause[name]?.members ?? [];
    return table === "gates" || table === "events" ? [name] : [];
  }

  #open(gap) {
    this.drawing.goTo(this.#namesIn(gap)[0]);
    const input = document.querySelector(".tree-side [aria-invalid]");
    input?.closest("details")?.setAttribute("open", "");
    input?.focus();
  }
}

new Editor(JSON.parse(byId("tree-data").textContent));
