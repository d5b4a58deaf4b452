// The editor's page: joins the drawing, the forms, the commands and the server.
import { Workbench } from "../editors/workbench.js";
import { listen, refreshButtons } from "./commands.js";
import { Drawing } from "./drawing.js";
import { Forms } from "./form.js";
import { parse, sweeping } from "./structure.js";

const byId = (id) => document.getElementById(id);

class Editor extends Workbench {
  constructor({ document, title, needs }) {
    super(document, parse);
    this.forms = new Forms(this, needs);
    this.drawing = new Drawing(byId("diagram"), this.tree, title);
    listen(this);
    this.redraw([]);
  }

  // `action` changes the diagram and may return the place to select. `run` marks typing, which leaves the form alone.
  change(action, run = "") {
    const { selected } = this.drawing;
    const place = sweeping(this.tree, action);
    this.history.record(selected, run);
    this.redraw(run ? null : (place ?? selected));
  }

  redraw(place) {
    super.redraw(place);
    refreshButtons(this);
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

  markGaps() {
    const named = (table) => new Set(this.gaps.filter((gap) => gap.table === table).map((gap) => gap.name));
    this.drawing.gaps = { elements: named("elements"), structure: named("structure") };
  }

  goTo({ table, name }) {
    const found = this.drawing.figures.find(({ block, place }) => (table === "elements" ? block : place.join(".")) === name);
    if (table && found) this.drawing.select(found.place);
  }
}

new Editor(JSON.parse(byId("diagram-data").textContent));
