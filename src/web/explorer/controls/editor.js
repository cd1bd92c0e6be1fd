// The box in which equations are typed.

import { byId, html, setText } from "../../common/dom.js";
import { currentModel } from "../catalogue.js";
import { strayNames } from "../link.js";
import { interval, quantities, textOf } from "../model.js";
import { noteTyping, readModel } from "../reading.js";
import { endGesture, state, update } from "../state.js";

const box = byId("equations");

export function showEditor() {
  const typed = currentModel()?.name === "custom";
  byId("edit").hidden = !currentModel() || currentModel()?.name === "generalized";
  // A lesson's equations are for reading, until they are asked for.
  const open = typed && (state.get("ui.editor") ?? (state.has("ui.lesson") ? "0" : "1")) === "1";
  byId("editor").hidden = !open;
  setText(byId("edit"), open ? "Hide the text" : "Edit the equations");
  const text = state.get("equations") ?? "";
  // Blanks that have just been typed into an empty box are not in the state, and must stay.
  if (box.value !== text && (text || box.value.trim())) box.value = text;
}

/** Shows the line of a fault with its place marked; without a fault, nothing. @param {import("../api.js").Fault} [fault] */
export function markEquations(fault) {
  byId("marked").hidden = !fault?.line;
  if (fault) byId("editor").hidden = false;
  if (!fault?.line) return;
  const { line, column = 1 } = fault;
  const characters = [...(box.value.split("\n")[line - 1] ?? "")];
  byId("marked").replaceChildren(
    characters.slice(0, column - 1).join(""),
    html("mark", {}, characters[column - 1] ?? " "),
    characters.slice(column).join(""),
  );
}

/** @param {string[]} names */
const removing = (names) => Object.fromEntries(names.map((name) => [name, null]));

box.oninput = () => {
  noteTyping();
  update({ model: "custom", equations: box.value, "ui.editor": 1 }, { dragging: true });
};
box.onchange = async () => {
  // The redraw reports a text that cannot be read.
  await readModel().catch(() => {});
  if (strayNames().length) update(removing(strayNames()));
  else endGesture();
};

byId("edit").onclick = () => {
  const model = currentModel();
  if (model?.name === "custom") update({ "ui.editor": Number(byId("editor").hidden) });
  else {
    const lines = quantities.map(
      (own) =>
        `${own.species ? `${own.species}(0)` : own.name} = ${textOf(own)}  # ${own.description}`,
    );
    update({
      ...removing(quantities.map((own) => own.name)),
      model: null,
      equations: [model?.equations, "", ...lines].join("\n"),
      t1: interval()[1],
      // This method solves only the named model.
      ...(state.get("method") === "symplectic" && { method: null }),
      "ui.editor": 1,
    });
  }
  showEditor();
  box.focus();
};

byId("help").onclick = () =>
  /** @type {HTMLDialogElement} */ (document.getElementById("syntax")).showModal();
