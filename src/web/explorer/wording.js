// The service writes to a programmer about parameters. The page says the same about its controls.
import { letterOf } from "../equations/formula.js";
import { species } from "./model.js";
import { typedNames } from "./reading.js";

/** @typedef {[RegExp, string][]} Rewordings applied in order */

/** A message that points into typed equations gets only these, since its names are the user's own. @type {Rewordings} */
const OF_EQUATIONS = [
  [/, or, if this was a plus sign, send it in a URL as %2B/, ""],
  [/, or \S+=\.\.\. to the request/, ""],
];

/** @type {Rewordings} */
const SENTENCES = [
  [/^model=custom needs equations.*/, "Type an equation, such as x' = -x."],
  [/^model=generalized needs (\w+),.*/, "The model needs its list $1."],
  [/^equations uses/, "They use"],
  [/a parameter of this route\. Rename.*/, "a setting of the solver. Rename it in the equations."],
  [/, or set it inside them and leave it out of the request/, ""],
  [/^([xy])min is 0 and \1max is (\S+)\. .*/, "The length is $2, and must be positive."],
  [/Add ymax=\.\.\. for two dimensions/, "Choose the region “square”"],
  [/, or use \/v1\/trajectory for/, ", or the Run view for"],
  [/fewer points, | and atol\b/, ""],
  [/\bsize sets the animals in one unit/, "“Animals a unit” sets how many there are"],
  [
    /Name the column of each species, as in .*/,
    "Choose each species’ column from its menu, or “not observed”. For a row for each species and time, choose “Names in” and “Counts in”.",
  ],
  [
    /Pick one for each species with .*/,
    "Choose each species’ label from its menu, or “not observed”.",
  ],
  [/guessed as .* Name them to be sure/, "guessed. Check them in the menus"],
  [/See them with format=csv/, "See the plot of residuals"],
  [/ with fix\b/g, " at a slider’s value"],
  [/add group or where/, "choose “Replicates in” or fill in “Only rows with”"],
  [/Send its values as first guesses to go on/, "Use these values, and fit again"],
  [/Send guesses, such as \S+\./, "Move the sliders nearer to the data."],
  [/or send first guesses/, "or move the sliders nearer to the data"],
];

/** @type {Rewordings} */
const TERMS = [
  [/\b(method|model)=([\w-]+)/g, "the $1 “$2”"],
  [/\bloss=log\b/g, "“Compare logarithms”"],
  [/\bloss=sqrt\b/g, "“Compare square roots”"],
  [/\bloss=linear\b/g, "“Compare counts”"],
  [/\bdecimal=(\w+)/g, "the decimal $1"],
  [/\bcount=(\d+)[\d,]*\b/g, "$1 values"],
  [/\b(steps|runs|frames)=([\de+]*\d)/g, "$2 $1"],
  [/\brtol=/g, "a tolerance of "],
  [/\bt0=/g, "a start time of "],
  [/\bt1=/g, "an end time of "],
  [/\brtol\b/g, "the tolerance"],
  [/\bt0\b/g, "the start time"],
  [/\bt1\b/g, "the end time"],
  [/\ba the (?=end)/g, "an "],
  [/\b(a|the|smaller|larger|later|earlier) the (?=tolerance|\w+ time)/gi, "$1 "],
  [/”=/, "” of "],
  [/\bThe request\b/g, "This"],
  [/\bSend\b/g, "Use"],
  [/\bsend\b/g, "use"],
  [/(^|[.?] )the /g, "$1The "],
  [/(^|[.?] )a(n? \w+ time)/g, "$1A$2"],
];

/** @param {string} message @param {Rewordings} rewordings */
const apply = (message, rewordings) =>
  rewordings.reduce((text, [pattern, words]) => text.replace(pattern, words), message);

/** Unicode's private use area, whose characters stand in for the user's text. */
const PRIVATE = 0xe000;
const STAND_IN = /[\ue000-\uf8ff]/gu;
const QUOTED = /(?<=^|[ (])'.*?'(?=$|[ ,.;:?)])/;

/** Finds the user's own text: what is quoted, and names that are also the service's terms. */
function usersText() {
  const names = [...species, ...typedNames()]
    .filter((name) => apply(`, ${name}`, TERMS) !== `, ${name}`)
    .map((name) => `(?<!\\w)${name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}(?!\\w)`);
  return new RegExp([QUOTED.source, STAND_IN.source, ...names].join("|"), "gs");
}

/**
 * @param {string} message
 * @param {Record<string, string>} labels of controls by parameter, for a message that begins with one
 */
export function reword(message, labels = {}) {
  if (/^Line \d/.test(message)) return apply(message, OF_EQUATIONS);
  /** @type {string[]} */
  const spared = [];
  /** @param {string} text */
  const spare = (text) => String.fromCharCode(PRIVATE + spared.push(text) - 1);
  const named = apply(message.replace(usersText(), spare), SENTENCES).replace(/^[^ =]+/, (word) => {
    if (Object.hasOwn(labels, word) && !/^(method|model)=/.test(message))
      return `“${spare(labels[word])}”`;
    const isStart = word.endsWith("0") && species.includes(word.slice(0, -1));
    return isStart ? `The start of ${spare(word.slice(0, -1))}` : letterOf(word);
  });
  return apply(named, TERMS).replace(STAND_IN, (own) => spared[own.charCodeAt(0) - PRIVATE]);
}
