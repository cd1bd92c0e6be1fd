// Arrows on a plot: a direction field, and heads along an orbit.

/** @typedef {import("./plot.js").Plot} Plot */

/** An arrowhead with its tip at the pen, along the vector (a, b), which is as long as the head. @param {number} a @param {number} b */
const head = (a, b) =>
  `m${(-a - 0.55 * b).toFixed(1)} ${(-b + 0.55 * a).toFixed(1)}l${(a + 0.55 * b).toFixed(1)} ${(b - 0.55 * a).toFixed(1)}l${(-a + 0.55 * b).toFixed(1)} ${(-b - 0.55 * a).toFixed(1)}`;

/** @param {Plot} plot @param {{x: number[], y: number[], dx: number[], dy: number[]}} field */
export function drawField(plot, field) {
  const { x, y, em } = plot;
  const arrows = field.x.map((at, k) => {
    const u = (field.dx[k] / x.length) * (x.to - x.from);
    const v = (field.dy[k] / y.length) * (y.to - y.from);
    const [a, b] = [u, v].map((part) => Math.round((4.5 * em * part) / Math.hypot(u, v)) / 10);
    if (Number.isNaN(a + b)) return "";
    return `M${plot.at(at, field.y[k])}m${-a} ${-b}l${2 * a} ${2 * b}${head(0.6 * a, 0.6 * b)}`;
  });
  plot.path(arrows.join(""), "directions");
}

/** Heads that follow the points' order, and keep apart where an orbit retraces itself. @param {Plot} plot @param {number[]} xs @param {number[]} ys @param {string} style @param {boolean} backward */
export function drawHeads(plot, xs, ys, style, backward) {
  const { x, y, em } = plot;
  /** @type {number[][]} */
  const tips = [];
  let d = "";
  let ahead = 4 * em;
  for (let k = 1; k < xs.length && tips.length < 6; k++) {
    const tip = [x.pixel(xs[k]), y.pixel(ys[k])];
    if (!x.holds(tip[0]) || !y.holds(tip[1])) continue;
    const [u, v] = [tip[0] - x.pixel(xs[k - 1]), tip[1] - y.pixel(ys[k - 1])];
    const length = Math.hypot(u, v);
    ahead -= length || 0;
    if (ahead > 0 || !(length > 0.5)) continue;
    if (tips.some((own) => Math.hypot(own[0] - tip[0], own[1] - tip[1]) < 7 * em)) continue;
    const scale = ((backward ? -0.65 : 0.65) * em) / length;
    d += `M${tip[0]} ${tip[1]}${head(scale * u, scale * v)}z`;
    tips.push(tip);
    ahead = 16 * em;
  }
  plot.path(d, `heads ${style}`);
}
