// Axes and marks in SVG, which stays sharp on any screen. Styles are classes in style.css.
import { byId, html, short, svg } from "./dom.js";

/** @typedef {{label: string, range: number[], log?: boolean}} Axis */
/** @typedef {{label: string, style: string, shape?: string}} Key */

export const SHAPES = {
  circle: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
  square: "m-4-4h8v8h-8z",
  diamond: "m0-6l6 6-6 6-6-6z",
  cross: "m-5-5l10 10m0-10l-10 10",
};

/** @param {number} index */
export const speciesStyle = (index) => `s${index % 4}`;

/** The range of the values, with a margin; from 0 if `zero`. @param {number[][]} lists */
export function extent(lists, log = false, zero = true) {
  let [low, high] = zero && !log ? [0, 0] : [Infinity, -Infinity];
  for (const value of lists.flat()) {
    if (value === null || (log && value <= 0)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  if (low > high) return [0.1, 1];
  if (log) return [Math.max(low / 2, 5e-324), Math.min(high * 2, 1e308)];
  const margin = (high / 2 - low / 2) / 8 || Math.abs(high) / 10 || 1;
  return [low === 0 ? 0 : low - margin, Math.min(high + margin, 1e308)];
}

class Scale {
  /** @param {Axis} axis @param {number} from @param {number} to pixels */
  constructor(axis, from, to) {
    this.log = axis.log;
    this.low = this.warp(axis.range[0]);
    this.length = this.warp(axis.range[1]) - this.low || 1;
    this.from = from;
    this.to = to;
  }

  /** @param {number} value */
  warp(value) {
    return this.log ? Math.log10(value) : value;
  }

  /** @param {number} value */
  pixel(value) {
    const share = Math.max(-50, Math.min(50, (this.warp(value) - this.low) / this.length));
    return Math.round(10 * (this.from + share * (this.to - this.from))) / 10;
  }

  /** @param {number} pixel */
  value(pixel) {
    const warped = this.low + ((pixel - this.from) / (this.to - this.from)) * this.length;
    return this.log ? 10 ** warped : warped;
  }

  /** @param {number} spacing in pixels, at least */
  ticks(spacing) {
    const rough = Math.max(
      Math.abs((this.length * spacing) / (this.to - this.from)),
      this.log ? 1 : 0,
    );
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
    const low = Math.min(this.low, this.low + this.length);
    const first = Math.ceil(low / step - 1e-9);
    const count = Math.floor((low + Math.abs(this.length)) / step + 1e-9) - first + 1;
    return Array.from({ length: Math.min(count, 40) }, (_, k) =>
      this.log ? 10 ** ((first + k) * step) : (first + k) * step,
    );
  }
}

export class Plot {
  /** @param {string} name its elements are `${name}-plot` and `${name}-legend` @param {Axis} x @param {Axis} y */
  constructor(name, x, y) {
    this.name = name;
    this.host = byId(`${name}-plot`);
    const { clientWidth: width, clientHeight: height } = this.host;
    const [left, right, top, bottom] = [72, width - 22, 10, height - 46];
    this.x = new Scale(x, left, right);
    this.y = new Scale(y, bottom, top);
    const [w, h] = [Math.max(right - left + 14, 1), Math.max(bottom - top + 14, 1)];
    this.marks = svg("svg", {
      x: left - 7,
      y: top - 7,
      width: w,
      height: h,
      viewBox: `${left - 7} ${top - 7} ${w} ${h}`,
    });
    this.cursor = svg("path", { class: "cursor open" });
    /** @type {(x: number, y: number, text: string, more?: Record<string, string>) => Element} */
    const text = (x, y, content, more) =>
      svg("text", { x, y, "text-anchor": "middle", ...more }, content);
    const [across, up] = [this.x.ticks(60), this.y.ticks(40)];
    const grid = [
      ...across.map((v) => `M${this.x.pixel(v)} ${top}V${bottom}`),
      ...up.map((v) => `M${left} ${this.y.pixel(v)}H${right}`),
    ];
    this.host.replaceChildren(
      svg(
        "svg",
        { role: "img", "aria-label": `${y.label} against ${x.label}` },
        svg("path", { class: "grid", d: grid.join("") }),
        ...across.map((v) => text(this.x.pixel(v), bottom + 20, short(v, 8))),
        ...up.map((v) =>
          text(left - 9, this.y.pixel(v) + 4, short(v, 8), { "text-anchor": "end" }),
        ),
        text((left + right) / 2, height - 6, x.label, { class: "label" }),
        text(-(top + bottom) / 2, 13, y.label, { class: "label", transform: "rotate(-90)" }),
        this.marks,
        this.cursor,
      ),
    );
  }

  /** @param {number} x @param {number} y */
  at(x, y) {
    const place = `${this.x.pixel(x)} ${this.y.pixel(y)}`;
    return x === null || y === null || place.includes("NaN") ? "" : place;
  }

  /** @param {string} d @param {string} style */
  path(d, style) {
    return this.marks.appendChild(svg("path", { class: style, d }));
  }

  /** @param {number[]} xs @param {number[]} ys @param {string} style */
  line(xs, ys, style) {
    let d = "";
    let command = "M";
    let last = [NaN, NaN];
    for (let k = 0; k < xs.length; k++) {
      // Points that are too close together to see only slow the drawing down.
      const here = [this.x.pixel(xs[k]), this.y.pixel(ys[k])];
      if (k + 1 < xs.length && Math.abs(here[0] - last[0]) + Math.abs(here[1] - last[1]) < 3)
        continue;
      last = here;
      const place = this.at(xs[k], ys[k]);
      if (place) d += command + place;
      command = place ? "L" : "M";
    }
    this.path(d, style);
  }

  /** @param {number[]} xs @param {number[]} ys @param {string} shape @param {string} style */
  points(xs, ys, shape, style) {
    const places = new Set(xs.map((x, k) => this.at(x, ys[k])));
    this.path([...places].map((place) => place && `M${place}${shape}`).join(""), style);
  }

  /** @param {Key[]} keys */
  legend(keys) {
    /** @param {Key} key */
    const swatch = ({ style, shape }) =>
      svg("svg", {}, svg("path", { class: style, d: shape ? `M13 7${shape}` : "M0 7h26" }));
    byId(`${this.name}-legend`).replaceChildren(
      ...keys.map((key) => html("span", {}, key.style && swatch(key), key.label)),
    );
  }

  /**
   * Reports where the pointer, or a cursor moved by the arrow keys, is; and a click or Enter there.
   * @param {(x: number, y: number) => void} onMove
   * @param {(x: number, y: number) => void} [onPick]
   */
  interact(onMove, onPick) {
    const { host, x, y } = this;
    let [px, py] = [(x.from + x.to) / 2, (y.from + y.to) / 2];
    /** @param {number} newX @param {number} newY @param {typeof onPick} callback */
    const move = (newX, newY, callback) => {
      px = Math.max(x.from, Math.min(x.to, newX));
      py = Math.max(y.to, Math.min(y.from, newY));
      this.cursor.setAttribute("d", `M${px} ${y.from}V${y.to}M${x.from} ${py}H${x.to}`);
      callback?.(x.value(px), y.value(py));
    };
    /** @type {(callback: typeof onPick) => (event: MouseEvent) => void} */
    const pointer = (callback) => (event) => {
      const box = host.getBoundingClientRect();
      move(event.clientX - box.left, event.clientY - box.top, callback);
    };
    host.tabIndex = 0;
    host.onpointermove = pointer(onMove);
    host.onclick = pointer(onPick);
    host.onkeydown = (event) => {
      const step = {
        ArrowLeft: [-8, 0],
        ArrowRight: [8, 0],
        ArrowUp: [0, -8],
        ArrowDown: [0, 8],
        Enter: [0, 0],
      }[event.key];
      if (!step) return;
      event.preventDefault();
      move(px + step[0], py + step[1], event.key === "Enter" ? onPick : onMove);
    };
  }
}

/** The index of the least cost. @param {number[]} costs */
export const least = (costs) => costs.reduce((best, cost, k) => (cost < costs[best] ? k : best), 0);
