// A model's statements, set as mathematics with each species in its colour.

import { html, mathml } from "../common/dom.js";
import { numberOf } from "../common/numbers.js";
import { speciesStyle } from "../plot/colors.js";
import { Formula, fenced, infix, lookalikes, row, symbol, words } from "./formula.js";
import { formulaOf, namesOf, statementsOf } from "./syntax.js";

/** @typedef {import("./syntax.js").Statement} Statement */

/** @param {Statement} statement @param {Formula} formula @param {string} time */
function leftSide({ kind, name }, formula, time) {
  if (kind === "definition") return formula.name(name);
  if (kind === "start") return row(formula.name(name), fenced(mathml("mn", {}, "0")));
  const stem = name.replace("'", "");
  /** @param {Element} base */
  const raised = (base) => (stem === name ? base : mathml("msup", {}, base, mathml("mn", {}, "2")));
  const d = () => mathml("mi", { mathvariant: "normal" }, "d");
  const gap = mathml("mspace", { width: stem.length > 1 ? "0.17em" : "0" });
  return mathml(
    "mfrac",
    {},
    row(raised(d()), gap, formula.name(stem)),
    row(d(), raised(symbol(time))),
  );
}

/** @param {Formula} formula */
function reaction(formula) {
  const side = () => {
    const parts = [];
    for (let token = formula.next; token && !/^[→:]$/.test(token.text); token = formula.next) {
      formula.at++;
      if (token.kind === "name") parts.push(formula.name(token.text));
      else if (token.text === "0") parts.push(mathml("mi", { mathvariant: "normal" }, "∅"));
      else if (token.kind === "number") parts.push(words(`${token.text} `));
      else if (token.text !== "*") parts.push(infix(token.text));
    }
    return row(...parts);
  };
  const from = side();
  formula.expect("→");
  const to = side();
  formula.expect(":");
  return [row(from, infix("⟶"), to), row(words("  at rate "), formula.expression().node)];
}

/** @param {Formula} formula */
function jump(formula) {
  const pieces = [row(words(`${formula.take("at", "every", "when")} `), formula.expression().node)];
  let assigning = false;
  while (formula.next) {
    const sign = formula.take("=", ",", ":", "from", "until");
    if (!sign) throw new SyntaxError("a jump goes on with something else");
    assigning ||= sign === ":";
    if (sign === "=")
      pieces.at(-1)?.append(infix(assigning ? "←" : "="), formula.expression().node);
    else {
      pieces.at(-1)?.append(words(/\w/.test(sign) ? ` ${sign} ` : `${sign} `));
      pieces.push(row(formula.expression().node));
    }
  }
  return pieces;
}

/** @param {Statement} statement @param {Formula} formula @param {string} time */
function piecesOf(statement, formula, time) {
  if (statement.kind === "unknown") throw new SyntaxError("it is no statement");
  if (statement.kind === "reaction") return reaction(formula);
  if (statement.kind === "jump") return jump(formula);
  const left = mathml("mrow", {}, leftSide(statement, formula, time), infix("="));
  const [first, ...rest] = formula.pieces().pieces;
  return [left, first, ...rest];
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

/** A line a statement, without the plain values, which the sliders show. @param {string} text @param {string[]} species */
export function typeset(text, species) {
  const statements = statementsOf(text);
  const time = statements.find((own) => own.time)?.time ?? "t";
  const literal = lookalikes(namesOf(text));
  /** @param {string} name */
  const name = (name) =>
    symbol(name, species.includes(name) ? speciesStyle(species.indexOf(name)) : "", literal);
  return statements
    .filter((own) => own.kind === "rate" || Number.isNaN(numberOf(formulaOf(own))))
    .map((statement) => {
      try {
        const formula = new Formula(statement.tokens, name);
        const pieces = piecesOf(statement, formula, time);
        if (formula.next) throw new SyntaxError("something is left over");
        // Browsers do not break a formula, so each piece is one of its own.
        const formulas = pieces.map((piece) => mathml("math", { displaystyle: "true" }, piece));
        const line = html("div", { className: "statement" }, ...formulas);
        sources.set(line, statement.source);
        return line;
      } catch (error) {
        if (!(error instanceof SyntaxError || error instanceof RangeError)) throw error;
        return asTyped(statement.source);
      }
    });
}
