// A play button and a time slider, which step through the rows of a run or the frames of a movie.
import { byId, html, icon, setText } from "../../common/dom.js";
import { ends, prettyWithin } from "../../common/numbers.js";
import { fillTrack } from "./sliders.js";

/** @type {Player[]} */
const players = [];

export function pausePlayers() {
  for (const player of players) player.pause();
}

export class Player {
  /** @type {number[]} */
  times = [];
  /** How far through it is, from 0 to 1. */
  share = 1;
  frame = 0;
  /** @type {(row: number) => void} */
  onRow = () => {};

  /** @param {string} name it fills `${name}-player` @param {number} seconds from beginning to end */
  constructor(name, seconds) {
    this.seconds = seconds;
    this.button = html("button", {
      id: `${name}-play`,
      type: "button",
      className: "primary play of-result",
    });
    this.range = html("input", {
      id: `${name}-time`,
      type: "range",
      className: "of-result",
      min: "0",
      max: "1",
      value: "1",
      ariaLabel: "Time",
    });
    this.clock = html("span", { id: `${name}-clock`, className: "clock" });
    byId(`${name}-player`).append(this.button, this.range, this.clock);
    this.button.onclick = () => (this.frame ? this.pause() : this.play());
    this.range.oninput = () => {
      this.pause();
      this.seek(Number(this.range.value) / Number(this.range.max));
    };
    fillTrack(this.range);
    this.pause();
    players.push(this);
  }

  get row() {
    return Math.round(this.share * (this.times.length - 1));
  }

  /** It keeps its place, and goes on playing, through a change of values. @param {number[]} times @param {(row: number) => void} onRow */
  load(times, onRow) {
    this.times = times;
    this.onRow = onRow;
    this.range.max = String(Math.max(times.length - 1, 1));
    this.seek(this.share);
  }

  /** @param {number} share */
  seek(share) {
    this.share = share;
    if (!this.times.length) return;
    this.range.value = String(this.row);
    fillTrack(this.range);
    this.range.ariaValueText = `t = ${prettyWithin(this.times[this.row], ends(this.times))}`;
    setText(this.clock, this.range.ariaValueText);
    this.onRow(this.row);
  }

  play() {
    if (this.share >= 1) this.share = 0;
    let last = performance.now();
    const step = () => {
      const now = performance.now();
      this.seek(Math.min(1, this.share + Math.min(now - last, 200) / (1000 * this.seconds)));
      last = now;
      if (this.share < 1) this.frame = requestAnimationFrame(step);
      else this.pause();
    };
    this.frame = requestAnimationFrame(step);
    this.button.replaceChildren(icon("pause"), "Pause");
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    this.button.replaceChildren(icon("play"), "Play");
  }
}
