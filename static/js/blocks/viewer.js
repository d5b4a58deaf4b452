// The results and the working: the drawing, and the paths and cuts that light up on it.
import { printWhole } from "../editors/download.js";
import { Drawing } from "./drawing.js";
import { parse } from "./structure.js";

const read = (id) => JSON.parse(document.getElementById(id).textContent);
const data = read("diagram-data");
const drawing = new Drawing(document.getElementById("diagram"), parse(JSON.stringify(data.document)), data.title);
drawing.captions = new Map(Object.entries(data.captions));
drawing.details = new Map(Object.entries(data.details));

let chosen = null;
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-set]");
  if (!button) return;
  if (chosen) chosen.ariaPressed = false;
  chosen = button === chosen ? null : button;
  button.ariaPressed = Boolean(chosen);
  const { family, set } = button.dataset;
  drawing.highlight(chosen ? read(family)[set] : [], family);
  drawing.panel.scrollIntoView({ block: "nearest" });
});

printWhole(drawing);
