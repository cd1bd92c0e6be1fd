// Formulas as MathML, by the service's grammar. Brackets stay where they were typed, except where a
// fraction bar, a root or a raised exponent does their work.
import { mathml } from "../common/dom.js";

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

/** Reads tokens from left to right, and throws a SyntaxError at what it cannot set. */
export class Formula {
  /** @param {import("./syntax.js").Token[]} tokens @param {(name: string) => Element} name */
  constructor(tokens, name) {
    this.tokens = tokens;
    this.name = name;
    this.at = 0;
  }

  get next() {
    return this.tokens.at(this.at);
  }

  /** Passes the next token if it is one of these, and returns it. @param {string[]} texts */
  take(...texts) {
    return texts.includes(this.next?.text ?? "") ? this.tokens[this.at++].text : "";
  }

  /** @param {string} text */
  expect(text) {
    if (!this.take(text)) throw new SyntaxError(`${text} is missing`);
  }

  /** The terms and comparisons of an expression: a line may break before each. */
  pieces() {
    const first = this.operand();
    const pieces = [first.node];
    for (;;) {
      const sign = this.take("+", "-", "<", ">", "≤", "≥", "==", "≠", "and", "or");
      if (!sign) return { pieces, first };
      const shown = sign === "-" ? "−" : sign === "==" ? "=" : sign;
      pieces.push(row(/\w/.test(sign) ? words(` ${sign} `) : infix(shown), this.operand().node));
    }
  }

  /** @returns {Part} */
  expression() {
    const { pieces, first } = this.pieces();
    return pieces.length > 1 ? { node: row(...pieces) } : first;
  }

  /** @returns {Part} */
  operand() {
    const after = this.tokens[this.at + 1];
    if (after && (after.kind !== "sign" || after.text === "(") && this.take("not"))
      return { node: row(words("not "), this.operand().node) };
    if (this.take("-")) return { node: row(operator("−"), this.operand().node) };
    let part = this.power();
    for (;;) {
      if (this.take("/")) {
        part = { node: mathml("mfrac", {}, bare(part), bare(this.power())) };
        if (this.isJuxtaposed()) throw new SyntaxError("it could belong under the bar");
      } else if (this.take("*") || this.isJuxtaposed()) {
        const text = this.next?.text;
        const factor = this.power().node;
        // Side by side, 2*3 would read as 23 and a*-b as a difference.
        const dot = beginsWithDigit(factor) || text === "+" || text === "-";
        const gap = dot ? operator("⋅") : mathml("mspace", { width: "0.22em" });
        part = { node: row(part.node, gap, text === "-" ? fenced(factor) : factor) };
      } else return part;
    }
  }

  isJuxtaposed() {
    const { spaced = true, kind, text = "" } = this.next ?? {};
    return !spaced && (text === "(" || (kind === "name" && !/^(and|or)$/.test(text)));
  }

  /** @returns {Part} */
  power() {
    if (this.take("+")) return this.power();
    if (this.take("-")) return { node: row(operator("−"), this.power().node) };
    const scientific = this.next?.kind === "number" && /e/i.test(this.next.text);
    const base = this.primary();
    if (!this.take("^")) return base;
    return {
      node: mathml("msup", {}, scientific ? fenced(base.node) : base.node, bare(this.power())),
    };
  }

  /** @param {string} close */
  list(close) {
    const items = [this.expression()];
    while (this.take(",")) items.push(this.expression());
    this.expect(close);
    return items;
  }

  /** @returns {Part} */
  primary() {
    if (this.take("(")) {
      const inside = this.expression();
      this.expect(")");
      return { node: fenced(inside.node), bare: bare(inside) };
    }
    if (this.take("[")) return { node: fenced(withCommas(this.list("]").map(bare)), "[]") };
    const token = this.tokens[this.at++];
    if (!token || token.kind === "sign") throw new SyntaxError("an operand is missing");
    if (token.kind === "number") return { node: number(token.text) };
    // The generalized model's text has a sum over an index.
    if (token.text.startsWith("sum_") && this.next?.kind === "name") {
      const sum = mathml("munder", {}, operator("∑"), symbol(token.text.slice(4)));
      return { node: row(sum, this.operand().node) };
    }
    if (this.take("(")) return this.call(token.text, this.list(")"));
    return { node: this.name(token.text + this.take("'")) };
  }

  /** @param {string} name @param {Part[]} parts @returns {Part} */
  call(name, parts) {
    const items = parts.map(bare);
    const fence = FENCES.get(name);
    if (name === "if" && items.length === 3) return cases(items);
    if (name === "pow" && items.length === 2) {
      const base = items[0].matches("mi, mn") ? items[0] : fenced(items[0]);
      const node = mathml("msup", {}, base, items[1]);
      return { node: this.next?.text === "^" ? fenced(node) : node };
    }
    if (items.length === 1) {
      if (fence) return { node: fenced(items[0], fence) };
      if (name === "sqrt") return { node: mathml("msqrt", {}, items[0]) };
      if (name === "cbrt") return { node: mathml("mroot", {}, items[0], number("3")) };
    }
    return { node: row(this.name(name), fenced(withCommas(items))) };
  }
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
