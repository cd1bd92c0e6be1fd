// The chance view: many runs with whole animals, and how often a species dies out.

import { byId } from "../../common/dom.js";
import {
  bounds,
  ends,
  extent,
  nearest,
  numberOf,
  pretty,
  prettyWithin,
} from "../../common/numbers.js";
import { Plot, SHAPES } from "../../plot/plot.js";
import { rejectionOf } from "../api.js";
import { currentModel } from "../catalogue.js";
import { showFields } from "../controls/fields.js";
import { SOLVER } from "../link.js";
import { problem, quantities, species } from "../model.js";
import { reading } from "../reading.js";
import { showByline, showFacts, showHeadline, showWarnings, warningsOf } from "../report.js";
import { offer, tableOf } from "../share.js";
import { isOn, state, update } from "../state.js";
import { curvesOf, speciesKeys } from "./time-plot.js";

/** @typedef {import("../api.js").Columns} Columns */
/**
 * @typedef {object} Ensemble
 * @property {number[]} t
 * @property {number} runs
 * @property {Columns} extinct
 * @property {Record<string, Columns>} quantiles
 * @property {Columns[]} paths
 * @property {{change: import("../api.js").Values, rate: string}[]} reactions
 * @property {import("../api.js").Warning[]} warnings
 */

const ROWS = 400;
/** Standard errors to each side of a 95% interval. */
const Z = 1.96;

const spread = new Plot("chance", "chance-figures", "Runs");
const risk = new Plot("risk", "chance-figures", "Risk of extinction");

/** @param {number} share */
const percent = (share) => `${pretty(100 * share, share < 0.1 ? 2 : 3)}%`;

/**
 * The default number of animals in a unit of population. It is 1 for reactions, for typed whole numbers,
 * and if a start's range reaches 15. Otherwise it is the power of ten that makes that range about 1,000.
 */
function usualSize() {
  const starts = quantities.filter((own) => own.species);
  const reacts = reading.statements.some(({ kind }) => kind === "reaction");
  if (reacts || (currentModel()?.example && starts.every(({ base }) => Number.isInteger(base))))
    return 1;
  const largest = Math.max(...starts.map((own) => own.range[1]));
  return largest >= 15 || !(largest > 0) ? 1 : 10 ** Math.round(Math.log10(1000 / largest));
}

/** The ends of Wilson's 95% interval, which holds for few extinctions too. @param {Ensemble} ensemble @param {string} name */
const riskInterval = ({ extinct, runs }, name) =>
  [-Z, Z].map((z) =>
    extinct[name].map((p) => {
      const reach = z * Math.sqrt((p * (1 - p)) / runs + (z * z) / (4 * runs * runs));
      return p === Number(z > 0) ? p : (p + (z * z) / (2 * runs) + reach) / (1 + (z * z) / runs);
    }),
  );

/** @param {Ensemble} ensemble @param {import("../api.js").Run | null} smooth */
function drawSpread({ t, quantiles, paths }, smooth) {
  const log = isOn("ui.log");
  /** @param {Columns} series */
  const curves = (series) => curvesOf({ t, series });
  /** @param {Columns[]} sets */
  const values = (...sets) => sets.flatMap(curves).map((curve) => curve.values);
  const range = extent(
    values(quantiles["0.05"], quantiles["0.95"], ...paths, smooth?.series ?? {}),
    log,
  );
  // Prey that outlive their predators explode, and would flatten all the rest.
  const typical = bounds(values(smooth?.series ?? quantiles["0.5"]))[1];
  if (typical > 0) range[1] = Math.min(range[1], (log ? 100 : 4) * typical);
  spread.legend([
    ...speciesKeys(),
    { label: "50% and 90% of runs", style: "band", shape: SHAPES.block },
    ...(smooth ? [{ label: "without chance", style: "kept" }] : []),
  ]);
  spread.show(() => {
    spread.frame({ label: "time", range: ends(t) }, { label: "population", range, log });
    // A band goes on past the frame where its edge has no number.
    for (const [low, high] of [
      ["0.05", "0.95"],
      ["0.25", "0.75"],
    ])
      for (const { name, values, style } of curves(quantiles[low]))
        spread.band(
          t,
          values.map((x) => x ?? Infinity),
          quantiles[high][name].map((x) => x ?? Infinity),
          style,
        );
    for (const { values, style } of curvesOf(smooth))
      spread.line(smooth?.t ?? [], values, `${style} kept`);
    paths.forEach((path, k) => {
      for (const { values, style } of curves(path)) {
        spread.line(t, values, `${style} path ${k ? "second" : "fine"}`);
        const end = values.findLastIndex((x) => x !== 0) + 1;
        if (end > 0 && end < t.length)
          spread.points([t[end]], [log ? range[0] : 0], SHAPES.cross, `${style} open`);
      }
    });
  });
  spread.actions.hover = (at, y) => {
    const row = nearest(t, at);
    spread.rule(t[row], "cursor", spread.overlay);
    const lines = curves(quantiles["0.5"]).map(({ name, values }) => {
      const [low, high] = ["0.05", "0.95"].map((level) => pretty(quantiles[level][name][row], 3));
      return `${name} ${pretty(values[row], 3)} (${low} to ${high})`;
    });
    spread.tell(
      [t[row], y],
      [`t = ${prettyWithin(t[row], ends(t))}: median (90% of runs)`, ...lines],
    );
  };
}

/** @param {Ensemble} ensemble */
function drawRisk(ensemble) {
  const { t, extinct } = ensemble;
  const curves = curvesOf({ t, series: extinct });
  const top = Math.min(
    1,
    Math.max(0.1, extent(curves.map(({ name }) => riskInterval(ensemble, name)[1]))[1]),
  );
  risk.legend([{ label: "95% interval", style: "band", shape: SHAPES.block }]);
  risk.show(() => {
    risk.frame(
      { label: "time", range: ends(t) },
      { label: "runs with none left", range: [0, top], format: percent },
    );
    for (const { name, values, style } of curves) {
      const [low, high] = riskInterval(ensemble, name);
      risk.band(t, low, high, style);
      risk.line(t, values, `${style} curve`);
    }
  });
  risk.actions.hover = (at, y) => {
    const row = nearest(t, at);
    risk.rule(t[row], "cursor", risk.overlay);
    risk.tell(
      [t[row], y],
      [
        `t = ${prettyWithin(t[row], ends(t))}`,
        ...curves.map(({ name, values }) => `${name} ${percent(values[row])}`),
      ],
    );
  };
}

/** @param {Ensemble} ensemble @param {number} size animals a unit */
function report(ensemble, size) {
  const { t, runs, extinct, reactions } = ensemble;
  const last = t.length - 1;
  const name = species.reduce((worst, own) =>
    extinct[own][last] > extinct[worst][last] ? own : worst,
  );
  const [low, high] = riskInterval(ensemble, name).map((end) => `${pretty(100 * end[last], 2)}%`);
  const end = `t = ${pretty(t[last], 8)}`;
  const share = extinct[name][last];
  showHeadline(
    share
      ? `By ${end}, ${percent(share)} of the runs have no ${name} left.`
      : `By ${end}, no run has lost a species.`,
  );
  const unit = size === 1 ? "" : ` with ${pretty(size, 8)} animals to each unit of population`;
  showByline(
    `From ${runs} runs${unit}, so the true risk is likely to be between ${low} and ${high}. Lines are single runs, and a cross marks an extinction.`,
  );
  const events = reactions.map(({ change, rate }) => ({
    title: Object.entries(change)
      .map(([own, count]) => `${own} ${count > 0 ? "+" : ""}${pretty(count)}`)
      .join(", "),
    lines: [`at rate ${rate}`],
  }));
  showFacts(events);
}

/** @param {Ensemble} ensemble @param {import("../api.js").Run | null} smooth */
function tabulate(ensemble, smooth) {
  const { t, quantiles, paths, extinct } = ensemble;
  /** @param {number} side */
  const limit = (side) =>
    Object.fromEntries(
      Object.keys(extinct).map((name) => [name, riskInterval(ensemble, name)[side]]),
    );
  /** @type {[string, Columns][]} */
  const sets = [
    ["extinct", extinct],
    ["extinct_low", limit(0)],
    ["extinct_high", limit(1)],
  ];
  for (const [level, series] of Object.entries(quantiles))
    sets.push([`q${level.slice(2).padEnd(2, "0")}`, series]);
  for (const [k, path] of paths.entries()) sets.push([`path${k + 1}`, path]);
  if (smooth) sets.push(["deterministic", smooth.series]);
  /** @type {[string, number[]][]} */
  const columns = sets.flatMap(([kind, series]) =>
    curvesOf({ t, series }).map(
      ({ name, values }) => /** @type {[string, number[]]} */ ([`${kind}_${name}`, values]),
    ),
  );
  return tableOf([["t", t], ...columns]);
}

/** @type {import("../main.js").View} */
export const chanceView = {
  activity: "Simulating",
  unused: () => SOLVER,
  async show(ask, drawn) {
    const fields = [
      { name: "chance.runs", label: "Runs", usual: 200 },
      { name: "chance.size", label: "Animals a unit", usual: usualSize() },
      { name: "chance.paths", label: "Lines", usual: 3 },
      { name: "chance.seed", label: "Seed", usual: 1 },
    ];
    showFields("chance-fields", [...fields, { name: "ui.log", label: "Log scale", usual: false }]);
    const settings = fields.map(({ name, usual }) => [
      name.slice("chance.".length),
      state.get(name) ?? usual,
    ]);
    const query = problem({ ...Object.fromEntries(settings), steps: ROWS });
    /** @type {import("../report.js").Caution[]} */
    const warnings = [];
    const dashed = "The curve without chance";
    const [ensemble, smooth] = await Promise.all([
      ask("stochastic", query),
      ask("trajectory", problem({ steps: ROWS })).catch((error) => {
        warnings.push({ message: `${dashed} is left out. ${rejectionOf(error).message}` });
        return null;
      }),
    ]);
    drawSpread(ensemble, smooth);
    drawRisk(ensemble);
    report(ensemble, numberOf(query.get("size")));
    showWarnings([...ensemble.warnings, ...warnings, ...warningsOf(smooth, dashed)]);
    offer({ route: "stochastic", query, table: () => tabulate(ensemble, smooth) });
    drawn();
  },
};

byId("roll").onclick = () =>
  update({ "chance.seed": (Number(state.get("chance.seed") ?? 1) || 0) + 1 });
