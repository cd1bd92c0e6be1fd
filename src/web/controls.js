// The model picker, the equations and the sliders, all built from the service's catalogue.
import { call } from "./api.js";
import { byId, field, html, refill, short } from "./dom.js";
import { state, update } from "./state.js";

/** @typedef {{name: string, parameter?: string, description?: string, range?: number[], default: number}} Quantity */
/**
 * @typedef {object} Model
 * @property {string} name
 * @property {string} title
 * @property {string} description
 * @property {string} equations
 * @property {number} span
 * @property {Quantity[]} species
 * @property {Quantity[]} parameters
 * @property {Record<string, string>} [example]
 */

/** @type {Model[]} */
let models = [];
/** @type {string[]} */
let methods = [];
/** What the sliders are for. @type {Quantity[]} */
export let quantities = [];
/** @type {string[]} */
export let species = [];
let slidersFor = "";
let speciesFor = "";
let fieldsFor = "";

/** @param {string[]} names */
const signature = (...names) => JSON.stringify(names.map((name) => state.get(name)));
/** Whether `species` is that of the model in the state. */
export const isLastModel = () => speciesFor === signature("model", "equations", "r");

function currentModel() {
  const name = state.has("equations") ? "custom" : state.get("model");
  return models.find((model) => model.name === name) ?? models[0];
}

/** @param {Quantity} quantity */
const nameOf = (quantity) => quantity.parameter ?? quantity.name;
export const quantityNames = () => quantities.map(nameOf);

/** @param {Quantity} quantity */
function slider(quantity) {
  const name = nameOf(quantity);
  const size = Math.abs(quantity.default) || 1;
  const [min, max] = (quantity.range ?? [quantity.default < 0 ? -3 * size : 0, 3 * size]).map(
    String,
  );
  const range = html("input", {
    type: "range",
    id: `slider-${name}`,
    min,
    max,
    step: "any",
    ariaLabel: name,
  });
  const box = html("input", { type: "text", id: `value-${name}`, inputMode: "decimal" });
  range.oninput = () => update({ [name]: short(Number(range.value), 3) }, { dragging: true });
  range.onchange = () => update({});
  box.onchange = () => update({ [name]: box.value });
  const error = html("p", { className: "error", id: `error-value-${name}` });
  return html(
    "div",
    { className: "slider", title: quantity.description ?? "" },
    html("label", { htmlFor: box.id }, name),
    range,
    box,
    error,
  );
}

/** Sliders are rebuilt only for another set of names, so a drag is never interrupted. @param {Quantity[]} list */
function showSliders(list) {
  const { name: model, span } = currentModel();
  const end = {
    name: "t1",
    description: "End of the run",
    default: Number(state.get("t0")) + span,
    range: [span / 50, span * 4],
  };
  const key = `${model} ${list.map(nameOf)}`;
  quantities = list;
  if (key !== slidersFor) refill("sliders", [...list, end].map(slider));
  slidersFor = key;
  for (const quantity of [...list, end]) {
    const name = nameOf(quantity);
    const value = state.get(name) ?? String(quantity.default);
    const range = byId(`slider-${name}`);
    if (name === "t1") range.min = String(Number(state.get("t0")) + span / 50);
    if (Number(value) > Number(range.max))
      range.max = String(Number(range.min) + 2 * (Number(value) - Number(range.min)));
    // Fitted values can be of quite another size than the defaults.
    if (
      range !== document.activeElement &&
      range.min === "0" &&
      Number(value) > 0 &&
      Number(value) < Number(range.max) / 200
    )
      range.max = short(4 * Number(value));
    if (range !== document.activeElement || short(Number(range.value), 3) !== value)
      range.value = value;
    // A box that is being typed in is left alone until its value really changes.
    const box = byId(`value-${name}`);
    if (box.defaultValue !== value) box.value = box.defaultValue = value;
  }
}

/** Typed and generalized models are known only from a reply. @param {import("./api.js").Solved} reply */
export function showValues({ parameters, initial }) {
  species = Object.keys(initial);
  speciesFor = signature("model", "equations", "r");
  if (!currentModel().example) return;
  const constants = Object.entries(parameters).flatMap(([name, value]) =>
    Array.isArray(value)
      ? name === "r"
        ? value.map((r, i) => ({ name: `r${i + 1}`, default: r }))
        : []
      : [{ name, default: value }],
  );
  showSliders([
    ...constants,
    ...species.map((name) => ({ name: `${name}0`, default: initial[name] })),
  ]);
}

/** @param {string} name @param {string} fallback @param {string[]} [choices] */
const setting = (name, fallback, choices) =>
  field(name, name, state.get(name) ?? fallback, (value) => update({ [name]: value }), choices);

export async function showControls() {
  if (!models.length) {
    const [catalogue, { methods: list }] = await Promise.all([
      call("models", ""),
      call("methods", ""),
    ]);
    models = catalogue.models;
    methods = list.map((/** @type {{name: string}} */ method) => method.name);
    byId("model").replaceChildren(...models.map((model) => new Option(model.title, model.name)));
  }
  const model = currentModel();
  const editor = byId("equations");
  byId("model").value = model.name;
  byId("description").textContent = model.description;
  byId("edit").hidden = Boolean(model.example);
  editor.readOnly = model.name !== "custom";
  const text = editor.readOnly ? model.equations : (state.get("equations") ?? "");
  if (editor.value !== text) editor.value = text;
  const fields = signature("model", "r", "A", "x0", "species", "method", "steps");
  if (fields !== fieldsFor) {
    refill(
      "lists",
      model.name === "generalized"
        ? ["r", "A", "x0", "species"].map((name) => setting(name, ""))
        : [],
    );
    refill("method-fields", [setting("method", "auto", methods), setting("steps", "1000")]);
  }
  fieldsFor = fields;
  if (!model.example) showSliders([...model.parameters, ...model.species]);
}

byId("model").onchange = () => {
  const name = byId("model").value;
  update(
    {
      model: name,
      ...models.find((model) => model.name === name)?.example,
      "ui.view": state.get("ui.view"),
    },
    { fresh: true },
  );
};

// What is typed takes over from the sliders' values.
byId("equations").oninput = () =>
  update(
    { model: "custom", equations: byId("equations").value, t1: state.get("t1") },
    { fresh: true, dragging: true },
  );
byId("equations").onchange = () => update({});

byId("edit").onclick = () => {
  const lines = quantities.map(
    (q) => `${q.parameter ? `${q.name}(0)` : q.name} = ${byId(`value-${nameOf(q)}`).value}`,
  );
  update(
    {
      equations: [currentModel().equations, ...lines].join("\n"),
      t0: state.get("t0"),
      t1: byId("value-t1").value,
    },
    { fresh: true },
  );
  byId("equations").focus();
};
