// A path through points, without those that make no visible difference: stroking is much of a frame's cost.

/** Pixels by which the path may miss a point. */
const TOLERANCE = 0.2;

/**
 * From the last corner, each point narrows the cone of directions that pass near all so far. The next
 * corner is the point before one that leaves the cone or turns back. NaN makes a gap.
 * @param {number[]} xs @param {number[]} ys in pixels
 */
export function trace(xs, ys) {
  let d = "";
  let corner = -1;
  // The cone is about the direction (u, v), between two slopes, and has got as far as `reach`.
  let [u, v, low, high, reach] = [0, 0, 0, 0, 0];
  for (let k = 0; k <= xs.length; k++) {
    const missing = Number.isNaN(xs[k] + ys[k]);
    if (corner < 0) {
      if (missing) continue;
      d += `M${xs[k]} ${ys[k]}`;
      [corner, reach] = [k, 0];
      continue;
    }
    const [a, b] = [xs[k] - xs[corner], ys[k] - ys[corner]];
    if (!reach && !missing) {
      reach = Math.hypot(a, b);
      [u, v, low, high] = [a / reach, b / reach, -TOLERANCE / reach, TOLERANCE / reach];
      continue;
    }
    const along = a * u + b * v;
    const slope = (b * u - a * v) / along;
    if (along >= reach - 1e-9 && slope >= low && slope <= high) {
      reach = along;
      low = Math.max(low, slope - TOLERANCE / along);
      high = Math.min(high, slope + TOLERANCE / along);
      continue;
    }
    d += `L${xs[k - 1]} ${ys[k - 1]}`;
    // This point is looked at again, from the new corner.
    [corner, reach] = [missing ? -1 : --k, 0];
  }
  return d;
}
