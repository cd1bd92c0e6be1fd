// The service's models and methods.
import { request } from "./api.js";
import { state } from "./state.js";

/** @typedef {{name: string, parameter?: string, description: string, range: number[], default: number}} Entry */
/**
 * @typedef {object} Model
 * @property {string} name
 * @property {string} title
 * @property {string} description
 * @property {string} equations
 * @property {number} span
 * @property {Entry[]} species
 * @property {Entry[]} parameters
 * @property {Record<string, string>} [example] of a family, whose members only a reply describes
 */

/** @type {Model[]} */
export let models = [];
/** @type {{name: string, description: string, adaptive: boolean, only_for?: string}[]} */
export let methods = [];

export async function loadCatalogue() {
  if (!models.length)
    [{ models }, { methods }] = await Promise.all([request("models", ""), request("methods", "")]);
}

/** Undefined if a link names a method that does not exist. */
export const currentMethod = () =>
  methods.find(({ name }) => name === (state.get("method") ?? "auto"));

/** Undefined if a link names a model that does not exist. */
export function currentModel() {
  const name = state.has("equations") ? "custom" : (state.get("model") ?? models[0].name);
  return models.find((model) => model.name === name);
}
