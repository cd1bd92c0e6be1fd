// The fit's table of values, with their errors, and the controls that hold or bound each.
import { byId, html, refill, setText } from "../../common/dom.js";
import { pretty } from "../../common/numbers.js";
import { assumed, quantities, textOf } from "../model.js";
import { reading } from "../reading.js";
import { listOf, state, toggleIn } from "../state.js";
import { control, showValue } from "./fields.js";
import { symbolOf } from "./sliders.js";

/** @typedef {import("../api.js").Values} Values */

/**
 * The sliders' part of the request. A value that was never set is no guess: the data give a better one.
 * @param {boolean} guessing whether those that were set are guesses
 */
export function estimateQuery(guessing) {
  const guesses = quantities.map(({ name }) => [name, guessing ? state.get(name) : null]);
  const held = quantities.filter(({ name }) => listOf("fit.hold").includes(name));
  const bounds = quantities
    .map(({ name }) => [name, state.get(`fit.min.${name}`), state.get(`fit.max.${name}`)].join(":"))
    .filter((bound) => !bound.endsWith("::"));
  return {
    ...Object.fromEntries(Object.keys(assumed).map((name) => [name, null])),
    // Spelled out, a product stays one when its factors are sent without values.
    ...(state.has("equations") && { equations: reading.equations }),
    ...Object.fromEntries(guesses),
    ...Object.fromEntries(held.map((own) => [own.name, textOf(own)])),
    ...(held.length && { fix: held.map(({ name }) => name).join() }),
    ...(bounds.length && { bounds: bounds.join() }),
  };
}

/** @param {string} name */
const limitsOf = (name) =>
  ["min", "max"].map((side) => ({
    name: `fit.${side}.${name}`,
    label: `${side === "min" ? "Least" : "Greatest"} ${name}`,
    parameter: "bounds",
  }));

/** @param {import("../model.js").Quantity} quantity */
function line(quantity) {
  const { name } = quantity;
  const hold = html("input", {
    type: "checkbox",
    id: `hold-${name}`,
    ariaLabel: `Hold ${name} at its slider's value`,
    onchange: () => toggleIn("fit.hold", name),
  });
  const limits = limitsOf(name).map((field) =>
    Object.assign(control(field), { ariaLabel: field.label }),
  );
  return html(
    "tr",
    {},
    html(
      "th",
      { scope: "row" },
      symbolOf(quantity),
      html("span", { className: "unseen" }, quantity.description),
    ),
    html("td", { id: `estimate-${name}` }),
    html("td", { id: `spread-${name}` }),
    ...[hold, ...limits].map((input) => html("td", {}, input)),
  );
}

/** @param {{values: Values, errors: Values} | null} fit */
export function showEstimates(fit) {
  refill(
    byId("estimates"),
    quantities.map(({ name, description }) => [name, description]),
    () => quantities.map(line),
  );
  for (const { name } of quantities) {
    setText(byId(`estimate-${name}`), pretty(fit?.values[name]));
    setText(
      byId(`spread-${name}`),
      fit && !(name in fit.errors) ? "held" : pretty(fit?.errors[name], 2),
    );
    byId(`hold-${name}`).checked = listOf("fit.hold").includes(name);
    limitsOf(name).forEach(showValue);
  }
}
