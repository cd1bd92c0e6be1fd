// Compares a reply that the docs show with the real one. The docs may lay it out as they like,
// round a decimal, and write ... for whatever they leave out.
const TOKEN = /\.\.\.|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?|\w+|\S/g;

function sameToken(shown, real) {
  if (shown === real) return true;
  const [, decimals, exponent] = shown.match(/^-?\d+(?:\.(\d+))?(?:e([+-]?\d+))?$/) ?? [];
  if (!decimals && !exponent) return false;
  const unit = 10 ** (Number(exponent ?? 0) - (decimals?.length ?? 0));
  return Math.abs(shown - real) <= unit / 2;
}

export function shows(shownText, realText) {
  const real = realText.match(TOKEN) ?? [];
  // The places in the real reply that what is shown so far can reach, in order.
  let places = [0];
  for (const token of shownText.match(TOKEN)) {
    if (!places.length) return false;
    places =
      token === "..."
        ? Array.from({ length: real.length + 1 - places[0] }, (_, k) => places[0] + k)
        : places.filter((at) => sameToken(token, real[at])).map((at) => at + 1);
  }
  return places.includes(real.length);
}
