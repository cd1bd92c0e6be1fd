// The model in the state: its species and quantities, and the request that poses it.

import { numberOf, short } from "../common/numbers.js";
import { request } from "./api.js";
import { currentModel } from "./catalogue.js";
import { givenOptions, givenProblem, givenValues, SOLVER } from "./link.js";
import {
  definitionOf,
  hasGenerations,
  isCurrent,
  LISTS,
  namesIn,
  quantityNames,
  reading,
  readModel,
} from "./reading.js";
import { changed, listOf, state } from "./state.js";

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
/** The equations, or the generalized model's lists, from which the three above were built. */
let shape = "";
/** @type {import("./catalogue.js").Model | undefined} */
let lastModel;

/** The named formulas to plot: those that were chosen, and those that have no other use. */
export const plottedFormulas = () =>
  reading.formulas.filter(
    (name) => reading.unused_formulas.includes(name) || listOf("outputs").includes(name),
  );

/**
 * The parameter `outputs` for these formulas. It is left out if the equations have a constant of that name,
 * which it would set. The service then refuses a formula that nothing uses.
 * @param {string[]} names
 */
export const asOutputs = (names) =>
  quantityNames().includes("outputs") ? {} : { outputs: names.join() };

/** @param {import("./state.js").Changes} extra */
export function problem(extra = {}) {
  const open = Object.fromEntries(Object.entries(assumed).filter(([name]) => !state.has(name)));
  // On any route, a formula that nothing uses must be named as an output.
  return changed(givenProblem(), { ...open, ...asOutputs(reading.unused_formulas), ...extra });
}

/** @param {string[]} names */
const valuesOf = (names) =>
  Object.fromEntries(
    names.map((name) => [name, name === "stop" ? state.getAll(name).join() : state.get(name)]),
  );

export const solver = () =>
  hasGenerations() ? endings() : valuesOf([...SOLVER, ...givenOptions()]);

/** What ends a run or a species, whatever the method. */
export const endings = () =>
  valuesOf(givenOptions().filter((name) => ["stop", "extinction"].includes(name)));

/** @param {Quantity} quantity */
export const textOf = ({ name, usual }) => state.get(name) ?? short(usual, 15);

/** The length of a run without t1. That of a map is 50 generations. */
export const usualSpan = () => (hasGenerations() ? 50 : (currentModel()?.span ?? 1));

export function interval() {
  const t0 = numberOf(state.get("t0")) || 0;
  const t1 = numberOf(state.get("t1"));
  return [t0, Number.isNaN(t1) ? t0 + usualSpan() : t1];
}

/** A comment beside the definition says what it is; failing that, where it is used does. @param {import("./reading.js").Entry} entry */
function descriptionOf({ name, parameter, description }) {
  if (description || parameter) return description ?? `${name} at the start`;
  if (currentModel()?.name === "generalized")
    return `Growth rate of ${species[Number(name.slice(1)) - 1]} when all are rare`;
  const users = reading.statements
    .filter((own) => namesIn(own.syntax).includes(name))
    .map(({ kind, name }) => {
      if (!name) return `a ${kind}`;
      return ["rate", "map", "start"].includes(kind) ? `the ${kind} of ${name}` : name;
    });
  return users.length ? `Constant in ${[...new Set(users)].slice(0, 2).join(" and ")}` : "Constant";
}

/** @param {import("./reading.js").Entry} entry @param {number | null} [derived] its value, if that follows from the constants @returns {Quantity} */
function inferred(entry, derived) {
  const name = entry.parameter ?? entry.name;
  const own = entry.derived ? derived : entry.default;
  const given = numberOf(state.get(name));
  const usual = own ?? assumed[name] ?? (Number.isNaN(given) ? 1 : given);
  const size = Number(short(3 * Math.abs(usual) || 1, 2));
  return {
    name,
    species: entry.parameter && entry.name,
    description: descriptionOf(entry),
    usual,
    range: [usual < 0 ? -size : 0, size],
    base: usual,
  };
}

/** @param {import("./reading.js").Entry[]} starts with the values that the constants give them */
function learn(starts) {
  species = reading.species.map((own) => own.name);
  // Of the generalized model only the growth rates, which come first, get sliders. A is typed as a list.
  const isGeneralized = currentModel()?.name === "generalized";
  const all = [
    ...reading.parameters
      .slice(0, isGeneralized ? species.length : undefined)
      .map((own) => inferred(own)),
    ...reading.species.map((own, i) => inferred(own, starts[i]?.default)),
  ];
  // No request can set a name that means two things, such as R0 beside a variable R.
  const names = [...all.map(({ name }) => name), "t0", "t1", ...SOLVER];
  quantities = all.filter(({ name }) => names.indexOf(name) === names.lastIndexOf(name));
}

/** Gives a value to each name that has none, in the text or in the state. */
function assumeValues() {
  for (const entry of [...reading.parameters, ...reading.species]) {
    const name = entry.parameter ?? entry.name;
    if (entry.default !== null || entry.derived || state.has(name)) continue;
    // With 1 for everything, predator and prey would start at their equilibrium.
    const isPrey = entry === reading.species[0] && reading.species.length > 1;
    assumed = { ...assumed, [name]: isPrey ? 2 : 1 };
  }
}

/** Asks for the starts that are formulas of the constants. @returns {Promise<import("./reading.js").Entry[]>} */
async function deriveStarts() {
  const names = reading.parameters
    .map((own) => own.name)
    .filter((name) => !definitionOf(name) || state.has(name));
  const given = Object.fromEntries(givenValues());
  const values = names.map((name) => {
    const value = numberOf(given[name]);
    return [name, Number.isNaN(value) ? (assumed[name] ?? 1) : value];
  });
  const query = changed([], { equations: reading.equations, ...Object.fromEntries(values) });
  return (await request("describe:starts", query)).species;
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
  // Wait for the reading if the model is unknown (for its error), is a family, or has outputs to plot.
  // Otherwise the catalogue has the values, and the reading can come later.
  if (!model || model.example || state.has("outputs")) await readModel(signal);
  else if (!isCurrent()) readModel(signal).then(onValues, () => {});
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
    return;
  }
  const known = key === shape;
  const kept = Object.entries(assumed).filter(([name]) => quantityNames().includes(name));
  assumed = known ? Object.fromEntries(kept) : {};
  assumeValues();
  if (!reading.species.some((own) => own.derived)) {
    learn([]);
    shape = key;
    return;
  }
  const learning = deriveStarts().then((starts) => {
    signal.throwIfAborted();
    learn(starts);
    shape = key;
  });
  // The view's own request meets the same fault, and reports it.
  if (known) learning.then(onValues, () => {});
  else await learning;
}
