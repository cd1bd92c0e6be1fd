// A slider for each constant and start, and one for the end of the run.

import { byId, html, mathml, refill, setBox } from "../../common/dom.js";
import { numberOf, short, within } from "../../common/numbers.js";
import { lookalikes, symbol } from "../../equations/formula.js";
import { speciesStyle } from "../../plot/colors.js";
import { currentModel } from "../catalogue.js";
import { givenValues } from "../link.js";
import { assumed, interval, quantities, species, textOf, usualSpan } from "../model.js";
import { hasGenerations, LISTS, typedNames } from "../reading.js";
import { endGesture, state, update } from "../state.js";

/** @typedef {import("../model.js").Quantity} Quantity */

/** The usual range, unless the value is outside it or, as a fitted one can be, lost at its foot. @param {Quantity} quantity */
export function rangeOf(quantity) {
  const [low, high] = quantity.range;
  const value = numberOf(textOf(quantity));
  if (value > high) return [low, low + Number(short(2 * (value - low), 2))];
  if (value < 0 && value < low) return [Number(short(2 * value, 2)), high];
  if (!(value > 0) || (value >= low && value >= high / 200)) return [low, high];
  return [low && Number(short(value / 10, 1)), Number(short(4 * value, 2))];
}

/** @returns {Quantity} */
function endOfRun() {
  const [t0, t1] = interval();
  const span = usualSpan();
  const length =
    Math.abs(t1 - t0) > 3 * span || Math.abs(t1 - t0) < span / 10
      ? 2 * (t1 - t0)
      : 4 * span * Math.sign(t1 - t0);
  const range = [t0 + (length || span) / 100, t0 + (length || span)].sort((a, b) => a - b);
  return { name: "t1", description: "End time", usual: t0 + span, range };
}

const literalNames = () => lookalikes(typedNames());

/** @param {Quantity} quantity */
function labelOf({ name, species: start }) {
  if (name === "t1") return mathml("msub", {}, symbol("t"), mathml("mtext", {}, "end"));
  if (!start) return symbol(name, "", literalNames());
  return mathml(
    "msub",
    {},
    symbol(start, speciesStyle(species.indexOf(start)), literalNames()),
    mathml("mn", {}, "0"),
  );
}

/** @param {Quantity} quantity */
export const symbolOf = (quantity) => mathml("math", {}, labelOf(quantity));

/** @param {HTMLInputElement} range */
const positionOf = (range) => within(Number(range.value), Number(range.max) - Number(range.min));

/** Colours the track up to the thumb. @param {HTMLInputElement} range */
export function fillTrack(range) {
  const share = (Number(range.value) - Number(range.min)) / (Number(range.max) - Number(range.min));
  range.style.setProperty("--share", String(share || 0));
}

/** @param {Quantity} quantity */
function slider(quantity) {
  const { name, description, species: start } = quantity;
  const ariaLabel = start || name === "t1" ? description : `${name}: ${description}`;
  const range = html("input", { type: "range", id: `slider-${name}`, step: "any", ariaLabel });
  const box = html("input", { type: "text", id: `value-${name}`, ariaLabel, spellcheck: false });
  box.dataset.parameter = name;
  range.oninput = () => {
    const isWhole = name === "t1" && hasGenerations();
    range.dataset.moved = isWhole ? String(Math.ceil(Number(range.value))) : positionOf(range);
    setBox(box, range.dataset.moved);
    fillTrack(range);
    update({ [name]: range.dataset.moved }, { dragging: true });
  };
  range.onchange = endGesture;
  box.onchange = () => update({ [name]: box.value.trim() });
  if (start) range.className = speciesStyle(species.indexOf(start));
  const words = html("span", { className: "meaning" }, description);
  if (Object.hasOwn(assumed, name)) words.append(html("em", {}, " (not set in the equations)"));
  const label = html("label", { htmlFor: box.id }, symbolOf(quantity), words);
  return html("div", { className: "slider" }, label, range, box);
}

/** @param {string[]} unused the names that this view has no use for */
export function showSliders(unused) {
  const shown = [...quantities, endOfRun()].filter(({ name }) => !unused.includes(name));
  const key = [
    currentModel()?.name,
    shown.map((own) => [own.name, own.description]),
    assumed,
    literalNames(),
  ];
  refill(byId("sliders"), key, () => shown.map(slider));
  for (const quantity of shown) {
    const [range, text] = [byId(`slider-${quantity.name}`), textOf(quantity)];
    setBox(byId(`value-${quantity.name}`), text);
    // A slider that gave the value keeps its ends, or it would jump from under the finger.
    if (range.dataset.moved === text && state.has(quantity.name)) continue;
    range.dataset.moved = "";
    [range.min, range.max] = (quantity.name === "t1" ? quantity.range : rangeOf(quantity)).map(
      String,
    );
    range.value = String(numberOf(text));
    fillTrack(range);
  }
  byId("reset-values").disabled = !changedNames().length;
}

const changedNames = () =>
  givenValues()
    .map(([name]) => name)
    .filter((name) => currentModel()?.name !== "generalized" || !LISTS.includes(name));

byId("reset-values").onclick = () =>
  update(Object.fromEntries(changedNames().map((name) => [name, null])));
