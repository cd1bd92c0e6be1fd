// What the mouse, fingers and keys do on a plot. All actions get values, not pixels.
import { clamp } from "../common/numbers.js";
import { endGesture } from "../explorer/state.js";

/** @typedef {import("./plot.js").Plot} Plot */
/** A point that can be dragged. @typedef {{x: number, y: number, move: (x: number, y: number) => void, remove?: () => void}} Handle */
/**
 * @typedef {object} Actions
 * @property {(x: number, y: number) => void} [hover]
 * @property {() => void} [leave]
 * @property {(x: number, y: number) => void} [pick] a click, or Enter
 * @property {Handle[]} [handles]
 * @property {(sides: number[]) => void} [reframe] pans or zooms to xmin, xmax, ymin, ymax
 */

/** Pixels that a press may stray and still be a click. */
const SLACK = 5;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** Takes what is at the pixel `from` to the pixel `to`, magnified about it. @param {Plot} plot @param {number[]} from @param {number[]} to */
export function zoom(plot, factor = 1, from = middle(plot), to = from) {
  plot.actions.reframe?.(
    [plot.x, plot.y].flatMap((scale, k) =>
      [scale.from, scale.to].map((side) => scale.value(from[k] + (side - to[k]) / factor)),
    ),
  );
}

/** @param {Plot} plot */
const middle = ({ x, y }) => [(x.from + x.to) / 2, (y.from + y.to) / 2];
/** @param {number[]} a @param {number[]} b */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
/** @param {Plot} plot @param {number[]} pixel */
const inside = ({ x, y }, pixel) => [clamp(pixel[0], x.from, x.to), clamp(pixel[1], y.to, y.from)];
/** @param {Plot} plot @param {number[]} pixel @returns {[number, number]} */
function valuesAt(plot, pixel) {
  const [x, y] = inside(plot, pixel);
  return [plot.x.value(x), plot.y.value(y)];
}
/** @param {Plot} plot @param {number[]} pixel */
const handleAt = (plot, pixel, reach = plot.em) =>
  plot.actions.handles?.findLast(
    ({ x, y }) => distance([plot.x.pixel(x), plot.y.pixel(y)], pixel) < reach,
  );

/** @param {Plot} plot @param {number[]} pixel */
function hover(plot, pixel) {
  plot.unpoint();
  plot.actions.hover?.(...valuesAt(plot, pixel));
}

/** @param {Plot} plot */
function leave(plot) {
  plot.unpoint();
  plot.actions.leave?.();
}

/** @param {Plot} plot */
function listenToPointers(plot) {
  const { host } = plot;
  /** @type {Map<number, number[]>} */
  const pressed = new Map();
  /** @type {Handle | undefined} */
  let held;
  let moved = false;
  let wheelTimer = 0;
  /** @param {MouseEvent} event */
  const pixelOf = (event) => {
    const box = host.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  host.onpointerdown = (event) => {
    if (event.button) return;
    const pixel = pixelOf(event);
    pressed.set(event.pointerId, pixel);
    moved = pressed.size > 1;
    held = moved ? undefined : handleAt(plot, pixel, event.pointerType === "touch" ? 24 : plot.em);
    host.setPointerCapture(event.pointerId);
    hover(plot, pixel);
  };
  host.onpointermove = (event) => {
    const [pixel, last] = [pixelOf(event), pressed.get(event.pointerId)];
    if (last && !moved && distance(pixel, last) < SLACK) return;
    if (last) {
      moved = true;
      pressed.set(event.pointerId, pixel);
    } else host.classList.toggle("grabbing", Boolean(handleAt(plot, pixel)));
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    if (!last || !plot.actions.reframe) hover(plot, pixel);
    else if (held) held.move(...valuesAt(plot, pixel));
    else if (!other) zoom(plot, 1, last, pixel);
    else {
      const [from, to] = [last, pixel].map((own) => own.map((part, k) => (part + other[k]) / 2));
      zoom(plot, distance(pixel, other) / distance(last, other), from, to);
    }
  };
  host.onpointerup = host.onpointercancel = (event) => {
    if (!pressed.delete(event.pointerId)) return;
    if (moved) endGesture();
    else if (event.type === "pointerup" && !held)
      plot.actions.pick?.(...valuesAt(plot, pixelOf(event)));
  };
  host.ondblclick = (event) => handleAt(plot, pixelOf(event))?.remove?.();
  // A finger's readout stays when it lifts, since the finger hid the place.
  host.onpointerleave = (event) => event.pointerType === "touch" || leave(plot);
  host.addEventListener(
    "wheel",
    (event) => {
      if (!plot.actions.reframe) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
      zoom(plot, Math.exp(-clamp(pixels, -300, 300) / 500), inside(plot, pixelOf(event)));
      clearTimeout(wheelTimer);
      wheelTimer = setTimeout(endGesture, 400);
    },
    { passive: false },
  );
}

/** The arrows move a cursor, and with Shift they pan. @param {Plot} plot */
function listenToKeys(plot) {
  /** @type {number[] | undefined} */
  let cursor;
  plot.host.onblur = () => leave(plot);
  plot.host.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const here = cursor ?? middle(plot);
    const step = ARROWS[event.key];
    if (step && event.shiftKey)
      zoom(
        plot,
        1,
        here,
        here.map((part, k) => part - 40 * step[k]),
      );
    else if (step) {
      cursor = inside(
        plot,
        here.map((part, k) => part + 8 * step[k]),
      );
      hover(plot, cursor);
      plot.path(`M${cursor[0] - 8} ${cursor[1]}h16m-8-8v16`, "thin", plot.overlay);
    } else if (event.key === "Enter") plot.actions.pick?.(...valuesAt(plot, here));
    else if (event.key === "Delete") handleAt(plot, here)?.remove?.();
    else if (/^[-+=]$/.test(event.key)) zoom(plot, event.key === "-" ? 1 / 1.5 : 1.5, here);
    else return;
    event.preventDefault();
  };
  plot.host.onkeyup = endGesture;
}

/** @param {Plot} plot */
export function listen(plot) {
  listenToPointers(plot);
  listenToKeys(plot);
}
