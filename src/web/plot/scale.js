// From values to pixels and back, and the values worth a tick.
import { clamp } from "../common/numbers.js";

/** @typedef {{label: string, range: number[], log?: boolean, format?: (value: number) => string}} Axis */

export class Scale {
  /** @param {Axis} axis @param {number} from @param {number} to pixels */
  constructor(axis, from, to) {
    this.log = axis.log;
    this.range = axis.range;
    this.low = this.warp(axis.range[0]);
    this.length = this.warp(axis.range[1]) - this.low || 1;
    this.from = from;
    this.to = to;
  }

  /** @param {number} value */
  warp(value) {
    return this.log ? Math.log10(value) : value;
  }

  /** NaN for what has no place. @param {number | null} value */
  pixel(value) {
    if (value === null) return NaN;
    const share = clamp((this.warp(value) - this.low) / this.length, -200, 200);
    return Math.round(10 * (this.from + share * (this.to - this.from))) / 10;
  }

  /** @param {number} pixel */
  value(pixel) {
    const warped = this.low + ((pixel - this.from) / (this.to - this.from)) * this.length;
    return this.log ? 10 ** warped : warped;
  }

  /** @param {number} pixel */
  holds(pixel) {
    return (pixel - this.from) * (pixel - this.to) <= 0;
  }

  /** @param {number} spacing in pixels, at least */
  ticks(spacing) {
    const rough = Math.abs((this.length * spacing) / (this.to - this.from));
    const low = Math.min(this.low, this.low + this.length);
    if (this.log && rough < 0.4) {
      const decades = Array.from(
        { length: Math.ceil(Math.abs(this.length)) + 1 },
        (_, k) => Math.floor(low) + k,
      );
      return decades
        .flatMap((decade) => [1, 2, 5].map((digit) => digit * 10 ** decade))
        .filter((value) => this.holds(this.pixel(value)));
    }
    const wanted = this.log ? Math.max(rough, 1) : rough;
    const power = 10 ** Math.floor(Math.log10(wanted));
    const step = power * ([1, 2, 5].find((factor) => factor * power >= wanted) ?? 10);
    const first = Math.ceil(low / step - 1e-9);
    const count = Math.floor((low + Math.abs(this.length)) / step + 1e-9) - first + 1;
    return Array.from({ length: Math.min(count, 40) }, (_, k) =>
      this.log ? 10 ** ((first + k) * step) : (first + k) * step,
    );
  }
}
