// A model's statements, set as mathematics with each species in its colour.

import { html, mathml } from "../common/dom.js";
import { speciesStyle } from "../plot/colors.js";
import {
  fenced,
  infix,
  lookalikes,
  operator,
  row,
  symbol,
  Typesetter,
  treesOf,
  words,
} from "./formula.js";

/** @typedef {import("./formula.js").Syntax} Syntax */
/**
 * @typedef {object} Statement as /v1/describe gives it
 * @property {"rate" | "map" | "start" | "definition" | "function" | "jump" | "reaction"} kind
 * @property {string | null} name what it defines; a second derivative defines x'
 * @property {string[]} [arguments]
 * @property {string} source
 * @property {Syntax | null} syntax
 */

/** The generalized model is shown with indices, and not species by species. @type {Statement[]} */
export const GENERALIZED = [
  {
    kind: "rate",
    name: "x_i",
    source: "x_i' = x_i*(r_i + sum_j A_ij*x_j)",
    syntax: [
      "product",
      ["name", "x_i"],
      "*",
      [
        "brackets",
        [
          "sum",
          ["name", "r_i"],
          "+",
          ["summation", "j", ["product", ["name", "A_ij"], "*", ["name", "x_j"]]],
        ],
      ],
    ],
  },
];

/** @param {Statement} statement @param {Typesetter} setter @param {string} time */
function leftSide({ kind, arguments: inputs = [], ...statement }, setter, time) {
  const name = statement.name ?? "";
  if (kind === "definition") return setter.name(name);
  if (kind === "start") return row(setter.name(name), fenced(mathml("mn", {}, "0")));
  if (kind === "map") return setter.generation(name, "+", "1");
  if (kind === "function") {
    const list = inputs.flatMap((own) => [operator(","), setter.name(own)]).slice(1);
    return row(setter.name(name), fenced(row(...list)));
  }
  const stem = name.replace("'", "");
  /** @param {Element} base */
  const raised = (base) => (stem === name ? base : mathml("msup", {}, base, mathml("mn", {}, "2")));
  const d = () => mathml("mi", { mathvariant: "normal" }, "d");
  const gap = mathml("mspace", { width: stem.length > 1 ? "0.17em" : "0" });
  return mathml(
    "mfrac",
    {},
    row(raised(d()), gap, setter.name(stem)),
    row(d(), raised(symbol(time))),
  );
}

/** @param {Syntax} syntax @param {Typesetter} setter */
function reaction(syntax, setter) {
  const [from, to, rate] = treesOf(syntax);
  /** @param {Syntax} term a name, or a number times a name */
  const counted = (term) => {
    const [count, name] = treesOf(term);
    return name ? row(words(`${count[1]} `), setter.set(name).node) : setter.set(term).node;
  };
  /** @param {Syntax} species */
  const side = (species) => {
    const terms = treesOf(species).flatMap((term) => [infix("+"), counted(term)]);
    return terms.length ? row(...terms.slice(1)) : mathml("mi", { mathvariant: "normal" }, "∅");
  };
  return [row(side(from), infix("⟶"), side(to)), row(words("  at rate "), setter.set(rate).node)];
}

/** @param {Syntax} syntax @param {Typesetter} setter @param {string} time */
function jump(syntax, setter, time) {
  const [[word, ...terms], ...assignments] = treesOf(syntax);
  const pieces = [row(words(`${word} `), ...(word === "at" ? [symbol(time), infix("=")] : []))];
  /** Ends the last piece with the text, and begins the next. @param {string} text */
  const separate = (text) => {
    pieces.at(-1)?.append(words(text));
    pieces.push(row());
  };
  terms.forEach((term, k) => {
    if (Array.isArray(term) && Array.isArray(terms[k - 1])) separate(", ");
    if (Array.isArray(term)) pieces.at(-1)?.append(setter.set(term).node);
    else separate(` ${term} `);
  });
  assignments.forEach((assignment, k) => {
    separate(k ? ", " : ": ");
    const value = setter.set(treesOf(assignment)[0]).node;
    pieces.at(-1)?.append(setter.name(String(assignment[1])), infix("←"), value);
  });
  return pieces;
}

/** @param {Statement} statement @param {Syntax} syntax @param {Typesetter} setter @param {string} time */
function piecesOf(statement, syntax, setter, time) {
  if (statement.kind === "reaction") return reaction(syntax, setter);
  if (statement.kind === "jump") return jump(syntax, setter, time);
  return [row(leftSide(statement, setter, time), infix("=")), ...setter.pieces(syntax)];
}

/** The smallest type, as a share of the usual, that is still easy to read. */
const SMALLEST = 0.72;

/** @type {WeakMap<Element, string>} */
const sources = new WeakMap();

/** A bracket or a list of cases cannot be broken, so a wide one is set smaller, or else as typed. @param {HTMLElement} place */
export function fitToWidth(place) {
  for (const line of place.querySelectorAll("div")) {
    const room = line.clientWidth - Number.parseFloat(getComputedStyle(line).paddingLeft);
    const share = room / Math.max(...[...line.children].map((piece) => piece.scrollWidth));
    if (share < SMALLEST) line.replaceWith(asTyped(sources.get(line) ?? ""));
    else if (share < 1) line.style.fontSize = `${0.98 * share}em`;
  }
}

/** @param {string} source */
const asTyped = (source) => html("code", { className: "statement" }, source);

/** Whether it only gives a plain value, which a slider shows. @param {Statement} statement */
function isValue({ kind, syntax }) {
  const unsigned = syntax?.[0] === "negative" ? syntax[1] : syntax;
  return (kind === "start" || kind === "definition") && unsigned?.[0] === "number";
}

/** A line for each statement but the plain values. @param {Statement[]} statements @param {{time: string, species: string[], names: string[]}} model */
export function typeset(statements, { time, species, names }) {
  const literal = lookalikes(names);
  /** @param {string} name */
  const styled = (name) =>
    symbol(name, species.includes(name) ? speciesStyle(species.indexOf(name)) : "", literal);
  const setter = new Typesetter(styled, time);
  return statements
    .filter((own) => !isValue(own))
    .map((statement) => {
      if (!statement.syntax) return asTyped(statement.source);
      const pieces = piecesOf(statement, statement.syntax, setter, time);
      // Browsers do not break a formula, so each piece is one of its own.
      const formulas = pieces.map((piece) => mathml("math", { displaystyle: "true" }, piece));
      const line = html("div", { className: "statement" }, ...formulas);
      sources.set(line, statement.source);
      return line;
    });
}
