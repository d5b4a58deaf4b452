// The editor's page: joins the drawing, the forms, the commands and the server.
import { debounced } from "../dom.js";
import { History } from "../editors/history.js";
import { Saver, preview } from "../editors/server.js";
import { listen, refreshButtons } from "./commands.js";
import { Drawing } from "./drawing.js";
import { Forms } from "./form.js";
import { parse, sweeping } from "./structure.js";

const byId = (id) => document.getElementById(id);

class Editor {
  words = byId("editor").dataset;
  gaps = [];
  #askSoon = debounced(() => this.#preview(), 300);

  constructor({ document, title, needs }) {
    this.history = new History(document, parse);
    this.saver = new Saver(this.history, this.words);
    this.forms = new Forms(this, needs);
    this.drawing = new Drawing(byId("diagram"), this.tree, title);
    listen(this);
    this.redraw([]);
  }

  // The document, under the name that the parts shared with fault trees use.
  get tree() {
    return this.history.tree;
  }

  // `action` changes the diagram and may return the place to select. `run` marks typing, which leaves the form alone.
  change(action, run = "") {
    const { selected } = this.drawing;
    const place = sweeping(this.tree, action);
    this.history.record(selected, run);
    this.redraw(run ? null : (place ?? selected));
  }

  redraw(place) {
    // Figures of the diagram as it was must not stay on the diagram as it is.
    this.drawing.captions = new Map();
    byId("verdict").textContent = this.words.waiting;
    this.drawing.show(this.tree);
    if (place) this.drawing.select(place);
    this.object("");
    this.saver.showState();
    refreshButtons(this);
    this.#askSoon();
  }

  selected(figure) {
    this.setLinking(null);
    this.forms.fill(figure, this.drawing.counts.get(figure.block) > 1);
    this.forms.showGaps(this.gaps);
    refreshButtons(this);
  }

  setLinking(from) {
    this.drawing.linking = from;
    byId("linking").hidden = !from;
  }

  // Says why a command was not carried out.
  object(key, more = "") {
    Object.assign(byId("objection"), { hidden: !key, textContent: key && this.words[key] + more });
  }

  async #preview() {
    const answer = await preview(this, (gap) => this.#goTo(gap));
    if (!answer) return;
    this.gaps = answer.gaps ?? [];
    const named = (table) => new Set(this.gaps.filter((gap) => gap.table === table).map((gap) => gap.name));
    this.drawing.gaps = { elements: named("elements"), structure: named("structure") };
    this.drawing.captions = new Map(Object.entries(answer.captions ?? {}));
    this.drawing.repaint();
    this.forms.showGaps(this.gaps);
  }

  #goTo({ table, name }) {
    const found = this.drawing.figures.find(({ block, place }) => (table === "elements" ? block : place.join(".")) === name);
    if (table && found) this.drawing.select(found.place);
  }
}

new Editor(JSON.parse(byId("diagram-data").textContent));
