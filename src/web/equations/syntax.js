// Typed equations as statements of tokens. Only the service judges them; the page reads just enough to
// set them as mathematics, and to know which values belong to them.

/** @typedef {{text: string, kind: "number" | "name" | "sign", spaced: boolean}} Token */
/**
 * @typedef {object} Statement
 * @property {"rate" | "start" | "definition" | "jump" | "reaction" | "unknown"} kind
 * @property {string} name what it defines; a second derivative defines x'
 * @property {string} time the name of time, if it gives one
 * @property {Token[]} tokens those after the "=", or all of them if it defines nothing
 * @property {string} source
 * @property {string} comment that of its line, if it is the last statement there
 */

const TOKEN =
  /(\s*)(?:((?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|([\p{L}_][\p{L}\d_₀-₉]*)|(\*\*|\.[*/^]|[<>=!~]=|->|\S))/gu;
/** @type {Record<string, string>} */
const SPELLINGS = {
  "**": "^",
  ".*": "*",
  "./": "/",
  ".^": "^",
  "·": "*",
  "×": "*",
  "⋅": "*",
  "−": "-",
  "–": "-",
  "′": "'",
  "’": "'",
  "<=": "≤",
  ">=": "≥",
  "!=": "≠",
  "~=": "≠",
  "->": "→",
};

/** @param {string} source @returns {Token[]} */
const tokenize = (source) =>
  [...source.matchAll(TOKEN)].map(([, blank, number, name, sign]) => ({
    text: number ?? name ?? SPELLINGS[sign] ?? sign,
    kind: number ? "number" : name ? "name" : "sign",
    spaced: Boolean(blank),
  }));

const NAME = "[\\p{L}_][^ ]*";
/** Left sides, as tokens with a space between them. @type {[Statement["kind"], string][]} */
const FORMS = [
  ["rate", `(?<name>${NAME}(?: ')?) '(?: \\( (?<time>${NAME}) \\))?`],
  ["rate", `der \\( (?<name>${NAME}) \\)`],
  ["rate", `d ?(?<name>${NAME})(?: \\( ${NAME} \\))? / d ?(?<time>${NAME})`],
  ["start", `(?<name>${NAME}(?: ')?) \\( 0\\.?0* \\)`],
  ["definition", `(?<name>${NAME})`],
];
const PATTERNS = FORMS.map(([kind, left]) => ({
  kind,
  pattern: new RegExp(`^${left} (?:=|< -)(?= |$)`, "u"),
}));

/** @param {string} source @param {string} comment @returns {Statement} */
function readStatement(source, comment) {
  const tokens = tokenize(source);
  const texts = tokens.map((token) => token.text);
  const whole = { name: "", time: "", tokens, source: source.trim(), comment };
  for (const { kind, pattern } of PATTERNS) {
    const match = pattern.exec(texts.join(" "));
    if (!match?.groups) continue;
    const { name, time = "" } = match.groups;
    const right = tokens.slice(match[0].split(" ").length);
    return { ...whole, kind, name: name.replace(" ", ""), time, tokens: right };
  }
  if (texts.includes("→")) return { ...whole, kind: "reaction" };
  return { ...whole, kind: /^(at|every|when)$/.test(texts[0]) ? "jump" : "unknown" };
}

let last = { text: "", statements: /** @type {Statement[]} */ ([]) };

/** @param {string} text */
export function statementsOf(text) {
  if (text === last.text) return last.statements;
  const statements = text.split(/\r\n?|\n/).flatMap((line) => {
    const [, code, comment = ""] = /^(.*?)(?:(?:#|(?:^|;)\s*%)(.*))?$/s.exec(line) ?? [];
    const parts = code.split(";").filter((part) => part.trim());
    return parts.map((part, k) => readStatement(part, k + 1 < parts.length ? "" : comment.trim()));
  });
  last = { text, statements };
  return statements;
}

/** The statement that gives a request's name its value, such as x(0) = 1 for x0. @param {string} text @param {string} name */
export const definitionOf = (text, name) =>
  statementsOf(text).find((own) => name === (own.kind === "start" ? `${own.name}0` : own.name));

/** Its right side, without regard to spacing. @param {Statement | undefined} statement */
export const formulaOf = (statement) => statement?.tokens.map((token) => token.text).join("");

/** @param {Statement} statement */
export const namesIn = (statement) =>
  statement.tokens.filter((token) => token.kind === "name").map((token) => token.text);

/** Every name in the text, and that of each variable's start. @param {string} text */
export function namesOf(text) {
  const statements = statementsOf(text);
  const names = statements.flatMap((own) => [own.name, ...namesIn(own)]).filter(Boolean);
  return [...new Set([...names, ...variablesOf(text).map((name) => `${name}0`)])];
}

/** What has a rate or takes part in a reaction, in order. @param {string} text */
export function variablesOf(text) {
  const names = statementsOf(text).flatMap((own) => {
    if (own.kind === "rate") return [own.name.replace("'", ""), own.name];
    const colon = own.tokens.findIndex((token) => token.text === ":");
    return own.kind === "reaction" ? namesIn({ ...own, tokens: own.tokens.slice(0, colon) }) : [];
  });
  return [...new Set(names)];
}

/** Whether the word is the parts run together, as βxy is. @param {string} word @param {string[]} parts */
function isProduct(word, parts) {
  const reached = new Set([0]);
  for (const at of reached)
    for (const part of parts) if (word.startsWith(part, at)) reached.add(at + part.length);
  return reached.has(word.length);
}

/** Whether the text has a use for a value of this name. @param {string} text @param {string} name @param {string[]} given all names that have values, or will get them */
export function takesValue(text, name, given) {
  const statements = statementsOf(text);
  const defined = statements.map((own) => own.name).filter(Boolean);
  const words = new Set([...defined, ...statements.flatMap(namesIn)]);
  const stem = name.replace(/'?0$/, "");
  if (stem !== name && [stem, `${stem}'`, `d${stem}dt`].some((word) => words.has(word)))
    return true;
  if (name === (statements.find((own) => own.time)?.time ?? "t")) return false;
  if (words.has(name)) return definitionOf(text, name)?.kind !== "rate";
  const parts = [...defined, ...given];
  return [...words].some(
    (word) => word.includes(name) && !parts.includes(word) && isProduct(word, parts),
  );
}
