// The phase plane.
import { extent, Plot, SHAPES, speciesStyle } from "./plot.js";
import { state } from "./state.js";

/** @typedef {{x: number[], y: number[]}} Line */
/**
 * @typedef {object} Plane
 * @property {Record<string, number>} window
 * @property {Line & {dx: number[], dy: number[]}} field
 * @property {Record<string, Line[]>} nullclines
 * @property {{kind: string, state: Record<string, number>}[]} equilibria
 * @property {Line[]} separatrices
 * @property {Line[]} orbits
 * @property {import("./api.js").Warning[]} warnings
 */

/** @param {Plot} plot @param {Plane} plane */
function drawField(plot, { field, window }) {
  const arrows = field.x.map((x, k) => {
    const u = (field.dx[k] / (window.xmax - window.xmin)) * (plot.x.to - plot.x.from);
    const v = (field.dy[k] / (window.ymax - window.ymin)) * (plot.y.to - plot.y.from);
    const [a, b] = [u, v].map((part) => (6 * part) / Math.hypot(u, v));
    if (Number.isNaN(a + b)) return "";
    const head = `m${-0.7 * a - 0.4 * b} ${-0.7 * b + 0.4 * a}l${0.7 * a + 0.4 * b} ${0.7 * b - 0.4 * a}l${-0.7 * a + 0.4 * b} ${-0.7 * b - 0.4 * a}`;
    return `M${plot.at(x, field.y[k])}m${-a} ${-b}l${2 * a} ${2 * b}${head}`;
  });
  plot.path(arrows.join(""), "field");
}

/** @param {string} kind */
function keyOf(kind) {
  const shapes = { saddle: SHAPES.cross, center: SHAPES.diamond };
  const shape =
    Object.entries(shapes).find(([name]) => name === kind)?.[1] ??
    (kind.endsWith("focus") ? SHAPES.circle : SHAPES.square);
  return {
    label: kind.replace("-", " "),
    shape,
    style: kind.startsWith("stable") ? "filled" : "open",
  };
}

/**
 * Without a plane, as for three species, the run's first two species are drawn against each other.
 * @param {import("./api.js").Run} run
 * @param {Plane | null} plane
 */
export function drawPhase(run, plane) {
  const names = Object.keys(run.series);
  const [xs, ys] = names.length > 1 ? Object.values(run.series) : [run.t, run.series[names[0]]];
  const [xLabel, yLabel] = names.length > 1 ? names : ["time", names[0]];
  const w = plane?.window;
  const plot = new Plot(
    "phase",
    { label: xLabel, range: w ? [w.xmin, w.xmax] : extent([xs]) },
    { label: yLabel, range: w ? [w.ymin, w.ymax] : extent([ys]) },
  );
  /** @type {import("./plot.js").Key[]} */
  const keys = [{ label: "orbit", style: "orbit" }];
  if (plane && state.get("ui.field") !== "0") drawField(plot, plane);
  if (plane && state.get("ui.nullclines") !== "0") {
    names.forEach((name, i) => {
      keys.push({ label: `${name}′ = 0`, style: `${speciesStyle(i)} thin` });
      for (const line of plane.nullclines[name])
        plot.line(line.x, line.y, `${speciesStyle(i)} thin`);
    });
  }
  for (const line of plane?.orbits ?? [{ x: xs, y: ys }]) plot.line(line.x, line.y, "orbit");
  if (plane && state.get("ui.equilibria") !== "0") {
    for (const line of plane.separatrices) plot.line(line.x, line.y, "separatrix");
    for (const { kind, state: at } of plane.equilibria) {
      const key = keyOf(kind);
      plot.points([at[xLabel] ?? plane.window.xmax], [at[yLabel]], key.shape, key.style);
      if (!keys.some(({ label }) => label === key.label)) keys.push(key);
    }
  }
  plot.legend(keys);
  return { plot, xs, ys };
}
