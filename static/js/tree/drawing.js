// The drawing that the results page and the editor share: selecting, collapsing, searching, highlighting.
import { downloadSvg, sheetOf } from "../editors/download.js";
import { svg } from "../editors/svg.js";
import { FONT } from "../editors/text.js";
import { Viewport } from "../editors/viewport.js";
import { COLUMN, ROW, bounds, layOut } from "./layout.js";
import { TOP, called, matching, samePlace, survey } from "./structure.js";
import { edge, figure, handles } from "./symbols.js";

// A tree with more nodes than this opens with its lower branches collapsed.
const OPEN_AT_FIRST = 60;
// With more nodes than this, only those on the screen are put into the page.
const ALWAYS_DRAWN = 150;
const LEGIBLE = 0.75;

export class Drawing {
  captions = new Map();
  details = new Map();
  gaps = new Set();
  marked = new Set();
  collapsed = new Set();
  selected = null;
  live = true;
  // Set by the editor: told of each selection, and of a press on a handle.
  onSelect = () => {};
  onHandle = null;
  #nodeOf = new WeakMap();
  #frame = 0;

  constructor(box, tree, title) {
    Object.assign(this, { box, title, words: box.dataset, status: box.querySelector(".tree-status") });
    this.canvas = box.querySelector(".tree-canvas");
    this.layer = svg("g", { "font-family": FONT });
    this.canvas.append(svg("svg", { "aria-hidden": true }, this.layer));
    this.viewport = new Viewport(this.canvas, {
      moved: () => this.repaint(),
      tapped: (target) => this.#tapped(target),
      wheelPans: () => this.onHandle || box.matches(".enlarged"),
    });
    this.show(tree);
    this.#collapseLower();
    this.#fitAround(this.nodes, this.nodes[0]);
    this.#listen();
  }

  // Lays the tree out afresh. The gate `anchor` stays where it is on the screen.
  show(tree = this.tree, anchor = undefined) {
    const find = () => this.nodes?.find((node) => node.name === anchor && !node.transfer);
    const before = find();
    this.tree = tree;
    this.names = survey(tree);
    this.grouped = new Set(Object.values(tree.common_cause).flatMap((group) => group.members));
    this.nodes = layOut(tree, this.names, this.collapsed);
    const after = before && find();
    if (after) this.viewport.pan((before.x - after.x) * this.viewport.scale, (before.y - after.y) * this.viewport.scale);
    this.repaint();
  }

  get current() {
    return this.nodes.find((node) => samePlace(node, this.selected));
  }

  select(place, how = "") {
    this.selected = { parent: place.parent, index: place.index };
    if (this.#expandDownTo(place.parent)) this.show();
    if (!this.current) this.selected = TOP;
    const { name } = this.current;
    this.viewport.include(bounds([this.current]));
    this.status.textContent = [called(this.tree, name), this.details.get(name)].filter(Boolean).join(" — ");
    this.onSelect(this.current, how);
  }

  goTo(name) {
    if (!this.names.has(name)) return;
    const seen = this.viewport.window;
    if (this.collapsed.delete(name)) this.show();
    this.select(this.names.get(name).home);
    const { x, y } = this.current;
    const { scale } = this.viewport;
    if (scale < LEGIBLE) this.viewport.zoom(0.9 / scale);
    if (scale < LEGIBLE || x < seen.left || x > seen.right || y < seen.top || y > seen.bottom) this.viewport.centre(x, y + ROW / 2);
  }

  // Marks the events and the lines from them to the top. In a large tree all else is collapsed.
  highlight(names) {
    this.marked = new Set(names.filter((name) => this.names.has(name)));
    if (this.marked.size && this.names.size > OPEN_AT_FIRST) this.collapsed = new Set(Object.keys(this.tree.gates));
    for (const name of this.marked) this.#expandDownTo(this.names.get(name).home.parent);
    this.show();
    const found = this.nodes.filter((node) => this.marked.has(node.name));
    if (found.length) this.#fitAround(this.names.size > OPEN_AT_FIRST ? [this.nodes[0], ...found] : this.nodes, found[0], 0.3);
  }

  repaint() {
    this.#frame ||= requestAnimationFrame(() => {
      this.#frame = 0;
      const { left, top, scale } = this.viewport;
      this.layer.setAttribute("transform", `translate(${left} ${top}) scale(${scale})`);
      this.layer.replaceChildren(this.#painted());
    });
  }

  zoomIn = () => this.viewport.zoom(1.25);
  zoomOut = () => this.viewport.zoom(0.8);
  fit = () => this.viewport.fit(bounds(this.nodes)) || this.viewport.centre(0, 0);
  expandAll = () => this.#collapse([]);
  collapseAll = () => this.#collapse(Object.keys(this.tree.gates).filter((name) => name !== this.tree.top));

  enlarge() {
    this.box.querySelector("[data-view=enlarge]").ariaPressed = this.box.classList.toggle("enlarged");
    this.#fitAround(this.nodes, this.current ?? this.nodes[0]);
  }

  // The tree as it is expanded now, whole, without the buttons.
  sheet = () => {
    const view = { ...this, live: false };
    const edges = this.nodes.slice(1).map((node) => edge(this.tree, node));
    return sheetOf(this.title, bounds(this.nodes), [...edges, ...this.nodes.map((node) => figure(view, node))]);
  };
  download = () => downloadSvg(this.title, this.sheet());

  #painted() {
    const seen = this.viewport.window;
    const meets = (one, other) =>
      this.nodes.length <= ALWAYS_DRAWN ||
      (Math.max(one.x, other.x) > seen.left - COLUMN && Math.min(one.x, other.x) < seen.right + COLUMN && one.y > seen.top - ROW && other.y < seen.bottom);
    const trail = new Set();
    for (let node of this.nodes) {
      if (this.marked.has(node.name)) for (; node.above && !trail.has(node); node = node.above) trail.add(node);
    }
    const [lines, bright, figures] = [svg("g"), svg("g"), svg("g")];
    for (const node of this.nodes) {
      if (node.above && meets(node, node.above)) {
        const line = edge(this.tree, node);
        (line.classList.toggle("marked", trail.has(node)) ? bright : lines).append(line);
      }
      if (meets(node, node)) figures.append(this.#figure(node));
    }
    return svg("g", {}, lines, bright, figures);
  }

  #figure(node) {
    const group = figure(this, node);
    const selected = group.classList.toggle("selected", samePlace(node, this.selected));
    group.classList.toggle("marked", this.marked.has(node.name));
    group.classList.toggle("gap", this.gaps.has(node.name));
    if (selected && this.onHandle && node.name in this.tree.gates && !node.transfer) group.append(...handles(this));
    this.#nodeOf.set(group, node);
    return group;
  }

  #fitAround(nodes, centre, least = LEGIBLE) {
    if (!this.viewport.fit(bounds(nodes), least)) this.viewport.centre(centre.x, centre.y);
  }

  #collapseLower() {
    let shown = 1;
    const large = this.nodes.length > OPEN_AT_FIRST;
    for (const [name, { home }] of large ? this.names : []) {
      const count = this.tree.gates[name]?.inputs.length;
      const hidden = this.collapsed.has(home.parent) || shown + count > OPEN_AT_FIRST / 3;
      if (count && hidden && home.parent !== null) this.collapsed.add(name);
      else shown += count ?? 0;
    }
    this.show();
  }

  #collapse(names) {
    this.collapsed = new Set(names);
    this.show();
    if (this.selected && !this.current) this.select(TOP);
    this.#fitAround(this.nodes, this.current ?? this.nodes[0]);
  }

  #expandDownTo(gate) {
    const before = this.collapsed.size;
    for (let name = gate; this.names.has(name); name = this.names.get(name).home.parent) this.collapsed.delete(name);
    return this.collapsed.size < before;
  }

  #fold({ name, transfer }) {
    if (transfer) return this.goTo(name);
    if (!this.collapsed.delete(name)) this.collapsed.add(name);
    this.show(this.tree, name);
  }

  #tapped(target) {
    const node = this.#nodeOf.get(target.closest(".node"));
    const act = target.closest("[data-act]")?.dataset.act;
    if (!node) return;
    this.select(node, act ? "" : "tap");
    if (act === "fold" || act === "follow") this.#fold(this.current);
    else if (act) this.onHandle(act);
  }

  #pressed(event) {
    const node = this.current ?? this.nodes[0];
    const beside = (step) => [this.nodes[this.nodes.indexOf(node) + step]].find((other) => other?.depth === node.depth);
    const actions = {
      ArrowUp: () => this.select(node.above ?? node),
      ArrowLeft: () => this.select(beside(-1) ?? node),
      ArrowRight: () => this.select(beside(1) ?? node),
      ArrowDown: () => {
        if (node.transfer) this.goTo(node.name);
        else this.select(this.tree.gates[node.name]?.inputs.length ? { parent: node.name, index: 0 } : node);
      },
      " ": () => this.#fold(node),
      "+": this.zoomIn,
      "=": this.zoomIn,
      "-": this.zoomOut,
      0: this.fit,
    };
    const modified = event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && event.key !== "+");
    if (modified || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  }

  #listen() {
    this.canvas.addEventListener("keydown", (event) => this.#pressed(event));
    this.box.addEventListener("keydown", ({ key }) => key === "Escape" && this.box.matches(".enlarged") && this.enlarge());
    for (const button of this.box.querySelectorAll("[data-view]")) button.addEventListener("click", () => this[button.dataset.view]());
    const search = this.box.querySelector("[type=search]");
    search.addEventListener("input", () => search.setCustomValidity(""));
    search.addEventListener("keydown", ({ key }) => {
      if (key !== "Enter") return;
      // Each press goes to the next match.
      const found = matching(this.tree, [...this.names.keys()], search.value);
      search.setCustomValidity(found.length ? "" : this.words.notFound);
      if (search.reportValidity()) this.goTo(found[(found.indexOf(this.current?.name) + 1) % found.length]);
    });
  }
}
