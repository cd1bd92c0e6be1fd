// A figure with axes, marks, a legend and a readout. Marks are SVG, styled by the classes of plot.css.
import { byId, html, refill, setText, svg } from "./dom.js";
import { listen } from "./gestures.js";
import { clamp, pretty } from "./numbers.js";
import { Scale } from "./scale.js";
import { listOf, toggleIn } from "./state.js";

/** @typedef {import("./scale.js").Axis} Axis */
/** With `series`, a click on it hides that series. @typedef {{label: string, style: string, shape?: string, series?: string}} Key */
/** @typedef {{ramp: import("./colors.js").Ramp, range: number[]}} Colors */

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

/** @param {number} x @param {number} y @param {string} content */
const text = (x, y, content, more = {}) =>
  svg("text", { x, y, "text-anchor": "middle", ...more }, content);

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
    this.axes = svg("g", {});
    // Lines are cut at the frame, and pins a little outside it, so that one on an axis is whole.
    this.marks = svg("svg", {});
    this.pins = svg("svg", {});
    // A picture of its own, so that a moving cursor does not repaint the marks.
    this.overlay = svg("svg", { class: "overlay", "aria-hidden": "true" });
    this.picture = svg(
      "svg",
      { role: "img", "aria-label": title },
      this.axes,
      this.marks,
      this.pins,
    );
    this.canvas = html("canvas", { hidden: true });
    this.readout = html("output", { className: "readout", hidden: true });
    this.host = html(
      "div",
      { id: `${name}-plot`, className: "plot", tabIndex: 0, role: "group", ariaLabel: title },
      this.canvas,
      this.picture,
      this.overlay,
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
    if (this.width) this.paint();
  }

  clear() {
    this.paint = () => {};
    this.actions = {};
    this.marks.replaceChildren();
    this.pins.replaceChildren();
    this.unpoint();
    refill(this.axes, null, () => []);
    this.legend([]);
    this.canvas.hidden = true;
  }

  /**
   * Begins a drawing with its axes.
   * @param {Axis} x @param {Axis} y
   * @param {{colors?: Colors, aspect?: number}} options a colour bar, and a fixed ratio of width to height
   */
  frame(x, y, { colors, aspect } = {}) {
    const { em, width, height } = this;
    /** @param {Axis} axis @param {number[]} ticks */
    const labels = (axis, ticks) => ticks.map((value) => axis.format?.(value) ?? pretty(value, 12));
    /** @param {string[]} texts */
    const room = (texts) => 0.58 * em * Math.max(5, ...texts.map((own) => own.length));
    let [top, bottom] = [Math.round(0.7 * em), Math.round(height - 3.1 * em)];
    const spacing = clamp((bottom - top) / 7, 1.3 * em, 3 * em);
    const upright = labels(y, new Scale(y, bottom, top).ticks(spacing));
    let left = Math.round(2.1 * em + room(upright));
    let right = Math.round(width - (colors ? 5.6 : 1.4) * em);
    if (aspect) {
      const wide = Math.min(right - left, (bottom - top) * aspect);
      const [spareX, spareY] = [right - left - wide, bottom - top - wide / aspect].map((own) =>
        Math.round(own / 2),
      );
      [left, right, top, bottom] = [left + spareX, right - spareX, top + spareY, bottom - spareY];
    }
    this.x = new Scale(x, left, right);
    this.y = new Scale(y, bottom, top);
    const up = this.y.ticks(spacing);
    const across = this.x.ticks(
      Math.max(4.5 * em, room(labels(x, this.x.ticks(4.5 * em))) + 1.5 * em),
    );
    refill(this.axes, [x, y, colors?.range, colors?.ramp.stops, width, height, aspect, em], () => {
      const grid = [
        ...across.map((value) => `M${this.x.pixel(value)} ${top}V${bottom}`),
        ...up.map((value) => `M${left} ${this.y.pixel(value)}H${right}`),
      ];
      for (const layer of [this.marks, this.pins]) {
        const inset = layer === this.pins ? 0.85 * em : 1.5;
        const box = [
          left - inset,
          top - inset,
          Math.max(right - left + 2 * inset, 0),
          Math.max(bottom - top + 2 * inset, 0),
        ];
        for (const [k, name] of ["x", "y", "width", "height"].entries())
          layer.setAttribute(name, String(box[k]));
        layer.setAttribute("viewBox", box.join(" "));
      }
      this.picture.ariaLabel = `${y.label} against ${x.label}`;
      return [
        svg("path", { class: "grid", d: colors ? "" : grid.join("") }),
        svg("path", { class: "axis", d: `M${left} ${top}V${bottom}H${right}` }),
        ...labels(x, across).map((label, k) =>
          text(this.x.pixel(across[k]), bottom + 1.35 * em, label),
        ),
        ...labels(y, up).map((label, k) =>
          text(left - 0.6 * em, this.y.pixel(up[k]) + 0.33 * em, label, { "text-anchor": "end" }),
        ),
        text((left + right) / 2, bottom + 2.75 * em, x.label, { class: "label" }),
        text(-(top + bottom) / 2, left - room(upright) - em, y.label, {
          class: "label",
          transform: "rotate(-90)",
        }),
        ...(colors ? this.colorBar(colors) : []),
      ];
    });
    this.marks.replaceChildren();
    this.pins.replaceChildren();
    this.unpoint();
    this.canvas.hidden = !colors;
  }

  /** @param {Colors} colors */
  colorBar({ ramp, range }) {
    const { em, x, y } = this;
    const id = `${this.host.id}-ramp`;
    const scale = new Scale({ label: "", range }, y.from, y.to);
    const stops = ramp.stops.map((color, k) =>
      svg("stop", { offset: k / (ramp.stops.length - 1), "stop-color": color }),
    );
    const ticks = range[0] < range[1] ? scale.ticks(2.5 * em) : [range[0]];
    return [
      svg("linearGradient", { id, x1: 0, y1: 1, x2: 0, y2: 0 }, ...stops),
      svg("rect", {
        class: "bar",
        x: x.to + 0.7 * em,
        y: y.to,
        width: 0.8 * em,
        height: Math.max(y.from - y.to, 0),
        fill: `url(#${id})`,
      }),
      ...ticks.map((value) =>
        text(x.to + 1.9 * em, scale.pixel(value) + 0.33 * em, pretty(value, 6), {
          "text-anchor": "start",
        }),
      ),
    ];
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
    let d = "";
    let [lastX, lastY] = [NaN, NaN];
    for (let k = 0; k < xs.length; k++) {
      const x = this.x.pixel(xs[k]);
      const y = this.y.pixel(ys[k]);
      // Points that are too close together to see only slow the drawing down.
      if (k + 1 < xs.length && Math.abs(x - lastX) + Math.abs(y - lastY) < 3) continue;
      if (!Number.isNaN(x + y)) d += `${Number.isNaN(lastX + lastY) ? "M" : "L"}${x} ${y}`;
      lastX = x;
      lastY = y;
    }
    return d;
  }

  /** @param {string} d @param {string} style */
  path(d, style, layer = this.marks) {
    return layer.appendChild(svg("path", { class: style, d }));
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
    this.overlay.replaceChildren();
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
