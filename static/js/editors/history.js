// The document being edited, with undo and redo.

const MOST_STEPS = 200;

export class History {
  #past = [];
  #future = [];
  #run = "";

  // `parse` turns the document's text into the object that is edited.
  constructor(document, parse) {
    this.parse = parse;
    this.tree = parse(JSON.stringify(document));
    this.text = JSON.stringify(this.tree);
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  // Call after changing `tree`. Changes in a row with the same `run`, such as typing in one field, undo together.
  record(place, run = "") {
    const text = JSON.stringify(this.tree);
    if (text === this.text) return;
    if (!run || run !== this.#run) this.#past = [...this.#past.slice(1 - MOST_STEPS), { text: this.text, place }];
    this.text = text;
    this.#future = [];
    this.#run = run;
  }

  // Both return the place to select.
  undo(place) {
    return this.#step(this.#past, this.#future, place);
  }

  redo(place) {
    return this.#step(this.#future, this.#past, place);
  }

  #step(from, to, place) {
    const step = from.pop();
    to.push({ text: this.text, place });
    this.text = step.text;
    this.tree = this.parse(step.text);
    this.#run = "";
    return step.place;
  }
}
