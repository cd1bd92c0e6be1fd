// The model in the state: its species and quantities, and the request that poses it.

import { numberOf, short } from "../common/numbers.js";
import { productsIn } from "../equations/products.js";
import {
  definitionOf,
  formulaOf,
  namesIn,
  statementsOf,
  variablesOf,
} from "../equations/syntax.js";
import { Rejection, request } from "./api.js";
import { currentModel } from "./catalogue.js";
import { givenOptions, givenProblem, LISTS, SOLVER } from "./link.js";
import { changed, state } from "./state.js";

/**
 * @typedef {object} Quantity a constant or a start
 * @property {string} name as a request has it
 * @property {string} [species] whose start it is
 * @property {string} description
 * @property {number} usual its value unless the state has one
 * @property {number[]} range
 * @property {number} [base] the typed value that its range is made for
 */

/** @type {Quantity[]} */
export let quantities = [];
/** @type {string[]} */
export let species = [];
/** Values for what typed equations leave open. @type {import("./api.js").Values} */
export let assumed = {};
/** The text or the lists that all these were found for. */
let shape = "";
/** @type {import("./catalogue.js").Model | undefined} */
let lastModel;

/** @param {import("./state.js").Changes} extra */
export function problem(extra = {}) {
  const open = Object.entries(assumed).filter(([name]) => !state.has(name));
  return changed(givenProblem(), { ...Object.fromEntries(open), ...extra });
}

/** @param {string[]} names */
const valuesOf = (names) =>
  Object.fromEntries(
    names.map((name) => [name, name === "stop" ? state.getAll(name).join() : state.get(name)]),
  );

export const solver = () => valuesOf([...SOLVER, ...givenOptions()]);

/** What ends a run or a species, whatever the method. */
export const endings = () =>
  valuesOf(givenOptions().filter((name) => ["stop", "extinction"].includes(name)));

/** @param {Quantity} quantity */
export const textOf = ({ name, usual }) => state.get(name) ?? short(usual, 15);

export function interval() {
  const t0 = numberOf(state.get("t0")) || 0;
  const t1 = numberOf(state.get("t1"));
  return [t0, Number.isNaN(t1) ? t0 + (currentModel()?.span ?? 1) : t1];
}

/** A comment beside the definition says what it is; failing that, where it is used does. @param {string} name @param {string} [start] */
function describeTyped(name, start) {
  const text = state.get("equations") ?? "";
  const comment = definitionOf(text, name)?.comment;
  if (comment || start) return comment || `${start} at the start`;
  const users = statementsOf(text)
    .filter((own) =>
      namesIn(own).some((word) => word === name || productsIn(text).get(word)?.includes(name)),
    )
    .map(({ kind, name }) =>
      kind === "definition" ? name : name ? `the ${kind} of ${name}` : `a ${kind}`,
    );
  return users.length ? `Constant in ${[...new Set(users)].slice(0, 2).join(" and ")}` : "Constant";
}

/** @param {string} name @param {number} value @param {string} description @param {string} [start] @returns {Quantity} */
function inferred(name, value, description, start) {
  const written = numberOf(formulaOf(definitionOf(state.get("equations") ?? "", name)));
  const base = Number.isNaN(written) ? (assumed[name] ?? value) : written;
  const size = Number(short(3 * Math.abs(base) || 1, 2));
  const range = [base < 0 ? -size : 0, size];
  return { name, species: start, description, usual: value, range, base };
}

/** @param {import("./api.js").Solved} reply */
function learn({ parameters, initial }) {
  species = Object.keys(initial);
  const { r } = parameters;
  const constants = Array.isArray(r)
    ? species.map((name, i) =>
        inferred(`r${i + 1}`, r[i], `Growth rate of ${name} when all are rare`),
      )
    : Object.entries(parameters).map(([name, x]) => inferred(name, x, describeTyped(name)));
  const starts = species.map((name) =>
    inferred(`${name}0`, initial[name], describeTyped(`${name}0`, name), name),
  );
  // No request can set a name that means two things, such as R0 beside a variable R.
  const all = [...constants, ...starts];
  const names = [...all.map(({ name }) => name), "t0", "t1", ...SOLVER];
  quantities = all.filter(({ name }) => names.indexOf(name) === names.lastIndexOf(name));
}

/** A run too short to cost anything, without the values that would keep their own sliders from appearing. */
function probe() {
  const query = problem({ t0: null, t1: 1e-9, steps: 1, check: "false" });
  const lists = state.has("equations") ? ["equations", "populations"] : LISTS;
  for (const [name, value] of [...query])
    if (Number.isNaN(numberOf(value)) && !["model", "check", ...lists].includes(name))
      query.set(name, "1");
  return request("trajectory:probe", query);
}

/** Values for a name that the service lacks: for its factors, if it looks like a product. @param {string} missing */
function assume(missing) {
  const text = state.get("equations") ?? "";
  /** @param {string[]} names */
  const fresh = (names) => names.filter((name) => !Object.hasOwn(assumed, name));
  const factors = fresh(productsIn(text).get(missing) ?? []);
  // With 1 for everything, predator and prey would start at their equilibrium.
  const [first, second] = variablesOf(text);
  const value = second && missing === `${first}0` ? 2 : 1;
  return (factors.length ? factors : fresh([missing])).map((name) => [name, value]);
}

/** Asks the service what typed equations or lists consist of. @param {AbortSignal} signal */
async function discover(signal) {
  try {
    return await probe();
  } catch (error) {
    signal.throwIfAborted();
    if (!(error instanceof Rejection)) throw error;
    const open = error.faults.flatMap(({ missing }) => (missing ? assume(missing) : []));
    if (!open.length) throw error;
    assumed = { ...assumed, ...Object.fromEntries(open) };
    return discover(signal);
  }
}

/**
 * Brings `species` and `quantities` up to date. While only values change, as in a drag, nothing waits for
 * the service, and `onValues` is called once the starts that depend on them are known.
 * @param {AbortSignal} signal @param {() => void} onValues
 */
export async function loadModel(signal, onValues) {
  const model = currentModel();
  const key = JSON.stringify(state.get("equations") ?? LISTS.map((name) => state.get(name)));
  // While equations are being typed, the last sliders stay through their mistakes.
  if (model !== lastModel) [species, quantities] = [[], []];
  lastModel = model;
  if (!model?.example) {
    shape = "";
    assumed = {};
    species = model?.species.map((own) => own.name) ?? [];
    quantities = [...(model?.parameters ?? []), ...(model?.species ?? [])].map((own) => ({
      name: own.parameter ?? own.name,
      species: own.parameter && own.name,
      description: own.description,
      usual: own.default,
      range: own.range,
    }));
    // The service says best what is wrong with an unknown model.
    if (!model) await probe();
    return;
  }
  const known = key === shape;
  if (!known) [shape, assumed] = ["", {}];
  const learning = discover(signal).then((reply) => {
    signal.throwIfAborted();
    learn(reply);
    shape = key;
  });
  // The view's own request meets the same fault, and reports it.
  if (known) learning.then(onValues, () => {});
  else await learning;
}
