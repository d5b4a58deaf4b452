// Zoom and pan by mouse, wheel and fingers. A point (x, y) of the drawing is at (x·scale + left, y·scale + top).

const [SMALLEST, LARGEST] = [0.08, 2.5];

export class Viewport {
  scale = 1;
  left = 0;
  top = 0;
  #pointers = new Map();
  #press = null;
  // The canvas's width when the drawing was last placed in it.
  #width = 0;

  // `tapped` gets the element under a press that was not a drag.
  constructor(canvas, { moved, tapped, wheelPans }) {
    Object.assign(this, { canvas, moved });
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button) return;
      this.#pointers.set(event.pointerId, this.#point(event));
      this.#press = this.#pointers.size === 1 ? { target: event.target, ...this.#point(event) } : null;
      canvas.setPointerCapture(event.pointerId);
    });
    canvas.addEventListener("pointermove", (event) => this.#drag(event));
    for (const end of ["pointerup", "pointercancel"]) canvas.addEventListener(end, (event) => this.#pointers.delete(event.pointerId));
    canvas.addEventListener("click", () => {
      if (this.#press) tapped(this.#press.target);
      this.#press = null;
    });
    canvas.addEventListener("wheel", (event) => this.#wheel(event, wheelPans), { passive: false });
    new ResizeObserver(() => this.#resized()).observe(canvas);
  }

  get size() {
    return { width: this.canvas.clientWidth, height: this.canvas.clientHeight };
  }

  // The part of the drawing that is on the screen.
  get window() {
    const { scale, left, top, size } = this;
    return { left: -left / scale, top: -top / scale, right: (size.width - left) / scale, bottom: (size.height - top) / scale };
  }

  pan(across, down) {
    this.left += across;
    this.top += down;
    this.moved();
  }

  zoom(factor, { x, y } = { x: this.size.width / 2, y: this.size.height / 2 }) {
    const scale = Math.min(LARGEST, Math.max(SMALLEST, this.scale * factor));
    const growth = scale / this.scale - 1;
    this.scale = scale;
    this.pan((this.left - x) * growth, (this.top - y) * growth);
  }

  // Shows the whole box, and says whether that was possible at the scale `least` or more.
  fit(box, least = SMALLEST) {
    const { width, height } = this.size;
    const needed = Math.min(1.1, width / (box.right - box.left), height / (box.bottom - box.top));
    this.scale = Math.max(least, needed);
    this.#width = width;
    this.left = width / 2 - ((box.left + box.right) / 2) * this.scale;
    this.top = -box.top * this.scale;
    this.moved();
    return needed >= least;
  }

  // Pans no more than is needed to bring the box in.
  include(box) {
    const seen = this.window;
    const step = (low, high) => Math.max(0, seen[low] - box[low]) || Math.min(0, seen[high] - box[high]);
    this.pan(step("left", "right") * this.scale, step("top", "bottom") * this.scale);
  }

  // Centres the point, but leaves no empty space over the top of the drawing.
  centre(x, y) {
    this.left = this.size.width / 2 - x * this.scale;
    this.top = Math.min(16, this.size.height / 2 - y * this.scale);
    this.moved();
  }

  // What was in the middle stays there when a phone is turned or a window narrowed.
  #resized() {
    const { width } = this.size;
    const before = this.#width || width;
    this.#width = width || before;
    this.pan((this.#width - before) / 2, 0);
  }

  #point({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  #drag(event) {
    const from = this.#pointers.get(event.pointerId);
    const to = this.#point(event);
    const apart = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
    if (!from || (this.#press && apart(this.#press, to) < 6)) return;
    this.#press = null;
    const other = [...this.#pointers.values()].find((point) => point !== from);
    this.#pointers.set(event.pointerId, to);
    if (other) this.zoom(apart(to, other) / (apart(from, other) || 1), other);
    else this.pan(to.x - from.x, to.y - from.y);
  }

  #wheel(event, pans) {
    const zooms = event.ctrlKey || event.metaKey;
    if (!zooms && !pans()) return;
    event.preventDefault();
    const [across, down] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 30 : 1));
    if (zooms) this.zoom(Math.exp(-Math.max(-30, Math.min(30, down)) / 150), this.#point(event));
    else if (event.shiftKey) this.pan(-(across || down), 0);
    else this.pan(-across, -down);
  }
}
