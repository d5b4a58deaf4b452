// The editor's page: joins the drawing, the forms, the commands and the server.
import { debounced } from "../dom.js";
import { History } from "../editors/history.js";
import { Saver, preview } from "../editors/server.js";
import { listen, refreshButtons } from "./commands.js";
import { Drawing } from "./drawing.js";
import { Forms } from "./form.js";
import { TOP, parse } from "./structure.js";

const byId = (id) => document.getElementById(id);

class Editor {
  words = byId("editor").dataset;
  gaps = [];
  // The place of what is being moved, while the user looks for its new gate.
  moving = null;
  #askSoon = debounced(() => this.#preview(), 300);

  constructor({ document, title, needs }) {
    this.history = new History(document, parse);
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
    const answer = await preview(this, (gap) => this.drawing.goTo(this.#namesIn(gap)[0]));
    if (!answer) return;
    this.gaps = answer.gaps ?? [];
    this.drawing.captions = new Map(Object.entries(answer.captions ?? {}));
    this.drawing.gaps = new Set(this.gaps.flatMap((gap) => this.#namesIn(gap)));
    this.drawing.repaint();
    this.forms.showGaps(this.gaps);
    this.forms.showFormulas(answer.formulas);
  }

  #namesIn({ table, name }) {
    if (table === "common_cause") return this.tree.common_cause[name]?.members ?? [];
    return table === "gates" || table === "events" ? [name] : [];
  }
}

new Editor(JSON.parse(byId("tree-data").textContent));
