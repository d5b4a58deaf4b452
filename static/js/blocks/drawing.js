// The drawing that the results, the working and the editor share: selecting, zooming, highlighting.
import { downloadSvg, sheetOf } from "../editors/download.js";
import { svg } from "../editors/svg.js";
import { FONT } from "../editors/text.js";
import { Viewport } from "../editors/viewport.js";
import { flattened, layOut } from "./layout.js";
import { called, uses } from "./structure.js";
import { LEAD, box, frame, handles, joint, terminals, wiring } from "./symbols.js";

// With more figures than this, only those on the screen are put into the page.
const ALWAYS_DRAWN = 400;
const LEGIBLE = 0.3;
const grown = ({ left, top, right, bottom }, by) => ({ left: left - by, top: top - by, right: right + by, bottom: bottom + by });

export class Drawing {
  captions = new Map();
  details = new Map();
  // Names of elements and places of groups, such as "0.2", that have something to mend.
  gaps = { elements: new Set(), structure: new Set() };
  marked = { names: new Set(), style: "" };
  selected = null;
  // The node from which a new link is being drawn: { place, node }.
  linking = null;
  // Set by the editor: told of each selection, and of a press on a handle or on a node of a network.
  onSelect = () => {};
  onHandle = null;
  onJoint = null;
  #figureOf = new WeakMap();
  #frame = 0;
  #stale = true;

  constructor(panel, diagram, title) {
    Object.assign(this, { panel, title, words: panel.dataset, status: panel.querySelector(".tree-status") });
    this.canvas = panel.querySelector(".tree-canvas");
    this.layer = svg("g", { "font-family": FONT });
    this.canvas.append(svg("svg", { "aria-hidden": true }, this.layer));
    this.viewport = new Viewport(this.canvas, {
      moved: () => this.repaint(this.figures?.length > ALWAYS_DRAWN),
      tapped: (target) => this.#tapped(target),
      wheelPans: () => this.onHandle || panel.matches(".enlarged"),
    });
    this.show(diagram);
    this.fit(LEGIBLE);
    this.canvas.addEventListener("keydown", (event) => this.#pressed(event));
    panel.addEventListener("keydown", ({ key }) => key === "Escape" && panel.matches(".enlarged") && this.enlarge());
    for (const button of panel.querySelectorAll("[data-view]")) button.addEventListener("click", () => this[button.dataset.view]());
  }

  // A drawing that was all in view stays so when it grows.
  show(diagram) {
    const before = this.figures?.[0];
    const seen = this.viewport.window;
    const whole = before && seen.left <= 0 && seen.top <= 0 && seen.right >= before.right && seen.bottom >= before.bottom;
    Object.assign(this, { diagram, counts: uses(diagram.structure), figures: flattened(layOut(diagram.structure)) });
    if (whole && ["width", "height"].some((side) => before[side] !== this.figures[0][side])) this.fit(0.5);
    this.repaint();
  }

  get current() {
    return this.figures.find(({ place }) => String(place) === String(this.selected));
  }

  select(place) {
    this.selected = place;
    while (!this.current) this.selected = this.selected.slice(0, -1);
    const { block, kind } = this.current;
    if (kind === "element") this.viewport.include(grown(this.current, 22));
    const about = kind === "element" ? [called(this.diagram, block), this.details.get(block)] : [block.label];
    this.status.textContent = about.filter(Boolean).join(" — ");
    this.repaint();
    this.onSelect(this.current);
  }

  highlight(names, style) {
    this.marked = { names: new Set(names), style };
    const first = this.figures.find(({ block }) => this.marked.names.has(block));
    if (first) this.viewport.include(grown(first, 22));
    this.repaint();
  }

  repaint(changed = true) {
    this.#stale ||= changed;
    this.#frame ||= requestAnimationFrame(() => {
      const { left, top, scale } = this.viewport;
      this.layer.setAttribute("transform", `translate(${left} ${top}) scale(${scale})`);
      if (this.#stale) this.layer.replaceChildren(...this.#painted(true));
      [this.#frame, this.#stale] = [0, false];
    });
  }

  zoomIn = () => this.viewport.zoom(1.25);
  zoomOut = () => this.viewport.zoom(0.8);
  sheet = () => sheetOf(this.title, this.#bounds, this.#painted(false));
  download = () => downloadSvg(this.title, this.sheet());

  // What does not fit at the scale `least` is shown from its input.
  fit(least = undefined) {
    const { viewport } = this;
    viewport.fit(this.#bounds, least);
    viewport.left = Math.max(viewport.left, -this.#bounds.left * viewport.scale);
    viewport.top = (viewport.size.height - this.figures[0].height * viewport.scale) / 2;
  }

  enlarge() {
    this.panel.querySelector("[data-view=enlarge]").ariaPressed = this.panel.classList.toggle("enlarged");
    this.fit(LEGIBLE);
  }

  get #bounds() {
    return { ...grown(this.figures[0], 20), left: -LEAD - 14, right: this.figures[0].right + LEAD + 14 };
  }

  // `live` is the drawing on the screen, and not the one to download.
  #painted(live) {
    const seen = this.viewport.window;
    const all = !live || this.figures.length <= ALWAYS_DRAWN;
    const current = live && this.selected && this.current;
    const [frames, lines, boxes] = [svg("g"), svg("g", {}, terminals(this.figures[0])), svg("g")];
    for (const figure of this.figures) {
      if (!all && (figure.right < seen.left || figure.left > seen.right || figure.bottom < seen.top || figure.top > seen.bottom)) continue;
      const isElement = figure.kind === "element";
      const shape = isElement ? box(this, figure) : frame(figure);
      this.#figureOf.set(shape, figure);
      shape.classList.toggle("selected", figure === current);
      shape.classList.toggle("gap", isElement ? this.gaps.elements.has(figure.block) : this.gaps.structure.has(figure.place.join(".")));
      if (this.marked.names.has(figure.block)) shape.classList.add(this.marked.style);
      if (live && isElement) shape.dataset.name = figure.block;
      if (isElement) boxes.append(shape);
      else lines.append(wiring(figure));
      if (live && !isElement) frames.append(shape);
      for (const one of figure.joints) {
        const dot = boxes.appendChild(joint(figure, one));
        dot.classList.toggle("selected", this.linking?.node === one.node && String(this.linking.place) === String(figure.place));
        this.#figureOf.set(dot, figure);
      }
    }
    return [frames, lines, boxes, ...(current && this.onHandle ? handles(this.words, current) : [])];
  }

  #tapped(target) {
    const act = target.closest("[data-act]")?.dataset.act;
    if (act) return this.onHandle(act);
    const shape = target.closest(".node, .frame, .joint");
    const figure = this.#figureOf.get(shape);
    if (figure && this.onJoint && shape.matches(".joint")) this.onJoint(figure.place, shape.dataset.node);
    else if (figure) this.select(figure.place);
  }

  #pressed(event) {
    const figure = (this.selected && this.current) ?? this.figures[0];
    const at = this.figures.indexOf(figure);
    const isElement = ({ kind }) => kind === "element";
    const go = (other) => this.select((other ?? figure).place);
    const actions = {
      ArrowLeft: () => go(this.figures.slice(0, at).findLast(isElement)),
      ArrowRight: () => go(this.figures.slice(at + 1).find(isElement)),
      ArrowUp: () => this.select(figure.place.slice(0, -1)),
      ArrowDown: () => go(figure.members[0]),
      "+": this.zoomIn,
      "=": this.zoomIn,
      "-": this.zoomOut,
      0: () => this.fit(),
    };
    if (event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key !== "+") || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  }
}
