// The sweep view: a bifurcation diagram for one parameter, a heat map for two.
import { call } from "./api.js";
import { quantityNames, showValues, species } from "./controls.js";
import { byId, field, refill, short, svg } from "./dom.js";
import { showRequest, showWarnings } from "./messages.js";
import { extent, least, Plot, speciesStyle } from "./plot.js";
import { problem, state, update } from "./state.js";

/** @typedef {Record<string, number[]>} Columns */
/** @typedef {{axes: Columns, final: Columns, max: Columns, peaks: Record<string, number[][]>, bifurcations: {kind: string, value: number}[]}} Sweep */

/** @param {string} name @param {string[]} choices */
function choice(name, choices) {
  const value = state.get(`sweep.${name}`) ?? "";
  return choices.includes(value) ? value : choices[0];
}

/** An axis defaults to its slider's range. @param {string} suffix @param {string[]} names */
function readAxis(suffix, names) {
  const vary = choice(`vary${suffix}`, names);
  const { min, max } = byId(`slider-${vary}`) ?? {};
  const from = state.get(`sweep.from${suffix}`) ?? short(Number(min) || Number(max) / 20);
  const to = state.get(`sweep.to${suffix}`) ?? max;
  const pick = (/** @type {string} */ name) =>
    update({
      [`sweep.vary${suffix}`]: name,
      [`sweep.from${suffix}`]: null,
      [`sweep.to${suffix}`]: null,
    });
  const ends = Object.entries({ from, to }).map(([end, value]) =>
    field(`sweep.${end}${suffix}`, end, value, (text) =>
      update({ [`sweep.${end}${suffix}`]: text }),
    ),
  );
  return {
    vary,
    from,
    to,
    fields: [
      field(`sweep.vary${suffix}`, suffix ? "and" : "Vary", vary, pick, names),
      ...(vary ? ends : []),
    ],
  };
}

/** @param {Sweep} sweep @param {string} name @param {string} shown */
function drawDiagram(sweep, name, shown) {
  const xs = sweep.axes[name];
  const points = sweep.peaks[shown].map((peaks, k) =>
    peaks.length ? peaks : [sweep.final[shown][k]],
  );
  const plot = new Plot(
    "sweep",
    { label: name, range: [xs[0], xs[xs.length - 1]] },
    { label: `peaks of ${shown}`, range: extent(points, false, false) },
  );
  const style = `${speciesStyle(species.indexOf(shown))} dots`;
  plot.points(
    points.flatMap((peaks, k) => peaks.map(() => xs[k])),
    points.flat(),
    "h0",
    style,
  );
  for (const { kind, value } of sweep.bifurcations) {
    plot.path(`M${plot.x.pixel(value)} ${plot.y.from}V${plot.y.to}`, "separatrix");
    plot.marks.append(
      svg("text", { x: plot.x.pixel(value) + 5, y: 24 }, `${kind} ${short(value)}`),
    );
  }
  plot.legend([{ label: "local maxima in the second half of each run", style, shape: "h0" }]);
  return plot;
}

/** @param {Sweep} sweep @param {string[]} names @param {string} shown */
function drawMap(sweep, names, shown) {
  const [xs, ys] = names.map((name) => sweep.axes[name]);
  const plot = new Plot(
    "sweep",
    { label: names[0], range: [xs[0], xs[xs.length - 1]] },
    { label: names[1], range: [ys[0], ys[ys.length - 1]] },
  );
  const values = sweep.max[shown];
  const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
  const [width, height] = [
    (plot.x.to - plot.x.from) / (xs.length - 1),
    (plot.y.from - plot.y.to) / (ys.length - 1),
  ];
  const cell = `m${-width / 2} ${-height / 2}h${width}v${height}h${-width}z`;
  // Each shade is laid over the last, from its quantile up.
  for (let shade = 0; shade < 16; shade++) {
    const level = sorted[Math.floor((shade * sorted.length) / 16)];
    const places = values.map((value, k) =>
      value !== null && value >= level
        ? `M${plot.at(xs[Math.floor(k / ys.length)], ys[k % ys.length])}${cell}`
        : "",
    );
    plot.path(places.join(""), "cells").setAttribute("opacity", "0.14");
  }
  plot.legend([
    {
      label: `largest ${shown}: from ${short(sorted[0] ?? 0)} (faintest) to ${short(sorted.at(-1) ?? 0)} (strongest)`,
      style: "orbit",
    },
  ]);
  return plot;
}

/** @param {AbortSignal} signal */
export async function showSweep(signal) {
  const base = await call("trajectory", problem({ steps: 1, check: "false" }), signal);
  showValues(base);
  const first = readAxis("", quantityNames());
  const second = readAxis("2", ["", ...quantityNames().filter((name) => name !== first.vary)]);
  const shown = choice("show", species);
  refill("sweep-fields", [
    ...first.fields,
    ...second.fields,
    field("sweep.show", "Show", shown, (name) => update({ "sweep.show": name }), species),
  ]);
  const axes = second.vary ? [first, second] : [first];
  const names = axes.map((axis) => axis.vary);
  const query = problem({
    vary: names.join(),
    from: axes.map((axis) => axis.from).join(),
    to: axes.map((axis) => axis.to).join(),
    count: second.vary ? "48,48" : 400,
    peaks: String(!second.vary),
    stats: second.vary ? "max" : "final",
    discard: Math.abs(base.interval[1] - base.interval[0]) / 2,
  });
  showRequest("sweep", query);
  byId("progress").classList.add("busy");
  const sweep = await call("sweep", query, signal).finally(() =>
    byId("progress").classList.toggle("busy", signal.aborted),
  );
  showWarnings(sweep.warnings);
  const plot = second.vary ? drawMap(sweep, names, shown) : drawDiagram(sweep, first.vary, shown);
  plot.interact(
    () => {},
    (...at) => {
      const values = names.map((name, a) => {
        /** @type {number[]} */
        const axis = sweep.axes[name];
        return [name, short(axis[least(axis.map((value) => Math.abs(value - at[a])))], 8)];
      });
      update({ ...Object.fromEntries(values), "ui.view": null });
    },
  );
}
