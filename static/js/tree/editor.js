// The editor's page: joins the drawing, the forms, the commands and the server.
import { Workbench } from "../editors/workbench.js";
import { listen, refreshButtons } from "./commands.js";
import { Drawing } from "./drawing.js";
import { Forms } from "./form.js";
import { TOP, parse } from "./structure.js";

const byId = (id) => document.getElementById(id);

class Editor extends Workbench {
  // The place of what is being moved, while the user looks for its new gate.
  moving = null;

  constructor({ document, title, needs }) {
    super(document, parse);
    this.forms = new Forms(this, needs);
    this.drawing = new Drawing(byId("tree"), this.tree, title);
    listen(this);
    this.drawing.select(TOP);
    this.preview();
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
    super.redraw(place, anchor);
    refreshButtons(this);
  }

  selected({ name }) {
    this.forms.fill(name, this.drawing.names.get(name).uses > 1);
    this.forms.showGaps(this.gaps);
    refreshButtons(this);
  }

  goTo(gap) {
    this.drawing.goTo(this.#namesIn(gap)[0]);
  }

  markGaps({ formulas }) {
    this.drawing.gaps = new Set(this.gaps.flatMap((gap) => this.#namesIn(gap)));
    this.forms.showFormulas(formulas);
  }

  #namesIn({ table, name }) {
    if (table === "common_cause") return this.tree.common_cause[name]?.members ?? [];
    return table === "gates" || table === "events" ? [name] : [];
  }
}

new Editor(JSON.parse(byId("tree-data").textContent));
