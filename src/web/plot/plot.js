// A figure with axes, marks, a legend and a readout. Marks are SVG, styled by the classes of plot.css.

import { byId, html, refill, setText, svg } from "../common/dom.js";
import { clamp } from "../common/numbers.js";
import { listOf, toggleIn } from "../explorer/state.js";
import { drawAxes } from "./axes.js";
import { listen } from "./gestures.js";
import { Layer } from "./layer.js";
import { Scale } from "./scale.js";
import { trace } from "./trace.js";

/** @typedef {import("./scale.js").Axis} Axis */
/** With `series`, a click on it hides that series. @typedef {{label: string, style: string, shape?: string, series?: string}} Key */
/** @typedef {import("./axes.js").Colors} Colors */

export const SHAPES = {
  circle: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  bead: "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  square: "m-4.5-4.5h9v9h-9z",
  diamond: "m0-6.5l6.5 6.5-6.5 6.5-6.5-6.5z",
  cross: "m-5-5l10 10m0-10l-10 10",
  block: "m-10-5h20v10h-20z",
  dot: "h0",
};

/** @param {{style: string, shape?: string}} key */
export const swatch = ({ style, shape }) =>
  svg(
    "svg",
    { class: "swatch", viewBox: "0 0 22 16", "aria-hidden": "true" },
    svg("path", { class: style, d: shape ? `M11 8${shape}` : "M1 8h20" }),
  );

/** @param {string} series */
export const isShown = (series) => !listOf("ui.hide").includes(series);

export class Plot {
  x = new Scale({ label: "", range: [0, 1] }, 0, 1);
  y = this.x;
  /** What the pointer and the keys do. @type {import("./gestures.js").Actions} */
  actions = {};
  width = 0;
  height = 0;
  em = 16;
  paint = () => {};

  /** @param {string} name its elements are `${name}-plot` and `${name}-legend` @param {string} place the id of its parent @param {string} title */
  constructor(name, place, title) {
    this.axes = new Layer();
    // Lines are cut at the frame, and pins a little outside it, so that one on an axis is whole.
    this.marks = new Layer();
    this.pins = new Layer();
    this.layers = [this.axes, this.marks, this.pins];
    // A picture of its own, so that a moving cursor does not repaint the marks.
    this.overlay = new Layer({ class: "overlay", "aria-hidden": "true" });
    this.picture = svg(
      "svg",
      { role: "img", "aria-label": title },
      ...this.layers.map((layer) => layer.element),
    );
    this.canvas = html("canvas", { hidden: true });
    this.readout = html("output", { className: "readout", hidden: true });
    this.host = html(
      "div",
      { id: `${name}-plot`, className: "plot", tabIndex: 0, role: "group", ariaLabel: title },
      this.canvas,
      this.picture,
      this.overlay.element,
      this.readout,
    );
    this.title = html("h2", {}, title);
    this.keys = html("div", { id: `${name}-legend`, className: "legend" });
    this.figure = html("figure", {}, html("figcaption", {}, this.title, this.keys), this.host);
    byId(place).append(this.figure);
    listen(this);
    new ResizeObserver(() => this.measure() && this.repaint()).observe(this.host);
  }

  /** Whether the size has changed. */
  measure() {
    const { clientWidth: width, clientHeight: height } = this.host;
    if (width === this.width && height === this.height) return false;
    Object.assign(this, {
      width,
      height,
      em: Number.parseFloat(getComputedStyle(this.host).fontSize),
    });
    return true;
  }

  /** @param {() => void} paint draws it all, beginning with `frame`; it is called again for another size */
  show(paint) {
    this.paint = paint;
    if (!this.width) this.measure();
    this.repaint();
  }

  repaint() {
    if (!this.width) return;
    for (const layer of this.layers) layer.rewind();
    this.paint();
    for (const layer of this.layers) layer.trim();
  }

  /** Begins a drawing with its axes. @param {Axis} across @param {Axis} up @param {import("./axes.js").Options} options */
  frame(across, up, options = {}) {
    const [x, y] = drawAxes(this.axes, this, across, up, options);
    Object.assign(this, { x, y });
    for (const layer of [this.marks, this.pins]) {
      const inset = layer === this.pins ? 0.85 * this.em : 1.5;
      const sides = [x.to - x.from, y.from - y.to].map((side) => Math.max(side + 2 * inset, 0));
      layer.clip([x.from - inset, y.to - inset, ...sides]);
    }
    this.picture.ariaLabel = `${up.label} against ${across.label}`;
    this.canvas.hidden = !options.colors;
    this.unpoint();
  }

  /**
   * Fills the frame with a map of one pixel a value, which the browser stretches without seams.
   * @param {number} columns @param {number} rows from the bottom up
   * @param {(column: number, row: number) => number | null} valueAt @param {Colors} colors
   */
  image(columns, rows, valueAt, { ramp, range: [low, high] }, smooth = false) {
    const image = new ImageData(columns, rows);
    const [pixels, table] = [image.data, ramp.table].map(({ buffer }) => new Uint32Array(buffer));
    for (let row = 0; row < rows; row++)
      for (let column = 0; column < columns; column++) {
        const value = valueAt(column, row);
        if (value === null) continue;
        const shade = clamp(Math.round((255 * (value - low)) / (high - low || 1)), 0, 255);
        pixels[(rows - 1 - row) * columns + column] = table[shade];
      }
    const { canvas, x, y } = this;
    Object.assign(canvas, { width: columns, height: rows, className: smooth ? "" : "cells" });
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    Object.assign(canvas.style, {
      left: `${x.from}px`,
      top: `${y.to}px`,
      width: `${x.to - x.from}px`,
      height: `${y.from - y.to}px`,
    });
  }

  /** A place in a path, or "" if it has none. @param {number | null} x @param {number | null} y */
  at(x, y) {
    const [across, up] = [this.x.pixel(x), this.y.pixel(y)];
    return Number.isNaN(across + up) ? "" : `${across} ${up}`;
  }

  /** A path through the points, with a gap where one is missing. @param {number[]} xs @param {number[]} ys */
  trace(xs, ys) {
    return trace(
      xs.map((x) => this.x.pixel(x)),
      ys.map((y) => this.y.pixel(y)),
    );
  }

  /** @param {string} d @param {string} style */
  path(d, style, layer = this.marks) {
    layer.put("path", style, { d });
  }

  /** @param {number[]} xs @param {number[]} ys @param {string} style */
  line(xs, ys, style, layer = this.marks) {
    this.path(this.trace(xs, ys), style, layer);
  }

  /** @param {number[]} xs @param {number[]} lows @param {number[]} highs @param {string} style */
  band(xs, lows, highs, style) {
    const back = this.trace(xs.toReversed(), lows.toReversed());
    this.path(`${this.trace(xs, highs)}${back.replace("M", "L")}`, `band ${style}`);
  }

  /** @param {number[]} xs @param {number[]} ys @param {string} shape @param {string} style */
  points(xs, ys, shape, style, layer = this.pins) {
    const places = new Set(xs.map((x, k) => this.at(x, ys[k])));
    this.path([...places].map((place) => place && `M${place}${shape}`).join(""), style, layer);
  }

  /** The points of a map. While they are few, a faint line shows their order. @param {number[]} xs @param {number[]} ys @param {string} style */
  generations(xs, ys, style) {
    const few = xs.length <= 300;
    if (few) this.line(xs, ys, `${style} faint`);
    this.points(xs, ys, SHAPES.dot, `${style} dots${few ? " large" : ""}`, this.marks);
  }

  /** An upright line across the frame. @param {number} x @param {string} style */
  rule(x, style, layer = this.marks) {
    if (this.x.holds(this.x.pixel(x)))
      this.path(`M${this.x.pixel(x)} ${this.y.from}V${this.y.to}`, style, layer);
  }

  /** @param {Key[]} keys @param {string} [title] */
  legend(keys, title) {
    if (title) setText(this.title, title);
    refill(this.keys, [keys, listOf("ui.hide")], () =>
      keys.map(({ series, ...key }) =>
        series === undefined
          ? html("span", {}, swatch(key), key.label)
          : html(
              "button",
              {
                id: `${this.keys.id}-${series}`,
                type: "button",
                title: `Show or hide ${series}`,
                ariaPressed: String(isShown(series)),
                onclick: () => toggleIn("ui.hide", series),
              },
              swatch(key),
              key.label,
            ),
      ),
    );
  }

  /** Takes away the cursor and its readout. */
  unpoint() {
    this.overlay.clear();
    this.readout.hidden = true;
  }

  /** Shows a readout beside a place. @param {number[]} place @param {string[]} lines */
  tell(place, lines) {
    const { readout, x, y, em } = this;
    readout.hidden = false;
    readout.replaceChildren(...lines.map((line, k) => html(k ? "span" : "b", {}, line)));
    const across = clamp(x.pixel(place[0]), x.from, x.to);
    const up = clamp(y.pixel(place[1]) || y.to, y.to, y.from);
    const [toLeft, above] = [across > this.width / 2, up > this.height / 2];
    Object.assign(readout.style, {
      left: toLeft ? "" : `${across + em}px`,
      right: toLeft ? `${this.width - across + em}px` : "",
      top: above ? "" : `${up + em / 2}px`,
      bottom: above ? `${this.height - up + em / 2}px` : "",
    });
  }
}
