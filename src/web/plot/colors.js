// Styles for species, and colour ramps for maps.

/** Eight colours, and then the same with three kinds of dashes. @param {number} index */
export const speciesStyle = (index) => `s${index % 8} dash${Math.floor(index / 8)}`;

/** Evenly spaced stops that grow steadily lighter, so they read in grey too. */
const STOPS = {
  green: ["#1b1140", "#33407f", "#26708b", "#1f9e86", "#6cc95c", "#f6e84a"],
  fire: ["#0d0826", "#47126b", "#94286b", "#d9503f", "#f9982a", "#fcf3a6"],
};

/** @typedef {{stops: string[], table: Uint8ClampedArray}} Ramp */

/** @param {string[]} stops @returns {Ramp} with 256 colours as RGBA */
function ramp(stops) {
  /** @param {number} stop @param {number} channel */
  const level = (stop, channel) =>
    Number.parseInt(stops[stop].slice(1 + 2 * channel, 3 + 2 * channel), 16);
  const table = Uint8ClampedArray.from({ length: 1024 }, (_, k) => {
    const place = ((k >> 2) / 255) * (stops.length - 1);
    const below = Math.min(Math.floor(place), stops.length - 2);
    const share = place - below;
    return k % 4 === 3 ? 255 : level(below, k % 4) * (1 - share) + level(below + 1, k % 4) * share;
  });
  return { stops, table };
}

const RAMPS = Object.values(STOPS).map(ramp);

/** @param {number} index of a species */
export const speciesRamp = (index) => RAMPS[index % RAMPS.length];
