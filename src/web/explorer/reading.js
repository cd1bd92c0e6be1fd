// How the service reads the model in the state. The page has no grammar of its own.

import { request } from "./api.js";
import { currentModel } from "./catalogue.js";
import { changed, respell, state } from "./state.js";

/** @typedef {import("../equations/typeset.js").Statement} Statement */
/** @typedef {{name: string, parameter?: string, default: number | null, description: string | null, derived?: boolean}} Entry */
/**
 * @typedef {object} Reading a reply of /v1/describe
 * @property {string} kind
 * @property {Entry[]} species
 * @property {Entry[]} parameters
 * @property {string[]} formulas
 * @property {string[]} unused_formulas
 * @property {string} time
 * @property {string} equations
 * @property {string[][]} jacobian
 * @property {Statement[]} statements
 */

export const LISTS = ["r", "A", "x0", "species"];

/** @type {Reading} */
const NOTHING = {
  kind: "flow",
  species: [],
  parameters: [],
  formulas: [],
  unused_formulas: [],
  time: "t",
  equations: "",
  jacobian: [],
  statements: [],
};

/** While equations are being typed, the last reading stays through their mistakes. */
export let reading = NOTHING;
/** @type {{model?: object, text?: string | null}} */
let source = {};
let typing = false;

/** Whether the reading is that of the text in the state. */
export const isCurrent = () =>
  source.model === currentModel() && source.text === state.get("equations");

export const hasGenerations = () => reading.kind === "map";

/** Says that the text's next change is an edit, and not another link. */
export function noteTyping() {
  typing = true;
}

/** The statement that gives a request's name its value, such as x(0) = 1 for x0. @param {string} name */
export const definitionOf = (name, { statements } = reading) =>
  statements.find((own) => name === (own.kind === "start" ? `${own.name}0` : own.name));

/** @param {import("../equations/formula.js").Syntax | string | null} syntax @returns {string[]} */
export function namesIn(syntax) {
  if (!Array.isArray(syntax)) return [];
  return syntax[0] === "name" ? [String(syntax[1])] : syntax.flatMap(namesIn);
}

/** The names that a request can give a value. */
export const quantityNames = () =>
  [...reading.parameters, ...reading.species].map((own) => own.parameter ?? own.name);

/** Every name of a typed text, and that of each variable's start. */
export function typedNames() {
  if (!state.has("equations")) return [];
  const species = reading.species.map((own) => own.name);
  return [...new Set([...quantityNames(), ...species, ...reading.formulas])];
}

/** The state's names that could be those of a constant or a start. */
const possibleNames = () =>
  [...new Set(state.keys())].filter(
    (name) =>
      /^[\p{L}_][\p{L}\p{N}_']*$/u.test(name) &&
      !["model", "equations", "t0", "t1", "method", "steps", "rtol"].includes(name),
  );

/** It has no values of sliders, so a drag never waits for it. */
function query() {
  const model = currentModel()?.name;
  const own = model === "generalized" ? LISTS : ["equations"];
  const given = [...state].filter(([name]) => name === "model" || own.includes(name));
  return changed(given, { "given-names": model === "custom" ? possibleNames().join() : null });
}

/** A slider keeps its value until the text gives that name another. @param {Reading} before */
function dropRedefined(before) {
  const redefined = possibleNames().filter((name) => {
    const [old, now] = [before, reading].map((own) =>
      JSON.stringify(definitionOf(name, own)?.syntax),
    );
    return now !== undefined && now !== old;
  });
  respell(changed(state, Object.fromEntries(redefined.map((name) => [name, null]))));
  return redefined.length > 0;
}

/** Brings the reading up to date. @param {AbortSignal} [signal] @returns {Promise<void>} */
export async function readModel(signal) {
  const asked = { model: currentModel(), text: state.get("equations") };
  if (asked.model !== source.model) [reading, source] = [NOTHING, {}];
  const reply = await request("describe", query());
  signal?.throwIfAborted();
  const before = reading;
  [reading, source] = [reply, asked];
  if (!typing || before === reading) return;
  typing = false;
  if (dropRedefined(before)) await readModel(signal);
}
