// The results page: the drawing, the cut sets that light up on it, and the choice of importance measure.
import { printWhole } from "../editors/download.js";
import { Drawing } from "./drawing.js";
import { parse } from "./structure.js";

const data = JSON.parse(document.getElementById("tree-data").textContent);
const drawing = new Drawing(document.getElementById("tree"), parse(JSON.stringify(data.document)), data.title);
drawing.captions = new Map(Object.entries(data.captions));
drawing.details = new Map(Object.entries(data.details));

// A common failure is not on the drawing; its members are.
const members = new Map(Object.entries(data.members ?? {}));
let chosen = null;
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-cut], [data-single]");
  if (!button) return;
  if (chosen) chosen.ariaPressed = false;
  chosen = button === chosen ? null : button;
  button.ariaPressed = Boolean(chosen);
  const names = data.cuts[button.dataset.cut] ?? [data.singles[button.dataset.single]];
  drawing.highlight(chosen ? names.flatMap((name) => members.get(name) ?? [name]) : []);
  drawing.box.scrollIntoView({ block: "nearest" });
});

document.getElementById("importance")?.addEventListener("change", ({ target }) => {
  for (const part of document.querySelectorAll("[data-measure]")) {
    part.hidden = part.dataset.measure !== target.value;
    // A chart drawn while hidden does not know its width.
    const chart = part.querySelector(".chart");
    if (chart?.data && !part.hidden) Plotly.Plots.resize(chart);
  }
});

printWhole(drawing);
