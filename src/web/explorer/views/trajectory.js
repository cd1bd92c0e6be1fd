// The first view: a run over time beside its phase plane.

import { byId } from "../../common/dom.js";
import { bounds, ends, pretty, prettyWithin } from "../../common/numbers.js";
import { isShown } from "../../plot/plot.js";
import { rejectionOf } from "../api.js";
import { models } from "../catalogue.js";
import { showFields } from "../controls/fields.js";
import { Player } from "../controls/player.js";
import {
  asOutputs,
  endings,
  interval,
  plottedFormulas,
  problem,
  solver,
  species,
} from "../model.js";
import { hasGenerations, reading } from "../reading.js";
import {
  awaitHeadline,
  showByline,
  showFacts,
  showHeadline,
  showWarnings,
  warningsOf,
} from "../report.js";
import { offer, tableOf } from "../share.js";
import { changed, state, update } from "../state.js";
import {
  describeEquilibrium,
  describeState,
  drawPhase,
  markPhase,
  phaseFields,
  planeQuery,
} from "./phase-plane.js";
import { drawTime, markTime } from "./time-plot.js";

/** @typedef {import("../api.js").Run} Run */
/** @typedef {{kind: string, state: import("../api.js").Values, eigenvalues: number[][], multipliers?: number[][]}} Equilibrium */
/**
 * @typedef {object} Scene what both plots draw
 * @property {Run} run by the chosen method
 * @property {Run | null} accurate behind another method's run
 * @property {Run | null} kept
 * @property {string} keptLabel
 * @property {import("./phase-plane.js").Plane | null} plane
 * @property {Equilibrium[]} equilibria
 * @property {(row?: number) => void} mark points at a row in both, or goes back to the player's
 */

/** About two rows a pixel are enough to draw. */
const MOST_ROWS = 4000;

const player = new Player("run", 8);

/** @type {Record<string, string>} */
const DIRECTIONS = { up: "grows", down: "falls", both: "swings ever wider," };

/** @param {{kind: string, period: number, state: import("../api.js").Values, species: string, direction: string}} behavior */
function describe({ kind, period, state: at, species: name, direction }) {
  if (kind === "cycle" && hasGenerations())
    return `The populations repeat every ${period} generations.`;
  if (kind === "cycle")
    return `The populations cycle, with a period of ${period < 1000 ? period.toPrecision(3) : pretty(period, 3)}.`;
  if (kind === "unbounded")
    return `In the long run, ${name} ${DIRECTIONS[direction]} without bound.`;
  if (kind !== "equilibrium")
    return "The run neither settles nor repeats: it may be chaotic, or just slow.";
  return Object.keys(at).length > 4
    ? "The populations settle at an equilibrium."
    : `The populations settle at ${describeState(at)}.`;
}

/** What time or jumps drive, or a stop or an extinction cuts short, has no long run to analyse, so the end of the run stands for it. @param {Run} run */
function describeDriven({ t, series, status, interval }) {
  if (status !== "ok") return `The run ends early, at t = ${prettyWithin(ends(t)[1], interval)}.`;
  const [[name, values]] = Object.entries(series);
  const [low, high] = bounds([values.slice(Math.floor(0.8 * t.length))]).map((x) => pretty(x, 3));
  return `In the last fifth of the run, ${name} ${low === high ? `stays at ${low}` : `moves between ${low} and ${high}`}.`;
}

/** Says how the kept run differs. @param {Run} kept @param {Run} run */
function labelKept(kept, run) {
  if (kept.model !== run.model)
    return `kept: ${models.find(({ name }) => name === kept.model)?.title}`;
  /** @param {Run} own @returns {[string, string][]} */
  const settings = (own) => [
    ...Object.entries(own.parameters)
      .filter(([, x]) => !Array.isArray(x))
      .map(([name, x]) => /** @type {[string, string]} */ ([name, `${name} = ${pretty(x)}`])),
    ...Object.entries(own.initial).map(
      ([name, x]) => /** @type {[string, string]} */ ([`${name}0`, `${name} from ${pretty(x)}`]),
    ),
    ["", own.method],
  ];
  const now = new Map(settings(run));
  const different = settings(kept).filter(([name, text]) => now.get(name) !== text);
  return different.length && different.length < 3
    ? `kept: ${different.map(([, text]) => text).join(", ")}`
    : "kept";
}

/** @param {Scene} scene */
function draw(scene) {
  drawTime(scene);
  drawPhase(scene);
  showFacts(scene.equilibria.map(describeEquilibrium));
  player.load(scene.run.t, () => scene.mark());
}

/** @param {Run} run @param {URLSearchParams} query */
function report(run, query) {
  const error =
    run.error_estimate === null
      ? "an unknown error"
      : `a measured relative error of ${pretty(run.error_estimate, 2)}`;
  const hint = species.length > 2 ? "" : ", or choose a place for another orbit";
  const how = hasGenerations() ? "One generation at a time" : `Method “${run.method}”`;
  showByline(`${how}, with ${error}. In the plane, drag the start${hint}.`);
  const columns = Object.entries({ ...run.series, ...run.outputs }).filter(([name]) =>
    isShown(name),
  );
  offer({ route: "trajectory", query, table: () => tableOf([["t", run.t], ...columns]) });
  byId("keep").onclick = () =>
    update({ "ui.keep": state.has("ui.keep") ? null : String(query) || "t0=0" });
}

/** @type {import("../main.js").View} */
export const runView = {
  activity: "Solving",
  unused: () => [],
  async show(ask, drawn) {
    showFields("run-fields", [
      { name: "ui.log", label: "Log scale", usual: false },
      ...phaseFields(),
    ]);
    byId("keep").ariaPressed = String(state.has("ui.keep"));
    const rows = hasGenerations() ? interval()[1] - interval()[0] : Number(state.get("steps"));
    const every = Math.ceil(rows / MOST_ROWS);
    const outputs = asOutputs(plottedFormulas());
    const query = problem({ ...solver(), ...outputs, every: every > 1 ? every : null });
    const isAuto = hasGenerations() || (state.get("method") ?? "auto") === "auto";
    /** @type {import("../report.js").Caution[]} */
    const warnings = [];
    /** The run is worth showing without these. @param {string} purpose @param {URLSearchParams} query @param {string} what */
    const optional = (purpose, query, what) =>
      ask(purpose, query).catch((error) => {
        warnings.push({ message: `${what} is left out. ${rejectionOf(error).message}` });
        return null;
      });
    // A constant that a jump sets, or a map's earlier generation, would need an axis of its own.
    const hasPlane =
      species.length <= 2 &&
      reading.jacobian.length <= species.length &&
      !reading.parameters.some(({ name }) => reading.formulas.includes(name));
    /** @param {Run[]} runs */
    const planeFor = (...runs) =>
      !hasPlane ? null : optional("phase-plane", planeQuery(runs), "The direction field");
    const keptQuery = state.get("ui.keep");
    const [run, accurate, kept, early] = await Promise.all([
      ask("trajectory", query),
      isAuto
        ? null
        : optional(
            "trajectory:accurate",
            problem({ ...endings(), ...outputs }),
            "The accurate run",
          ),
      keptQuery &&
        optional(
          "trajectory:kept",
          changed(new URLSearchParams(keptQuery), { format: null }),
          "The kept run",
        ),
      isAuto ? planeFor() : null,
    ]);
    const plane = isAuto ? early : await planeFor(run, accurate ?? run);
    /** @type {Scene} */
    const scene = {
      run,
      accurate,
      kept,
      plane,
      keptLabel: kept ? labelKept(kept, run) : "",
      equilibria: plane?.equilibria ?? [],
      mark(row) {
        const playing = row === undefined && player.share < 1;
        markTime(scene, playing ? player.row : row, playing);
        markPhase(scene, playing ? player.row : row, playing);
      },
    };
    draw(scene);
    report(run, query);
    warnings.unshift(...run.warnings, ...warningsOf(plane));
    warnings.push(...warningsOf(accurate, "The accurate run"), ...warningsOf(kept, "The kept run"));
    const warn = () => showWarnings(warnings.filter(({ code }) => code !== "time_dependent"));
    warn();
    awaitHeadline();
    drawn();

    // The curves come first.
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const analysis = await optional("analysis", problem(), "The long run");
    const found = warningsOf(analysis);
    // Only the warning of a run that breaks off has a time.
    const failure = found.find(({ t }) => t !== undefined);
    warnings.push(...found.filter((own) => own !== failure));
    warn();
    if (!analysis) return showHeadline("The long run of this model could not be worked out.");
    const timed = found.some(({ code }) => code === "time_dependent");
    const truth = failure?.message ?? describe(analysis.behavior);
    const contrasted = `Solved accurately, ${truth[0].toLowerCase()}${truth.slice(1)}`;
    const cutShort =
      run.status === "stopped" ||
      (state.has("extinction") &&
        /** @type {Run} */ (run).events.some(({ kind }) => kind === "extinction"));
    showHeadline(timed || cutShort ? describeDriven(run) : isAuto ? truth : contrasted);
    if (species.length > 2) draw(Object.assign(scene, { equilibria: analysis.equilibria }));
  },
};
