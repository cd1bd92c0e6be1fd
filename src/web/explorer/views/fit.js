// The fit view: the model's best values for a table, with what is left over.

import { byId } from "../../common/dom.js";
import {
  bounds,
  ends,
  extent,
  nearest,
  pretty,
  prettyWithin,
  short,
} from "../../common/numbers.js";
import { Plot, SHAPES } from "../../plot/plot.js";
import { Rejection, rejectionOf } from "../api.js";
import { columnQuery, showColumns } from "../controls/columns.js";
import { estimateQuery, showEstimates } from "../controls/estimates.js";
import { showFields } from "../controls/fields.js";
import { adoptCounts, currentTable } from "../controls/table.js";
import { givenOptions, SOLVER } from "../link.js";
import { problem } from "../model.js";
import { clearReport, showByline, showHeadline, showWarnings } from "../report.js";
import { offer, tableOf } from "../share.js";
import { changed, choiceOf, isOn, state, update } from "../state.js";
import { curvesOf, speciesKeys } from "./time-plot.js";

/** @typedef {import("../api.js").Rows} Rows */
/** @typedef {import("../api.js").Values} Values */
/** @typedef {Rows & {name?: string, data: Rows, initial: Values, standard_errors: Values, trajectory: string}} Group */

/** @type {Record<string, {warp: (count: number) => number, label: string}>} */
const LOSSES = {
  log: { warp: Math.log, label: "log ratio" },
  sqrt: { warp: Math.sqrt, label: "root difference" },
  linear: { warp: (count) => count, label: "difference" },
};

const curves = new Plot("fit", "fit-figures", "Counts and fit");
const leftovers = new Plot("residual", "fit-figures", "Residuals");

const lossOf = () => LOSSES[state.get("fit.loss")?.toLowerCase() ?? "log"];

/** The fitted run at the table's own times, which the reply's even rows only pass near. @param {import("../main.js").Ask} ask @param {Group} group @returns {Promise<Rows>} */
async function fittedAtCounts(ask, { trajectory, data }) {
  const times = [...new Set(data.t)].sort((a, b) => a - b);
  const query = changed(new URL(trajectory, location.href).searchParams, {
    steps: null,
    check: "false",
    times: times.join(),
  });
  /** @type {Rows} */
  const { series } = await ask("trajectory:fitted", query);
  const rows = new Map(times.map((t, row) => [t, row]));
  const columns = Object.keys(data.series).map((name) => [
    name,
    data.t.map((t) => series[name][rows.get(t) ?? 0] ?? null),
  ]);
  return { t: data.t, series: Object.fromEntries(columns) };
}

/** Counts less the fit, as the loss compares them. @param {Rows} data @param {Rows} fitted @returns {Rows} */
function residualsOf(data, fitted) {
  const { warp } = lossOf();
  const columns = Object.entries(data.series).map(([name, counts]) => [
    name,
    counts.map((count, k) => {
      const residual = warp(count ?? NaN) - warp(fitted.series[name][k] ?? NaN);
      return Number.isFinite(residual) ? residual : null;
    }),
  ]);
  return { t: data.t, series: Object.fromEntries(columns) };
}

/** @param {Group} group @param {Rows} fitted @param {Rows} residuals */
function draw(group, fitted, residuals) {
  const { t, data } = group;
  const time = { label: "time", range: ends(t) };
  const log = isOn("ui.log");
  curves.legend([...speciesKeys(), { label: "counted", style: "open", shape: SHAPES.bead }]);
  curves.show(() => {
    curves.frame(time, {
      label: "population",
      log,
      range: extent(
        [group, data].flatMap(curvesOf).map(({ values }) => values),
        log,
      ),
    });
    for (const { values, style } of curvesOf(group)) curves.line(t, values, `${style} curve`);
    for (const { values, style } of curvesOf(data))
      curves.points(data.t, values, SHAPES.bead, `${style} open counted`);
  });
  const most =
    1.15 *
      Math.max(
        ...bounds([[0], ...curvesOf(residuals).map(({ values }) => values)]).map(Math.abs),
      ) || 1;
  leftovers.show(() => {
    leftovers.frame(time, { label: lossOf().label, range: [-most, most] });
    leftovers.line(time.range, [0, 0], "axis");
    for (const { values, style } of curvesOf(residuals))
      leftovers.points(data.t, values, SHAPES.bead, `${style} filled`);
  });
  for (const plot of [curves, leftovers])
    plot.actions.hover = (at, y) => {
      const row = nearest(data.t, at);
      plot.rule(data.t[row], "cursor", plot.overlay);
      const lines = curvesOf(data).map(({ name, values }) =>
        plot === curves
          ? `${name} ${pretty(values[row])}, fitted ${pretty(fitted.series[name][row])}`
          : `${name} ${pretty(residuals.series[name][row], 3)}`,
      );
      plot.tell([data.t[row], y], [`t = ${prettyWithin(data.t[row], time.range)}`, ...lines]);
    };
}

/** @param {Values} values @param {Group} group */
function adopt(values, { t, data }) {
  adoptCounts(data);
  const rounded = Object.entries(values).map(([name, value]) => [name, short(value, 6)]);
  const [t0, t1] = ends(t);
  const cleared = [...SOLVER, ...givenOptions(), "orbits", "ui.window", "ui.view", "ui.lesson"].map(
    (name) => [name, null],
  );
  update({ ...Object.fromEntries([...rounded, ...cleared]), t0, t1, "ui.counts": 1 });
}

/** A slider left somewhere can spoil a fit, so it is also tried without them. @param {import("../main.js").Ask} ask @param {Blob | string} table */
async function bestFit(ask, table) {
  const [guessed, plain] = [true, false].map((guessing) =>
    problem({ t0: null, t1: null, ...estimateQuery(guessing), ...columnQuery() }),
  );
  const [fit, other] = await Promise.all([
    ask("fit", guessed, table).catch((error) => {
      if (error instanceof Rejection) showColumns(error.problem);
      throw error;
    }),
    String(plain) === String(guessed)
      ? null
      : ask("fit:plain", plain, table).catch((error) => rejectionOf(error) && null),
  ]);
  return other && other.rss < 0.999 * fit.rss
    ? {
        fit: other,
        query: plain,
        note: " This fit is better without the sliders’ guesses, so they were left out.",
      }
    : { fit, query: guessed, note: "" };
}

/** @param {string[]} groups */
const showTools = (groups) =>
  showFields("fit-fields", [
    ...(groups.length
      ? [{ name: "fit.replicate", label: "Replicate", usual: groups[0], choices: groups }]
      : []),
    { name: "ui.log", label: "Log scale", usual: false },
  ]);

/** @type {import("../main.js").View} */
export const fitView = {
  activity: "Fitting",
  unused: () => ["t0", "t1", ...SOLVER],
  async show(ask, drawn) {
    byId("adopt").disabled = true;
    showEstimates(null);
    const table = await currentTable(ask);
    byId("view-fit").classList.toggle("empty", !table);
    if (!table) {
      showColumns({});
      clearReport("Which values fit your counts best?");
      return drawn();
    }
    const { fit, query, note } = await bestFit(ask, table);
    /** @type {Group[]} */
    const groups = fit.groups ?? [];
    const names = groups.map(({ name }) => String(name));
    /** @type {Group} */
    const group = groups[names.indexOf(choiceOf("fit.replicate", names))] ?? fit;
    const fitted = await fittedAtCounts(ask, group);
    const residuals = residualsOf(group.data, fitted);
    const starts = Object.entries(group.initial).map(([name, value]) => [`${name}0`, value]);
    const values = { ...fit.parameters, ...Object.fromEntries(starts) };
    showColumns(fit);
    showTools(names);
    showEstimates({ values, errors: { ...fit.standard_errors, ...group.standard_errors } });
    draw(group, fitted, residuals);
    const explained = fit.r_squared > 0 ? `${Math.floor(1000 * fit.r_squared) / 10}%` : "none";
    showHeadline(`The fit explains ${explained} of the variance.`);
    showByline(
      `AIC ${pretty(fit.aic, 5)}, from ${fit.rows_used} rows with a sum of squares of ${pretty(fit.rss)}. A lower AIC is better, but only among fits of the same table under the same loss (“Compare”).${note}`,
    );
    showWarnings(fit.warnings);
    /** @type {[string, number[]][]} */
    const columns = curvesOf(group.data).flatMap(({ name, values }) => [
      [name, values],
      [`${name}_fit`, fitted.series[name]],
      [`${name}_residual`, residuals.series[name]],
    ]);
    offer({ route: "fit", query, table: () => tableOf([["t", group.data.t], ...columns]) });
    byId("adopt").onclick = () => adopt(values, group);
    drawn();
  },
};
