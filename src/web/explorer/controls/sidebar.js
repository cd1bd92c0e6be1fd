// The model: its picker, its equations, and the solver's settings.

import { byId, html, refill, setText } from "../../common/dom.js";
import { fitToWidth, GENERALIZED, typeset } from "../../equations/typeset.js";
import { currentMethod, currentModel, methods, models } from "../catalogue.js";
import { givenOptions } from "../link.js";
import { plottedFormulas, quantities, species } from "../model.js";
import { hasGenerations, quantityNames, reading, typedNames } from "../reading.js";
import { state, toggleIn, update } from "../state.js";
import { showEditor } from "./editor.js";
import { showFields } from "./fields.js";
import { showSliders } from "./sliders.js";

const LISTS = [
  { name: "r", label: "Growth rates r", wide: true },
  { name: "A", label: "Interactions A, with ; between rows", wide: true },
  { name: "x0", label: "Starts", wide: true },
  { name: "species", label: "Names", hint: "x1,x2,…", wide: true },
];

/** These have a box only while a link sets them. @type {Record<string, string>} */
const OPTION_LABELS = {
  dt: "Step",
  atol: "Absolute tolerance",
  check: "Check the error",
  stop: "Stop when",
  extinction: "Extinct below",
};

/** @type {unknown} */
let lastMethod;

/** @param {string[]} unused */
function showSolver(unused) {
  const method = currentMethod();
  const fitting = methods.filter(
    (own) => own === method || (own.only_for ?? currentModel()?.name) === currentModel()?.name,
  );
  const options = unused.includes("method") ? [] : givenOptions();
  const fields = [
    { name: "t0", label: "Start time", usual: 0 },
    {
      name: "method",
      label: "Method",
      usual: "auto",
      choices: fitting.map(({ name }) => name),
      resets: ["rtol"],
    },
    { name: "steps", label: "Steps", usual: 1000, resets: options.filter((name) => name === "dt") },
    ...(method?.adaptive || state.has("rtol")
      ? [{ name: "rtol", label: "Tolerance", hint: "default" }]
      : []),
    ...options.map((name) => ({ name, label: OPTION_LABELS[name] })),
  ].filter(({ name }) => !unused.includes(name));
  showFields("solver-fields", fields);
  byId("solver").hidden = !fields.length;
  if (method !== lastMethod && (method?.name !== "auto" || options.length))
    byId("solver").setAttribute("open", "");
  lastMethod = method;
  setText(
    byId("method-description"),
    state.has("method") && !unused.includes("method") ? (method?.description ?? "") : "",
  );
}

function showMathematics() {
  const statements = currentModel()?.name === "generalized" ? GENERALIZED : reading.statements;
  const place = byId("mathematics");
  const set = () => typeset(statements, { time: reading.time, species, names: typedNames() });
  if (
    refill(
      place,
      [statements.map((own) => own.source), reading.equations, species, innerWidth],
      set,
    )
  )
    fitToWidth(place);
}

/** The entries that are not 0, as text. They are made only while they are shown. */
function showJacobian() {
  const { jacobian } = reading;
  const names = reading.species.map((own) => own.name);
  /** A map's earlier generations come after its species. @param {number} i */
  const nameOf = (i) => names[i] ?? `(earlier ${i - names.length + 1})`;
  byId("jacobian").hidden = !jacobian.length;
  if (!byId("jacobian").hasAttribute("open")) return;
  refill(byId("jacobian-entries"), [names, jacobian], () =>
    jacobian.flatMap((row, i) =>
      row.flatMap((text, j) =>
        text === "0" && names.length > 2
          ? []
          : [
              html("dt", {}, `∂${nameOf(i)}${hasGenerations() ? "⁺" : "′"}/∂${nameOf(j)}`),
              html("dd", {}, html("code", {}, text)),
            ],
      ),
    ),
  );
}
byId("jacobian").ontoggle = showJacobian;

/** A formula that nothing else uses is always plotted, so it has no box. @param {string[]} unused */
function showOutputs(unused) {
  const offered = !unused.includes("outputs") && !quantityNames().includes("outputs");
  const names = reading.formulas.filter(
    (name) => offered && !reading.unused_formulas.includes(name),
  );
  byId("outputs").hidden = !names.length;
  refill(byId("outputs"), names, () =>
    names.map((name) => {
      const onchange = () => toggleIn("outputs", name);
      return html(
        "label",
        { className: "output" },
        html("input", { type: "checkbox", id: `output-${name}`, onchange }),
        `Plot ${name}`,
      );
    }),
  );
  for (const name of names) byId(`output-${name}`).checked = plottedFormulas().includes(name);
}
addEventListener("resize", () => models.length && showMathematics());

/** @param {string[]} unused the names that this view has no use for */
export function showSidebar(unused) {
  const model = currentModel();
  refill(byId("model"), models.length, () => models.map((own) => new Option(own.title, own.name)));
  byId("model").value = model?.name ?? "";
  const typed = model?.name === "custom";
  setText(byId("description"), typed ? "" : (model?.description ?? ""));
  showMathematics();
  showJacobian();
  showOutputs(unused);
  showEditor();
  // A list that is typed takes over from the sliders of its entries.
  const lists = LISTS.map((list) => ({
    ...list,
    resets: quantities
      .filter((own) => (own.species ? /^(x0|species)$/ : /^r$/).test(list.name))
      .map((own) => own.name),
  }));
  showFields("lists", model?.name === "generalized" ? lists : []);
  showSliders(unused);
  showSolver(hasGenerations() ? [...unused, "method", "steps", "rtol"] : unused);
}

// A kept run and a table's columns stay, so that two models can be compared.
byId("model").onchange = () => {
  const name = byId("model").value;
  const kept = [...state].filter(([own]) =>
    /^(ui\.view|ui\.keep|fit\.(?!hold|min\.|max\.).*)$/.test(own),
  );
  const example = models.find((model) => model.name === name)?.example;
  update({ model: name, ...example, ...Object.fromEntries(kept) }, { fresh: true });
};
