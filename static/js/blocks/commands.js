// What the editor's buttons, handles and keys do.
import { figuresOf, setFigures } from "../editors/element.js";
import { listenToKeys } from "../editors/keys.js";
import { openPicker } from "../editors/picker.js";
import * as shape from "./structure.js";

const MOST_OFFERED = 100;
const byId = (id) => document.getElementById(id);
const always = () => true;
const isElement = ({ drawing }) => drawing.current.kind === "element";
const isInner = ({ drawing }) => drawing.selected.length > 0;
const siblings = ({ tree, drawing }) => shape.membersOf(shape.outerOf(tree, drawing.selected) ?? "").length;
const fresh = ({ tree, drawing, forms }) => shape.newElement(tree, drawing.current.block, forms.needs);

// Each command is [whether it can be done now, doing it].
const COMMANDS = {
  series: [always, (editor) => join(editor, "series")],
  parallel: [always, (editor) => join(editor, "parallel")],
  vote: [always, (editor) => insert(editor, (first) => ({ at_least: 2, of: [first, fresh(editor), fresh(editor)] }))],
  bridge: [always, (editor) => insert(editor, (first) => bridge(editor, first))],
  member: [(editor) => !isElement(editor), member],
  paste: [({ drawing }) => drawing.current.kind === "network", paste],
  reuse: [(editor) => isElement(editor) && editor.drawing.counts.size > 1, reuse],
  spread: [(editor) => isElement(editor) && !shape.isBlank(editor.forms.current) && Object.values(editor.tree.elements).some(shape.isBlank), spread],
  outer: [isInner, ({ drawing }) => drawing.select(drawing.selected.slice(0, -1))],
  left: [({ drawing }) => drawing.selected.at(-1) > 0, (editor) => edit(editor, shape.shift, -1)],
  right: [(editor) => editor.drawing.selected.at(-1) < siblings(editor) - 1, (editor) => edit(editor, shape.shift, 1)],
  remove: [isInner, (editor) => edit(editor, shape.remove)],
  cancel: [always, ({ drawing }) => drawing.select(drawing.selected)],
  undo: [({ history }) => history.canUndo, (editor) => editor.redraw(editor.history.undo(editor.drawing.selected))],
  redo: [({ history }) => history.canRedo, (editor) => editor.redraw(editor.history.redo(editor.drawing.selected))],
};
// By the key's place and not its letter, so that they work in the Russian layout too.
const DRAWING_KEYS = { KeyS: "series", KeyP: "parallel", KeyM: "vote", KeyB: "bridge", KeyR: "reuse", Delete: "remove", Escape: "cancel" };
const SHIFT_KEYS = { ArrowLeft: "left", ArrowRight: "right" };

function run(editor, command) {
  const [possible, act] = COMMANDS[command];
  if (possible(editor)) act(editor);
}

export function refreshButtons(editor) {
  for (const button of document.querySelectorAll("[data-do]")) button.disabled = !COMMANDS[button.dataset.do][0](editor);
}

function edit(editor, action, ...more) {
  editor.change((diagram) => action(diagram, editor.drawing.selected, ...more));
}

function join(editor, kind) {
  edit(editor, (diagram, place) => shape.join(diagram, place, kind, fresh(editor)));
  byId("f-label").focus();
}

function insert(editor, build) {
  edit(editor, shape.insert, (first) => build(first ?? fresh(editor)));
}

function bridge(editor, first) {
  const { source, sink } = editor.words;
  const ends = [[source, "a"], [source, "b"], ["a", "b"], ["a", sink], ["b", sink]];
  return { network: { source, sink, links: ends.map((pair, at) => [...pair, at ? fresh(editor) : first]) } };
}

function member(editor) {
  const { block, kind, place } = editor.drawing.current;
  if (kind !== "network") return editor.change(() => [...place, block[kind].push(fresh(editor)) - 1]);
  editor.change(() => void block.network.links.push(["", "", fresh(editor)]));
  byId("links").lastChild.querySelector("input").focus();
}

function paste(editor) {
  const rows = shape.pastedRows(byId("pasted").value);
  // A reliability with no digit in it is a heading.
  const bad = rows.findIndex((cells) => cells.length < 3 || cells.length > 4 || cells.slice(0, 3).includes("") || /^\D+$/.test(cells[3] ?? ""));
  if (bad >= 0 || !rows.length) return editor.object("badRow", ` ${Math.max(bad, 0) + 1}.`);
  editor.change((diagram) => shape.setLinks(diagram, editor.drawing.current.block, rows, editor.forms.needs));
  byId("pasted").value = "";
  editor.drawing.fit();
}

function spread(editor) {
  const { current } = editor.forms;
  editor.change(({ elements }) => {
    for (const item of Object.values(elements).filter(shape.isBlank)) setFigures(item, figuresOf(current));
  });
}

function reuse(editor) {
  const { tree, drawing } = editor;
  const offer = (name) => ({ title: shape.called(tree, name), choose: () => edit(editor, shape.put, name) });
  const all = [...drawing.counts.keys()].filter((name) => name !== drawing.current.block).map(offer);
  const search = async (words) => all.filter(({ title }) => title.toLowerCase().includes(words.toLowerCase().trim())).slice(0, MOST_OFFERED);
  openPicker(byId("reuse"), search, editor.words);
}

// The first node that is clicked waits for the second.
function clickedJoint(editor, place, node) {
  const { drawing } = editor;
  const first = drawing.linking && String(drawing.linking.place) === String(place) ? drawing.linking.node : null;
  drawing.select(place);
  if (first === null) editor.setLinking({ place, node });
  else if (first !== node) editor.change(() => [...place, drawing.current.block.network.links.push([first, node, fresh(editor)]) - 1]);
}

function rename(editor) {
  const input = byId("f-name");
  const [old, name] = [editor.forms.name, input.value.trim()];
  input.value = old;
  if (name === old) return;
  if (!name || name in editor.tree.elements) editor.object("taken");
  else editor.change((diagram) => shape.rename(diagram, old, name));
}

export function listen(editor) {
  const { drawing } = editor;
  drawing.onHandle = (command) => run(editor, command);
  drawing.onJoint = (place, node) => clickedJoint(editor, place, node);
  drawing.onSelect = (figure) => editor.selected(figure);
  for (const button of document.querySelectorAll("[data-do]")) button.addEventListener("click", () => run(editor, button.dataset.do));
  byId("f-name").addEventListener("change", () => rename(editor));
  listenToKeys(drawing.canvas, {
    run: (step) => run(editor, step),
    save() {
      // A code counts once its field is left.
      if (document.activeElement.matches("#f-name, [data-link]")) drawing.canvas.focus();
      editor.saver.save(false);
    },
    onDrawing({ code, shiftKey, key }) {
      const command = (shiftKey ? SHIFT_KEYS : DRAWING_KEYS)[code];
      return key === "Enter" ? () => byId("f-label").focus() : command && (() => run(editor, command));
    },
  });
}
