// The first view: a run over time beside its phase plane.
import { call } from "./api.js";
import { isLastModel, showValues, species } from "./controls.js";
import { byId, short } from "./dom.js";
import { showRequest, showWarnings } from "./messages.js";
import { drawPhase } from "./phase.js";
import { extent, least, Plot, SHAPES, speciesStyle } from "./plot.js";
import { problem, state, update } from "./state.js";

/** @typedef {import("./api.js").Run} Run */

const SIDES = ["xmin", "xmax", "ymin", "ymax"];

/** The rows and, for another method, the accurate curve behind them. @param {Run} run @param {Run | null} other */
function drawTime(run, other) {
  const log = state.get("ui.log") === "1";
  const range = extent(Object.values(run.series), log);
  if (other) {
    const wider = extent(Object.values(other.series), log);
    if (!log) range[0] = Math.max(Math.min(range[0], wider[0]), range[0] - range[1] / 2);
    range[1] = Math.max(range[1], Math.min(wider[1], 3 * range[1]));
  }
  const plot = new Plot(
    "time",
    { label: "time", range: run.interval },
    { label: "population", range, log },
  );
  const keys = Object.keys(run.series).map((label, i) => ({ label, style: speciesStyle(i) }));
  for (const { label, style } of keys) {
    plot.line(run.t, run.series[label], other ? `${style} faint` : style);
    if (other) plot.line(other.t, other.series[label], style);
  }
  const { method, error_estimate: error } = other ?? run;
  const accuracy = `${method}: relative error ${error === null ? "unknown" : short(error, 2)}`;
  plot.legend([
    ...keys,
    ...(other ? [{ label: "accurate", style: "faint" }] : []),
    { label: accuracy, style: other ? "compared" : "" },
  ]);
  return plot;
}

/** @param {{kind: string, period: number, state: import("./api.js").Values}} behavior */
function describe({ kind, period, state: at }) {
  if (kind === "cycle")
    return `The populations cycle, with a period of ${period < 1000 ? period.toPrecision(3) : short(period, 3)}.`;
  if (kind === "unbounded") return "A population grows without bound.";
  if (kind !== "equilibrium")
    return "No equilibrium or cycle was reached: the run may be chaotic, forced, or slow to settle.";
  return `The populations settle at ${Object.entries(at)
    .map(([name, x]) => `${name} ${short(x)}`)
    .join(", ")}.`;
}

/** @param {Run} run @param {Run | null} other @param {import("./phase.js").Plane | null} plane */
function draw(run, other, plane) {
  const time = drawTime(run, other);
  const { plot: phase, xs, ys } = drawPhase(run, plane);
  if (other) {
    const columns = [other.t, ...Object.values(other.series)];
    const first = columns.length > 2 ? 1 : 0;
    phase.line(columns[first], columns[first + 1], "compared");
  }
  /** @param {number} row */
  const pointAt = (row) => {
    time.cursor.setAttribute("d", `M${time.x.pixel(run.t[row])} ${time.y.from}V${time.y.to}`);
    const link = phase.marks.querySelector(".link") ?? phase.path("", "link filled");
    link.setAttribute("d", `M${phase.at(xs[row], ys[row])}${SHAPES.circle}`);
    const values = Object.entries(run.series).map(([name, x]) => `${name} ${short(x[row])}`);
    byId("readout").value = `t = ${short(run.t[row])}: ${values.join(", ")}`;
  };
  time.interact((t) => pointAt(least(run.t.map((own) => Math.abs(own - t)))));
  phase.interact(
    (x, y) =>
      pointAt(
        least(
          xs.map((own, k) => Math.hypot((own - x) / phase.x.length, (ys[k] - y) / phase.y.length)),
        ),
      ),
    (x, y) => {
      const orbits = [...(state.get("orbits")?.split(";") ?? []), `${short(x)},${short(y)}`];
      if (plane) update({ orbits: orbits.slice(-24).join(";") });
    },
  );
  for (const [id, factor] of Object.entries({ "zoom-in": 1 / 1.5, "zoom-out": 1.5 })) {
    byId(id).disabled = !plane;
    /** @type {(scale: Plot["x"]) => number[]} */
    const zoom = ({ low, length }) => {
      const from = Math.max(low + (length * (1 - factor)) / 2, low < 0 ? -Infinity : 0);
      return [from, from + length * factor];
    };
    byId(id).onclick = () =>
      update({
        "ui.window": [phase.x, phase.y]
          .flatMap(zoom)
          .map((side) => short(side, 8))
          .join(),
      });
  }
}

/** @param {AbortSignal} signal */
export async function showRun(signal) {
  const method = state.get("method") ?? "auto";
  const asked = problem({
    method: state.get("method"),
    steps: state.get("steps"),
    rtol: state.get("rtol"),
  });
  showRequest("trajectory", asked);
  byId("ui.log").checked = state.get("ui.log") === "1";
  for (const id of ["ui.field", "ui.nullclines", "ui.equilibria"])
    byId(id).checked = state.get(id) !== "0";
  const sides = state.get("ui.window")?.split(",") ?? [];
  const window = Object.fromEntries(sides.slice(0, 4).map((side, k) => [SIDES[k], side]));
  // About two rows a pixel are enough to draw.
  const every = Math.ceil(Number(state.get("steps")) / 4000) || 1;
  /** @param {number} variables */
  const planeOf = (variables) =>
    variables > 2
      ? null
      : call("phase-plane", problem({ orbits: state.get("orbits"), grid: 16, ...window }), signal);
  // Asked for at once if the model is the last one, which it is during a drag.
  const early = isLastModel() && method === "auto" ? planeOf(species.length) : null;
  early?.catch(() => {}); // the run's own fault is the one to show
  /** @type {[Run, Run | null]} */
  const [run, other] = await Promise.all([
    call("trajectory", method === "auto" ? `${asked}&every=${every}` : problem(), signal),
    method === "auto" ? null : call("trajectory", `${asked}&every=${every}`, signal),
  ]);
  if (other && !sides.length && Object.keys(run.series).length === 2) {
    // Room to see the other method stray.
    const [own, theirs] = [run, other].map(({ series }) =>
      Object.values(series).map((values) => extent([values])[1]),
    );
    [window.xmax, window.ymax] = own.map((high, i) =>
      short(Math.max(high, Math.min(theirs[i], 3 * high))),
    );
  }
  const plane = await (early ?? planeOf(Object.keys(run.series).length));
  signal.throwIfAborted();
  showValues(run);
  draw(run, other, plane);
  showWarnings([run, other, plane].flatMap((reply) => reply?.warnings ?? []));
  byId("behavior").textContent = describe((await call("analysis", problem(), signal)).behavior);
}

for (const id of ["ui.log", "ui.field", "ui.nullclines", "ui.equilibria"]) {
  byId(id).onchange = () => update({ [id]: Number(byId(id).checked) });
}
byId("reset").onclick = () => update({ "ui.window": null, orbits: null });
