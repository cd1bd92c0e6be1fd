// Which names of a URL belong to its model. Links arrive in any letter case, and with whatever a mail
// program or a social network has added.

import { letterOf } from "../equations/formula.js";
import { rejectionOf } from "./api.js";
import { currentModel, methods, models } from "./catalogue.js";
import { isCurrent, LISTS, quantityNames, readModel } from "./reading.js";
import { changed, listOf, respell, state } from "./state.js";

export const SOLVER = ["method", "steps", "rtol"];
/** More of the solver's names. A typed constant may be called any of them, and then is that constant. */
export const OPTIONS = ["dt", "atol", "check", "stop", "extinction"];
const SETTING = ["model", "equations", "t0", "t1", "populations"];
const FIXED = [...SETTING, ...SOLVER, "orbits"];
const TRACKER = /^(utm_|mc_|mtm_|pk_|hsa_|_)|clid$|^(ref|si|igshid|igsh|mkt_tok|gbraid|wbraid)$/i;

/** @param {string} text @param {string[]} spellings */
const spelt = (text, spellings) =>
  spellings.find((own) => own.toLowerCase() === text.toLowerCase() || letterOf(own) === text);

/** The model's spelling of a constant's or a start's name; undefined if it has none such. @param {string} name */
function quantityName(name) {
  const model = currentModel();
  if (!model || FIXED.includes(name) || name.includes(".")) return undefined;
  if (model.name === "custom") return quantityNames().includes(name) ? name : undefined;
  if (model.name !== "generalized")
    return spelt(
      name,
      [...model.parameters, ...model.species].map((own) => own.parameter ?? own.name),
    );
  if (/^(r\d+|x\d+0)$/i.test(name)) return name.toLowerCase();
  if (/^A\d+_\d+$/i.test(name)) return name.toUpperCase();
  return spelt(name, [...LISTS, ...listOf("species").map((own) => `${own.trim()}0`)]);
}

/** The constants and starts that the state sets. */
export const givenValues = () => [...state].filter(([name]) => quantityName(name));

/** The options that the state sets. */
export const givenOptions = () => OPTIONS.filter((name) => state.has(name) && !quantityName(name));

/** What every route takes: the model, its values and its interval. */
export const givenProblem = () =>
  [...state].filter(([name]) => SETTING.includes(name) || quantityName(name));

/** Names that are neither the page's nor the model's. Of a text that cannot be read, none is known to be. */
export const strayNames = () =>
  [...new Set(state.keys())].filter(
    (name) =>
      (isCurrent() || !state.has("equations") || TRACKER.test(name)) &&
      ![...FIXED, ...OPTIONS, "outputs"].includes(name) &&
      !/^(ui|sweep|fit|space|chance)\./.test(name) &&
      !quantityName(name),
  );

/** @param {(name: string) => string} rename */
function renameAll(rename) {
  const entries = [...state].filter(([, value]) => value.trim());
  respell(new URLSearchParams(entries.map(([name, value]) => [rename(name), value])));
}

/** Spells the state as the page does, and returns the stray names that a person may have meant. @param {AbortSignal} signal */
export async function tidyLink(signal) {
  renameAll((name) => spelt(name, ["model", "equations"]) ?? name);
  /** @param {string} name @param {{name: string}[]} choices */
  const choice = (name, choices) =>
    spelt(
      state.get(name)?.trim() ?? "",
      choices.map((own) => own.name),
    ) ?? state.get(name);
  if (state.getAll("model").length === 1)
    respell(changed(state, { model: choice("model", models) }));
  // A fault in the text is reported when the model is loaded.
  if (state.has("equations")) await readModel(signal).catch(rejectionOf);
  signal.throwIfAborted();
  renameAll((name) => quantityName(name) ?? spelt(name, [...FIXED, ...OPTIONS]) ?? name);
  if (state.has("method")) respell(changed(state, { method: choice("method", methods) }));
  const strays = currentModel() ? strayNames() : [];
  respell(changed(state, Object.fromEntries(strays.map((name) => [name, null]))));
  return strays.filter((name) => !TRACKER.test(name));
}
