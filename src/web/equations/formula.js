// The service's syntax trees as MathML. Brackets stay where they were typed, except where a
// fraction bar, a root or a raised exponent does their work.
import { mathml } from "../common/dom.js";

/** Its kind, and then its words and trees. @typedef {(string | Syntax)[]} Syntax */
/** `bare` is the same without its outer brackets. @typedef {{node: Element, bare?: Element}} Part */

const GREEK = new Map(
  "alpha α beta β gamma γ delta δ epsilon ε zeta ζ eta η theta θ iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ phi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Sigma Σ Phi Φ Omega Ω"
    .match(/\w+ ./g)
    ?.map((pair) => [pair.slice(0, -2), pair.slice(-1)]),
);
const FENCES = new Map([
  ["abs", "||"],
  ["floor", "⌊⌋"],
  ["ceil", "⌈⌉"],
]);

/** @param {Element[]} parts */
export const row = (...parts) => mathml("mrow", {}, ...parts);
/** @param {string} sign */
export const operator = (sign) => mathml("mo", {}, sign);
/** A sign between operands, even if it begins a line. @param {string} sign */
export const infix = (sign) => mathml("mo", { form: "infix" }, sign);
/** @param {string} text */
export const words = (text) => mathml("mtext", {}, text.replaceAll(" ", "\u00a0"));
/** @param {Element} inside */
export const fenced = (inside, [open, close] = "()") => {
  // A bracket that may stretch is set wide, so it does only where there is need.
  const stretchy = String(
    Boolean(inside.querySelector("mfrac, mtable") || inside.matches("mfrac")),
  );
  return row(mathml("mo", { stretchy }, open), inside, mathml("mo", { stretchy }, close));
};
/** @param {Part} part */
const bare = (part) => part.bare ?? part.node;
/** @param {Element} node @returns {boolean} */
const beginsWithDigit = (node) =>
  node.matches("mrow, msup") ? beginsWithDigit(node.children[0]) : node.matches("mn");
/** @param {Element[]} parts */
const withCommas = (parts) =>
  row(...parts.flatMap((part, k) => (k ? [operator(","), part] : [part])));

/** The name as plain text, such as α for alpha. @param {string} name */
export const letterOf = (name) => GREEK.get(name) ?? name;

/** A name's letter, and its subscript if it has one. @param {string} name */
function lookOf(name) {
  const [, stem = name, index = ""] = /^([^_\d]+)(?:_|(?=\d))(.+)$/.exec(name) ?? [];
  return [letterOf(stem), letterOf(index)];
}

/** Those of the names that would be set like another, as k1 and k_1 would. @param {string[]} names */
export function lookalikes(names) {
  const looks = names.map((name) => String(lookOf(name.normalize("NFKC"))));
  return names.filter((_, k) => looks.indexOf(looks[k]) !== looks.lastIndexOf(looks[k]));
}

/**
 * Greek names become letters, and a1 or r_max gets a subscript.
 * @param {string} name @param {string} [style] @param {string[]} [literal] names to leave as typed
 * @returns {Element}
 */
export function symbol(name, style = "", literal = []) {
  if (name.endsWith("'"))
    return row(
      symbol(name.slice(0, -1), style, literal),
      mathml("mo", { lspace: 0, rspace: 0 }, "′"),
    );
  const [text, index] = literal.includes(name) ? [name] : lookOf(name);
  const letter = mathml("mi", { class: text.length > 1 ? `word ${style}` : style }, text);
  if (!index) return letter;
  return mathml(
    "msub",
    { class: style },
    letter,
    mathml(/^\d+$/.test(index) ? "mn" : "mi", {}, index),
  );
}

/** @type {Record<string, string>} */
const SIGNS = { "-": "−", "==": "=", "<=": "≤", ">=": "≥", "!=": "≠" };

/** The trees among the parts of one. @param {Syntax} syntax */
export const treesOf = (syntax) => syntax.filter((part) => Array.isArray(part));

export class Typesetter {
  /** @param {(name: string) => Element} name @param {string} time */
  constructor(name, time) {
    this.name = name;
    this.time = time;
  }

  /** A map's variable in another generation. @param {string} name @param {string} sign @param {string} count */
  generation(name, sign, count) {
    return mathml(
      "msub",
      {},
      this.name(name),
      row(symbol(this.time), operator(sign), number(count)),
    );
  }

  /** The terms and comparisons of a formula: a line may break before each. @param {Syntax} syntax @returns {Element[]} */
  pieces(syntax) {
    if (!["sum", "comparison", "logic"].includes(String(syntax[0]))) return [this.set(syntax).node];
    return treesOf(syntax).flatMap((operand, k) => {
      const [first, ...rest] = this.pieces(operand);
      const sign = String(syntax[2 * k]);
      const shown = /\w/.test(sign) ? words(` ${sign} `) : infix(SIGNS[sign] ?? sign);
      return [k ? row(shown, first) : first, ...rest];
    });
  }

  /** @param {Syntax} syntax @returns {Part} */
  set(syntax) {
    const [kind, word] = syntax;
    const trees = treesOf(syntax);
    const parts = () => trees.map((tree) => this.set(tree));
    switch (kind) {
      case "number":
        return { node: number(String(word)) };
      case "name":
        return { node: this.name(String(word)) };
      case "earlier":
        return { node: this.generation(String(word), "−", String(syntax[2])) };
      case "brackets": {
        const [inside] = parts();
        return { node: fenced(inside.node), bare: bare(inside) };
      }
      case "list":
        return { node: fenced(withCommas(parts().map(bare)), "[]") };
      case "call":
        return this.call(String(word), parts());
      case "negative":
        return { node: row(operator("−"), parts()[0].node) };
      case "not":
        return { node: row(words("not "), parts()[0].node) };
      case "power":
        return power(parts());
      case "product":
        return this.product(syntax);
      case "summation":
        return {
          node: row(mathml("munder", {}, operator("∑"), symbol(String(word))), parts()[0].node),
        };
      default:
        return { node: row(...this.pieces(syntax)) };
    }
  }

  /** @param {Syntax} syntax @returns {Part} */
  product(syntax) {
    const [first, ...rest] = treesOf(syntax);
    // The sign of -a/b goes before the fraction.
    if (first[0] === "negative")
      return this.set(["negative", ["product", first[1], ...syntax.slice(2)]]);
    return rest.reduce((left, tree, k) => {
      const right = this.set(tree);
      if (syntax[2 * k + 2] === "/") return { node: mathml("mfrac", {}, bare(left), bare(right)) };
      // Side by side, 2*3 would read as 23 and a*-b as a difference.
      const negative = tree[0] === "negative";
      const gap =
        beginsWithDigit(right.node) || negative
          ? operator("⋅")
          : mathml("mspace", { width: "0.22em" });
      return { node: row(left.node, gap, negative ? fenced(right.node) : right.node) };
    }, this.set(first));
  }

  /** @param {string} name @param {Part[]} parts @returns {Part} */
  call(name, parts) {
    const items = parts.map(bare);
    const fence = FENCES.get(name);
    if (name === "if" && items.length === 3) return cases(items);
    if (name === "pow" && items.length === 2) {
      const base = items[0].matches("mi, mn") ? items[0] : fenced(items[0]);
      return { node: mathml("msup", {}, base, items[1]) };
    }
    if (items.length === 1) {
      if (fence) return { node: fenced(items[0], fence) };
      if (name === "sqrt") return { node: mathml("msqrt", {}, items[0]) };
      if (name === "cbrt") return { node: mathml("mroot", {}, items[0], number("3")) };
    }
    return { node: row(this.name(name), fenced(withCommas(items))) };
  }
}

/** A base that has an exponent of its own, as 2e3 has, gets brackets. @param {Part[]} parts @returns {Part} */
function power([base, exponent]) {
  const raised = base.node.matches("msup, mrow:has(> mn:first-child):has(> msup:last-child)");
  return { node: mathml("msup", {}, raised ? fenced(base.node) : base.node, bare(exponent)) };
}

/** @param {string} text */
function number(text) {
  const [mantissa, exponent] = text.split(/e/i);
  if (!exponent) return mathml("mn", {}, text);
  const raised = mathml("mn", {}, String(Number(exponent)).replace("-", "−"));
  const power = mathml("msup", {}, mathml("mn", {}, "10"), raised);
  return mantissa === "1" ? power : row(mathml("mn", {}, mantissa), operator("×"), power);
}

/** An `if` in the last place adds its cases to these. @param {Element[]} items @returns {Part} */
function cases([condition, chosen, otherwise]) {
  /** @param {Element[]} cells */
  const line = (...cells) => mathml("mtr", {}, ...cells.map((cell) => mathml("mtd", {}, cell)));
  const rest = otherwise.matches(".cases")
    ? [...(otherwise.querySelector("mtable")?.children ?? [])]
    : [line(otherwise, words("otherwise"))];
  const table = mathml("mtable", {}, line(chosen, row(words("if "), condition)), ...rest);
  // The closing brace shows where the cases end, when more of the formula follows.
  return { node: mathml("mrow", { class: "cases" }, operator("{"), table, operator("}")) };
}
