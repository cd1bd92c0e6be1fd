// A run against time.

import { extent, nearest, pretty, prettyWithin } from "../../common/numbers.js";
import { speciesStyle } from "../../plot/colors.js";
import { isShown, Plot, SHAPES } from "../../plot/plot.js";
import { adoptedCounts } from "../controls/table.js";
import { species } from "../model.js";
import { hasGenerations } from "../reading.js";
import { isOn } from "../state.js";

/** @typedef {import("./trajectory.js").Scene} Scene */

const plot = new Plot("time", "run-figures", "Over time");

/** The shown species and outputs among the rows, each with its style. @param {import("../api.js").Rows | null | undefined} rows */
export const curvesOf = (rows) =>
  Object.entries({ ...rows?.series, ...rows?.outputs })
    .map(([name, values], i) => ({
      name,
      values,
      style: speciesStyle(species.includes(name) ? species.indexOf(name) : i),
    }))
    .filter(({ name }) => isShown(name));

/** A key for each species, which hides it. @returns {import("../../plot/plot.js").Key[]} */
export const speciesKeys = () =>
  species.map((name, i) => ({ label: name, series: name, style: speciesStyle(i) }));

/** @param {Scene} scene */
function rangeOf({ run, accurate, kept }) {
  const log = isOn("ui.log");
  /** @param {(import("../api.js").Rows | null)[]} runs */
  const values = (...runs) => runs.flatMap(curvesOf).map((curve) => curve.values);
  const range = extent(values(accurate ?? run, kept, adoptedCounts()), log);
  if (!accurate) return range;
  // Room to see the method stray, but not so much that the true curve is lost.
  const wider = extent(values(run), log);
  return [
    log ? range[0] : Math.max(Math.min(range[0], wider[0]), range[0] - range[1] / 2),
    Math.max(range[1], Math.min(wider[1], 3 * range[1])),
  ];
}

/** @param {Scene} scene */
export function drawTime(scene) {
  const { run, accurate, kept } = scene;
  const counts = adoptedCounts();
  plot.legend([
    ...speciesKeys(),
    ...Object.keys(run.outputs ?? {}).map((name, k) => ({
      label: name,
      series: name,
      style: speciesStyle(species.length + k),
    })),
    ...(accurate ? [{ label: "accurate", style: "faint" }] : []),
    ...(kept ? [{ label: scene.keptLabel, style: "kept" }] : []),
    ...(counts ? [{ label: "counted", style: "open", shape: SHAPES.bead }] : []),
  ]);
  plot.show(() => {
    plot.frame(
      { label: "time", range: run.interval },
      { label: run.outputs ? "value" : "population", range: rangeOf(scene), log: isOn("ui.log") },
    );
    for (const [rows, more] of /** @type {const} */ ([
      [accurate, "faint"],
      [kept, "kept"],
      [run, "curve"],
    ]))
      for (const { values, style } of curvesOf(rows))
        if (hasGenerations() && rows === run) plot.generations(run.t, values, style);
        else plot.line(rows?.t ?? [], values, `${style} ${more}`);
    for (const { values, style } of curvesOf(counts))
      plot.points(counts?.t ?? [], values, SHAPES.bead, `${style} open counted`);
  });
  plot.actions = {
    hover(t, y) {
      const row = nearest(run.t, t);
      scene.mark(row);
      const lines = curvesOf(run).map(({ name, values }) => `${name} ${pretty(values[row])}`);
      plot.tell([run.t[row], y], [`t = ${prettyWithin(run.t[row], run.interval)}`, ...lines]);
    },
    leave: () => scene.mark(),
  };
}

/** @param {Scene} scene @param {number | undefined} row @param {boolean} playing fades what is still to come */
export function markTime({ run }, row, playing) {
  const { overlay, x, y } = plot;
  overlay.clear();
  if (row === undefined) return;
  if (playing)
    plot.path(
      `M${x.pixel(run.t[row])} ${y.from - 1}H${x.to + 2}V0H${x.pixel(run.t[row])}z`,
      "future",
      overlay,
    );
  plot.rule(run.t[row], "cursor", overlay);
  for (const { values, style } of curvesOf(run))
    if (values[row] !== null)
      plot.points([run.t[row]], [values[row]], SHAPES.circle, `${style} filled`, overlay);
}
