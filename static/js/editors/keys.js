// The keys that editors share. `onDrawing(event)` gives the action of a key pressed on the drawing, if it has one.

export function listenToKeys(canvas, { run, save, onDrawing }) {
  document.addEventListener("keydown", (event) => {
    const { code, shiftKey, target } = event;
    let action;
    if (event.altKey || target.closest("dialog")) return;
    if (event.ctrlKey || event.metaKey) {
      const step = { KeyZ: shiftKey ? "redo" : "undo", KeyY: "redo" }[code];
      // These fields are not in the history while they are typed.
      if (step && !target.matches("[type=search], #f-name, #comment, [data-link]")) action = () => run(step);
      if (code === "KeyS") action = save;
    } else if (target === canvas) action = onDrawing(event);
    else if (code === "Escape") action = () => canvas.focus();
    if (!action) return;
    event.preventDefault();
    action();
  });
}
