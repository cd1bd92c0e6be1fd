// Pasted text such as αx - βxy. The service reads a product only once its factors have values, so the
// page must guess which constants to offer.
import { letterOf } from "./formula.js";
import { statementsOf, variablesOf } from "./syntax.js";

/** @typedef {import("./syntax.js").Statement} Statement */

/** Known names where they fit, and else single letters with their digits. @param {string} word @param {string[]} known */
function partsOf(word, known) {
  const names = known.toSorted((a, b) => b.length - a.length).join("|");
  const parts = word.match(new RegExp(`(?:${names})(?![\\d₀-₉])|\\p{L}[\\d₀-₉]*`, "gu")) ?? [];
  return parts.join("") === word ? parts : [];
}

/** Who writes a*x means one name by Ks. @param {Statement} statement */
const spellsProducts = ({ tokens }) =>
  tokens.some(({ text }, k) => text === "*" && tokens[k + 1]?.text !== "(");

/**
 * The undefined constants of each word that looks like a product with a variable. Of Latin letters only
 * the first may be new, or rmax and decay would be products too.
 * @param {string} text
 */
function findProducts(text) {
  const statements = statementsOf(text);
  const variables = variablesOf(text);
  const defined = [...variables, ...statements.map((own) => own.name)].filter(Boolean);
  const words = statements
    .flatMap((statement) =>
      statement.tokens
        .filter(({ kind }, k) => kind === "name" && statement.tokens[k - 1]?.text !== "/")
        .map(({ text: word }) => ({ word, spelt: spellsProducts(statement) })),
    )
    .filter(({ word }) => !defined.includes(word) && letterOf(word) === word)
    .sort((a, b) => a.word.length - b.word.length);
  const known = new Set([...defined, ...words.map(({ word }) => word).filter((word) => !word[1])]);
  /** @type {Map<string, string[]>} */
  const products = new Map();
  for (const { word, spelt } of words) {
    const parts = partsOf(word, [...known]);
    const plausible = parts.every(
      (part, k) => known.has(part) || /^\p{Script=Greek}/u.test(part) || (!k && !spelt),
    );
    if (!plausible || !parts.some((part) => variables.includes(part))) continue;
    const open = parts.filter((part) => !defined.includes(part) && !/^[tπ]$/.test(part));
    products.set(word, open);
    for (const part of open) known.add(part);
  }
  return products;
}

let last = { text: "", products: findProducts("") };

/** @param {string} text */
export function productsIn(text) {
  if (text !== last.text) last = { text, products: findProducts(text) };
  return last.products;
}
