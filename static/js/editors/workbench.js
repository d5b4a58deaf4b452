// What the editors with a drawing share: the document, saving, and the server's answer to each change.
import { debounced } from "../dom.js";
import { History } from "./history.js";
import { Saver, preview } from "./server.js";

const byId = (id) => document.getElementById(id);

// A subclass sets `forms` and `drawing`, and gives `goTo(gap)` and `markGaps(answer)`.
export class Workbench {
  words = byId("editor").dataset;
  gaps = [];
  #askSoon = debounced(() => this.preview(), 300);

  constructor(document, parse) {
    this.history = new History(document, parse);
    this.saver = new Saver(this.history, this.words);
  }

  // The document being edited, be it a tree or a diagram.
  get tree() {
    return this.history.tree;
  }

  redraw(place, anchor) {
    // Figures of the model as it was must not stay on the model as it is.
    this.drawing.captions = new Map();
    byId("verdict").textContent = this.words.waiting;
    this.drawing.show(this.tree, anchor);
    if (place) this.drawing.select(place);
    this.object("");
    this.saver.showState();
    this.#askSoon();
  }

  // Says why a command was not carried out.
  object(key, more = "") {
    Object.assign(byId("objection"), { hidden: !key, textContent: key && this.words[key] + more });
  }

  async preview() {
    const answer = await preview(this, (gap) => this.goTo(gap));
    if (!answer) return;
    this.gaps = answer.gaps ?? [];
    this.drawing.captions = new Map(Object.entries(answer.captions ?? {}));
    this.forms.showGaps(this.gaps);
    this.markGaps(answer);
    this.drawing.repaint();
  }
}
