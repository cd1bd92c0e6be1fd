// The frame of a plot: its margins, grid, ticks, labels and colour bar.
import { svg } from "../common/dom.js";
import { clamp, pretty } from "../common/numbers.js";
import { Scale } from "./scale.js";

/** @typedef {import("./scale.js").Axis} Axis */
/** @typedef {import("./layer.js").Layer} Layer */
/** @typedef {{ramp: import("./colors.js").Ramp, range: number[]}} Colors */
/** A colour bar, and a fixed ratio of width to height. @typedef {{colors?: Colors, aspect?: number}} Options */
/** @typedef {{width: number, height: number, em: number}} Size */

let gradients = 0;

/** Placed by a transform, which unlike x and y does not have the text set again. @param {Layer} layer @param {string} style @param {number} x @param {number} y @param {string} text */
export const write = (layer, style, x, y, text) =>
  layer.put(
    "text",
    style,
    { transform: `translate(${x} ${y})${style.includes("upright") ? " rotate(-90)" : ""}` },
    text,
  );

/** @param {Axis} axis @param {number} value */
const labelOf = (axis, value) => axis.format?.(value) ?? pretty(value, 12);

/** @param {Layer} layer @param {Colors} colors @param {Scale} x @param {Scale} y @param {number} em */
function drawColorBar(layer, { ramp, range }, x, y, em) {
  const scale = new Scale({ label: "", range }, y.from, y.to);
  const gradient = layer.put("linearGradient", "", { x1: 0, y1: 1, x2: 0, y2: 0 });
  gradient.id ||= `ramp-${++gradients}`;
  gradient.replaceChildren(
    ...ramp.stops.map((color, k) =>
      svg("stop", { offset: k / (ramp.stops.length - 1), "stop-color": color }),
    ),
  );
  const box = { x: x.to + 0.7 * em, y: y.to, width: 0.8 * em, height: Math.max(y.from - y.to, 0) };
  layer.put("rect", "bar", { ...box, fill: `url(#${gradient.id})` });
  for (const value of range[0] < range[1] ? scale.ticks(3 * em) : [range[0]])
    write(layer, "level", x.to + 1.9 * em, scale.pixel(value) + 0.33 * em, pretty(value, 6));
}

/** Returns the two scales. @param {Layer} layer @param {Size} size @param {Axis} across @param {Axis} up @param {Options} options */
export function drawAxes(layer, { width, height, em }, across, up, { colors, aspect }) {
  /** The width of the longest label. @param {Axis} axis @param {number[]} ticks */
  const room = (axis, ticks) =>
    0.58 * em * Math.max(colors ? 3 : 5, ...ticks.map((value) => labelOf(axis, value).length));
  let [top, bottom] = [Math.round(0.7 * em), Math.round(height - 3.1 * em)];
  const spacing = clamp((bottom - top) / 7, 1.3 * em, 3 * em);
  const margin = room(up, new Scale(up, bottom, top).ticks(spacing));
  let [left, right] = [Math.round(2.1 * em + margin), Math.round(width - (colors ? 5 : 1.4) * em)];
  if (aspect) {
    const wide = Math.min(right - left, (bottom - top) * aspect);
    const spare = Math.round((right - left - wide) / 2);
    [left, right, bottom] = [left + spare, right - spare, Math.round(top + wide / aspect)];
  }
  const [x, y] = [new Scale(across, left, right), new Scale(up, bottom, top)];
  const xs = x.ticks(Math.max(4.5 * em, room(across, x.ticks(4.5 * em)) + 1.5 * em));
  const ys = y.ticks(spacing);
  const grid = [
    ...xs.map((value) => `M${x.pixel(value)} ${top}V${bottom}`),
    ...ys.map((value) => `M${left} ${y.pixel(value)}H${right}`),
  ];
  layer.put("path", "grid", { d: colors ? "" : grid.join("") });
  layer.put("path", "axis", { d: `M${left} ${top}V${bottom}H${right}` });
  write(layer, "label", (left + right) / 2, bottom + 2.75 * em, across.label);
  write(layer, "label upright", left - margin - em, (top + bottom) / 2, up.label);
  if (colors) drawColorBar(layer, colors, x, y, em);
  for (const value of xs)
    write(layer, "across", x.pixel(value), bottom + 1.35 * em, labelOf(across, value));
  for (const value of ys)
    write(layer, "up", left - 0.6 * em, y.pixel(value) + 0.33 * em, labelOf(up, value));
  return [x, y];
}
