// What the editor's buttons, handles and keys do.
import { listenToKeys } from "../editors/keys.js";
import { openPicker } from "../editors/picker.js";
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

function onDrawing(editor, { code, shiftKey, key }) {
  const command = (shiftKey ? SHIFT_KEYS : DRAWING_KEYS)[code];
  if (key === "Enter") return () => (editor.moving ? finishMove(editor) : byId("f-label").focus());
  return command && (() => run(editor, command));
}

export function listen(editor) {
  editor.drawing.onHandle = (command) => run(editor, command);
  editor.drawing.onSelect = (node, how) => {
    editor.selected(node);
    if (how === "tap" && editor.moving) finishMove(editor);
  };
  for (const button of document.querySelectorAll("[data-do]")) button.addEventListener("click", () => run(editor, button.dataset.do));
  byId("f-name").addEventListener("change", ({ target: input }) => rename(editor, input));
  listenToKeys(editor.drawing.canvas, { run: (step) => run(editor, step), save: () => save(editor), onDrawing: (event) => onDrawing(editor, event) });
}
