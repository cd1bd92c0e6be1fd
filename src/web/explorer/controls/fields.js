// Labelled boxes, menus and switches, each bound to a name of the state.
import { byId, html, refill, setBox } from "../../common/dom.js";
import { isOn, state, update } from "../state.js";

/**
 * @typedef {object} Field
 * @property {string} name in the state; also the element's id
 * @property {string} label
 * @property {string | number | boolean} [usual] its value unless the state has one; a boolean makes a switch
 * @property {(string | string[])[]} [choices] values, or values with their labels
 * @property {string} [hint] shown in an empty box
 * @property {string} [parameter] the API's name for it; by default `name` without a prefix such as "fit."
 * @property {string[]} [resets] names that a change removes from the state
 * @property {boolean} [wide]
 */

/** @param {Field} field */
export function control({ name, usual, choices, hint, parameter, resets = [] }) {
  const options = choices?.map((own) =>
    Array.isArray(own) ? new Option(own[1], own[0]) : new Option(own, own),
  );
  const isSwitch = typeof usual === "boolean";
  const input = options
    ? html("select", { id: name }, ...options)
    : html("input", {
        id: name,
        type: isSwitch ? "checkbox" : "text",
        placeholder: hint ?? "",
        spellcheck: false,
        autocapitalize: "off",
      });
  input.dataset.parameter = parameter ?? name.replace(/^\w+\./, "");
  input.onchange = () =>
    update({
      ...Object.fromEntries(resets.map((other) => [other, null])),
      [name]: isSwitch ? Number(byId(name).checked) : input.value.trim(),
    });
  return input;
}

/** @param {Field} field */
export function showValue({ name, usual = "", choices }) {
  const input = byId(name);
  const value = state.get(name) ?? String(usual);
  if (typeof usual === "boolean") input.checked = isOn(name, usual);
  else if (!choices) setBox(input, value);
  else {
    input.value = value;
    if (input.value !== value) input.value = String(usual);
  }
}

/** @param {string} id of their place @param {Field[]} fields */
export function showFields(id, fields) {
  const key = fields.map(({ name, label, choices, hint, resets }) => [
    name,
    label,
    choices,
    hint,
    resets,
  ]);
  refill(byId(id), key, () =>
    fields.map((field) =>
      typeof field.usual === "boolean"
        ? html("label", { className: "switch" }, control(field), field.label)
        : html(
            "label",
            { className: field.wide ? "field wide" : "field" },
            html("span", {}, field.label),
            control(field),
          ),
    ),
  );
  fields.forEach(showValue);
}
