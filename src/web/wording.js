// The service writes to a programmer about parameters. The page says the same about its controls.

/** In order. @type {[RegExp, string][]} */
const REWORDINGS = [
  [/, or, if this was a plus sign, send it in a URL as %2B/, ""],
  [/^model=custom needs equations.*/, "Type an equation, such as x' = -x."],
  [/^model=generalized needs (\w+),.*/, "The model needs its list $1."],
  [/, or \S+=\.\.\. to the request/, ""],
  [
    /Name the column of each species, as in .*/,
    "Choose each species' column from its menu, or “not observed”. If there is a row for each species and time, choose “Names in” and “Counts in”.",
  ],
  [/Name them to be sure/, "Check them in the menus"],
  [/See them with format=csv/, "See the plot of residuals"],
  [/(hold (?:some|it)(?: parameters)?) with fix/gi, "$1 with “Hold”"],
  [/add group or where/, "choose “Replicates in” or fill in “Only rows with”"],
  [/Send its values as first guesses to go on/, "Use these values, and fit again"],
  [/Send guesses, such as \S+\./, "Move the sliders nearer to the data."],
  [/(or )send first guesses/, "$1move the sliders nearer to the data"],
  [/\bmethod=([\w-]+)/g, "the method “$1”"],
  [/\bmodel=([\w-]+)/g, "the model “$1”"],
  [/\bloss=log\b/g, "“Compare logarithms”"],
  [/\bloss=sqrt\b/g, "“Compare square roots”"],
  [/\bloss=linear\b/g, "“Compare counts”"],
  [/\bdecimal=(\w+)/g, "the decimal $1"],
  [/\b(?:an? )?(smaller|larger) rtol\b/g, "a $1 tolerance"],
  [/\brtol=/g, "a tolerance of "],
  [/\brtol\b/g, "the tolerance"],
  [/\b(?:an? )?t0\b/g, "the start time"],
  [/\b(?:an? )?t1\b/g, "the end time"],
  [/\bcount=/g, "“Values” of "],
  [/\bdiscard\b/g, "“Skip first”"],
  [/\b(steps|runs|frames|points)=([\d,e+]*\d)/g, "$2 $1"],
  [/\bsize=/g, "“Animals a unit” of "],
  [/\bThe request\b/g, "This"],
  [/\bSend\b/g, "Use"],
  [/\bsend\b/g, "use"],
  [/(^|[.?] )the /g, "$1The "],
];

/**
 * @param {string} message
 * @param {string[]} species so that prey0 can be called the start of prey
 * @param {Record<string, string>} labels of controls by parameter, for a message that begins with one
 */
export function reword(message, species, labels = {}) {
  // Where it points into typed equations, the names are the user's own.
  const typed = /^Line \d/.test(message);
  let text = message;
  if (!typed) {
    text = text.replace(/^\w+(?= )/, (word) =>
      Object.hasOwn(labels, word) ? `“${labels[word]}”` : word,
    );
    for (const name of species)
      if (text.startsWith(`${name}0 `)) text = `The start of ${name}${text.slice(name.length + 1)}`;
  }
  for (const [pattern, words] of typed ? REWORDINGS.slice(0, 4) : REWORDINGS)
    text = text.replace(pattern, words);
  return text;
}
