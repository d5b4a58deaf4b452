// What the editor's buttons, handles and keys do.
import { setFigures, shareFigures } from "./figures.js";
import { openPicker } from "./picker.js";
import { ask } from "./server.js";
import * as shape from "./structure.js";

const MOST_OFFERED = 100;
const byId = (id) => document.getElementById(id);

// The gate that takes a new input: the selected one, or the one over the selected event.
const target = ({ tree, drawing: { current } }) => (current.name in tree.gates ? current.name : current.parent);
const siblings = ({ tree, drawing: { current } }) => (current.above ? tree.gates[current.parent].inputs.length : 0);
const hasTarget = (editor) => target(editor) !== null;

// Each command is [whether it can be done now, doing it].
const COMMANDS = {
  addEvent: [hasTarget, (editor) => add(editor, (tree) => shape.add(tree, target(editor), false))],
  addGate: [hasTarget, (editor) => add(editor, (tree) => shape.add(tree, target(editor), true))],
  wrap: [() => true, (editor) => add(editor, (tree) => shape.wrap(tree, editor.drawing.selected))],
  reuse: [hasTarget, reuse],
  develop: [() => true, (editor) => editor.change((tree) => shape.develop(tree, editor.drawing.current.name))],
  left: [({ drawing }) => drawing.selected.index > 0, (editor) => shift(editor, -1)],
  right: [(editor) => editor.drawing.selected.index < siblings(editor) - 1, (editor) => shift(editor, 1)],
  move: [siblings, (editor) => setMoving(editor, editor.drawing.selected)],
  cancel: [() => true, (editor) => setMoving(editor, null)],
  remove: [(editor) => siblings(editor) || editor.tree.gates[editor.tree.top]?.inputs.length === 1, remove],
  sweep: [() => true, (editor) => editor.change((tree) => shape.discard(tree, shape.unconnected(tree)))],
  undo: [({ history }) => history.canUndo, (editor) => editor.redraw(editor.history.undo(editor.drawing.selected))],
  redo: [({ history }) => history.canRedo, (editor) => editor.redraw(editor.history.redo(editor.drawing.selected))],
};
// By the key's place and not its letter, so that they work in the Russian layout too.
const DRAWING_KEYS = { KeyE: "addEvent", KeyG: "addGate", KeyR: "reuse", KeyM: "move", Delete: "remove", Escape: "cancel" };
const SHIFT_KEYS = { ArrowLeft: "left", ArrowRight: "right" };

function run(editor, command) {
  const [possible, act] = COMMANDS[command];
  if (possible(editor)) act(editor);
}

export function refreshButtons(editor) {
  for (const button of document.querySelectorAll("[data-do]")) button.disabled = !COMMANDS[button.dataset.do][0](editor);
  byId("moving").hidden = !editor.moving;
}

function add(editor, action) {
  editor.change(action);
  byId("f-label").focus();
}

function shift(editor, step) {
  editor.change((tree) => shape.shift(tree, editor.drawing.selected, step));
}

function remove(editor) {
  const { current } = editor.drawing;
  editor.change((tree) => {
    shape.remove(tree, current);
    return current.above ?? shape.TOP;
  });
}

function setMoving(editor, place) {
  editor.moving = place;
  editor.object("");
  refreshButtons(editor);
  editor.drawing.canvas.focus();
}

function finishMove(editor) {
  const [from, gate] = [editor.moving, target(editor)];
  const objection = shape.objection(editor.tree, shape.nameAt(editor.tree, from), gate);
  if (objection) editor.object(objection);
  else editor.change((tree) => shape.move(tree, from, gate));
}

function reuse(editor) {
  const { tree } = editor;
  const gate = target(editor);
  const names = [...Object.keys(tree.events), ...Object.keys(tree.gates)];
  async function search(words) {
    const found = [];
    for (const name of shape.matching(tree, names, words)) {
      if (shape.objection(tree, name, gate)) continue;
      const choose = () => editor.change(() => shape.attach(tree, gate, name));
      if (found.push({ title: shape.called(tree, name), choose }) === MOST_OFFERED) break;
    }
    return found;
  }
  openPicker(byId("reuse"), search, editor.words);
}

function takeComponent(editor) {
  const { name } = editor.drawing.current;
  const take = (component, figures) => () =>
    editor.change((tree) => {
      const { label, quantity } = tree.events[name];
      setFigures(tree, name, quantity ? { ...figures, quantity } : figures);
      Object.assign(tree.events[name], { label: label || component.name, source: `${component.name}. ${component.source}` });
      shareFigures(tree, name);
    });
  async function search(words) {
    const { items } = await ask(`${editor.words.libraryUrl}?${new URLSearchParams({ q: words })}`);
    return items.map((one) => ({
      title: one.name,
      remark: `${one.figure} · ${one.source}`,
      choose: take(one, one.element),
      other: one.repaired && { title: editor.words.withRepair, choose: take(one, one.repaired) },
    }));
  }
  openPicker(byId("library"), search, editor.words);
}

function rename(editor, input) {
  const [old, name] = [editor.forms.name, input.value.trim()];
  input.value = old;
  if (name === old) return;
  if (!name || shape.isTaken(editor.tree, name)) editor.object("taken");
  else editor.change((tree) => shape.rename(tree, old, name));
}

function save(editor) {
  rename(editor, byId("f-name"));
  editor.saver.save(false);
}

function pressed(editor, event) {
  const { canvas } = editor.drawing;
  const { code, shiftKey } = event;
  let action;
  if (event.altKey || event.target.closest("dialog")) return;
  if (event.ctrlKey || event.metaKey) {
    const step = { KeyZ: shiftKey ? "redo" : "undo", KeyY: "redo" }[code];
    // The search box, the code and the comment are not in the history while they are typed.
    if (step && !event.target.matches("[type=search], #f-name, #comment")) action = () => run(editor, step);
    if (code === "KeyS") action = () => save(editor);
  } else if (event.target === canvas) {
    const command = (shiftKey ? SHIFT_KEYS : DRAWING_KEYS)[code];
    if (command) action = () => run(editor, command);
    if (event.key === "Enter") action = () => (editor.moving ? finishMove(editor) : byId("f-label").focus());
  } else if (code === "Escape") action = () => canvas.focus();
  if (!action) return;
  event.preventDefault();
  action();
}

export function listen(editor) {
  editor.drawing.onHandle = (command) => run(editor, command);
  editor.drawing.onSelect = (node, how) => {
    editor.selected(node);
    if (how === "tap" && editor.moving) finishMove(editor);
  };
  for (const button of document.querySelectorAll("[data-do]")) button.addEventListener("click", () => run(editor, button.dataset.do));
  document.querySelector("[data-open=library]").addEventListener("click", () => takeComponent(editor));
  byId("f-name").addEventListener("change", ({ target: input }) => rename(editor, input));
  document.addEventListener("keydown", (event) => pressed(editor, event));
}
