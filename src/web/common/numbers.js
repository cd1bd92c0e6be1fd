// Numbers as text, and small sums over lists of them.

/** Rounded, in a form that the service reads. @param {number} value */
export function short(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const plain = !rounded || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace("+", "");
}

/** Rounded to about a 500th of a range of this width, wherever that lies. @param {number} value @param {number} width */
export function within(value, width) {
  if (!width) return short(value, 14);
  const unit = 10 ** Math.floor(Math.log10(Math.abs(width) / 200));
  return short(Math.round(value / unit) * unit, 14);
}

/** Rounded, and set as in print. @param {number | null | undefined} value */
export function pretty(value, digits = 4) {
  if (value === null || value === undefined) return "–";
  const [mantissa, exponent] = short(value, digits).split("e");
  const front = mantissa.replace("-", "−");
  if (!exponent) return front;
  const raised = [...exponent].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(sign)] ?? "⁻").join("");
  return `${front}×10${raised}`.replace(/^(−?)1×/, "$1");
}

/** @param {number} value @param {number[]} range its ends, in either order */
export const prettyWithin = (value, [from, to]) => pretty(Number(within(value, to - from)), 14);

/** A number or a fraction, as the service reads them; else NaN. @param {string | null | undefined} text */
export function numberOf(text) {
  const [above, below = 1, more] = (text?.trim() || "none").split("/").map(Number);
  return more === undefined && Number.isFinite(above / below) ? above / below : NaN;
}

/** @param {number} value @param {number} low @param {number} high */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @param {number[]} list */
export const ends = (list) => [list[0], list[list.length - 1]];

/** The index of the least cost. @param {number[]} costs */
export const least = (costs) => costs.reduce((best, cost, k) => (cost < costs[best] ? k : best), 0);

/** The index of the nearest value. @param {number[]} list @param {number} value */
export const nearest = (list, value) => least(list.map((own) => Math.abs(own - value)));

/** The least and the greatest of what can be drawn; crossed if there is none. @param {(number | null)[][]} lists */
export function bounds(lists, log = false) {
  let [low, high] = [Infinity, -Infinity];
  for (const list of lists)
    for (const value of list) {
      if (value === null || (log && value <= 0)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  return [low, high];
}

/** An axis for the values, with a margin; from 0 if `zero`. @param {(number | null)[][]} lists */
export function extent(lists, log = false, zero = true) {
  const [low, high] = bounds(zero ? [...lists, [0]] : lists, log);
  if (low > high) return [0.1, 1];
  if (log) {
    const factor = Math.max(1.6, 10 ** ((Math.log10(high) - Math.log10(low)) / 25));
    return [Math.max(low / factor, 5e-324), Math.min(high * factor, 1e308)];
  }
  const margin = (high / 2 - low / 2) / 8 || Math.abs(high) / 10 || 1;
  return [low === 0 ? 0 : low - margin, Math.min(high + margin, 1e308)];
}
