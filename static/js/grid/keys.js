// The keyboard of a Grid, as close to a spreadsheet's as text fields allow.
export function listenToKeys(grid) {
  grid.box.addEventListener("keydown", (event) => {
    if (event.isComposing || !event.target.matches("textarea")) return;
    const action = grid.choices.handle(event) ? () => {} : actionFor(grid, event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

function actionFor(grid, { key, code, altKey, shiftKey, ctrlKey, metaKey, target: field }) {
  const { row, column } = grid.at;
  const control = ctrlKey || metaKey;
  if (control && key === "Enter") return () => grid.add();
  if (control && shiftKey && key === "Delete") return () => grid.remove();
  // By the key's place, so that it works in a Russian layout too.
  if (control && !shiftKey && code === "KeyZ") return () => grid.undo();
  if (altKey && shiftKey) return { ArrowUp: () => grid.up(), ArrowDown: () => grid.down() }[key];
  if (altKey && key === "ArrowDown") return () => grid.openScale();
  if (altKey && key === "Enter" && grid.column.kind === "text") return () => breakLine(field);
  if (key === "Enter" && shiftKey) return () => grid.focus(row - 1, column);
  if (key === "Enter") {
    const filled = Object.values(grid.row).some(Boolean);
    return row === grid.rows.length - 1 && filled ? () => grid.add() : () => grid.focus(row + 1, column);
  }
  if (control || altKey || shiftKey) return undefined;

  // An arrow leaves the cell once the cursor has no further to go inside it.
  const whole = field.selectionStart === 0 && field.selectionEnd === field.value.length;
  const atStart = whole || field.selectionEnd === 0;
  const atEnd = whole || field.selectionStart === field.value.length;
  const plain = grid.column.kind !== "text";
  if (key === "F2") return () => field.setSelectionRange(field.value.length, field.value.length);
  if (key === "ArrowUp" && (atStart || plain)) return () => grid.focus(row - 1, column);
  if (key === "ArrowDown" && (atEnd || plain)) return () => grid.focus(row + 1, column);
  if (key === "ArrowLeft" && atStart) return () => sideways(grid, -1);
  if (key === "ArrowRight" && atEnd) return () => sideways(grid, 1);
  if (key === "Tab") return nextEditable(grid, 1) === undefined ? undefined : () => sideways(grid, 1);
  return undefined;
}

function nextEditable(grid, step) {
  let column = grid.at.column + step;
  while (grid.columns[column]?.kind === "result") column += step;
  return grid.columns[column] && column;
}

function sideways(grid, step) {
  grid.focus(grid.at.row, nextEditable(grid, step) ?? grid.at.column);
}

function breakLine(field) {
  field.setRangeText("\n", field.selectionStart, field.selectionEnd, "end");
  field.dispatchEvent(new Event("input", { bubbles: true }));
}
