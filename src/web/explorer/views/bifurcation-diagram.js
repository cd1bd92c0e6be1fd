// The bifurcation diagram: where runs end up, and the equilibria, along one parameter.

import { bounds, ends, extent, nearest, pretty, prettyWithin } from "../../common/numbers.js";
import { write } from "../../plot/axes.js";
import { speciesStyle } from "../../plot/colors.js";
import { SHAPES } from "../../plot/plot.js";
import { species } from "../model.js";
import { hasGenerations } from "../reading.js";
import { isOn } from "../state.js";

/** @typedef {import("../api.js").Columns} Columns */
/** @typedef {import("../../plot/plot.js").Plot} Plot */
/** @typedef {{kind: string, value: number, state: import("../api.js").Values, criticality?: string}} Bifurcation */
/** @typedef {{value: number[], state: Columns, stable: boolean[]}} Branch */
/** @typedef {{final: Columns, peaks: Record<string, number[][]>, troughs: Record<string, number[][]>, branches?: Branch[], bifurcations?: Bifurcation[]}} Sweep */

/** @type {Record<string, string[]>} */
const KINDS = {
  hopf: ["Hopf", "a cycle is born"],
  fold: ["Fold", "two equilibria meet and vanish"],
  transcritical: ["Transcritical", "two equilibria trade stability"],
  "period-doubling": ["Period doubling", "a cycle of two generations is born"],
  "neimark-sacker": ["Neimark-Sacker", "orbits begin to circle the fixed point"],
};
const LABEL_ROWS = 4;

/** @param {Bifurcation} bifurcation */
const nameOf = ({ kind }) => KINDS[kind]?.[0] ?? kind;

/** A label takes the first row where it has room, and is left to the list of facts if there is none. @param {Plot} plot @param {Bifurcation[]} bifurcations */
function drawLabels(plot, bifurcations) {
  const { x, y, em } = plot;
  const taken = Array(LABEL_ROWS).fill(-Infinity);
  for (const bifurcation of bifurcations.toSorted((a, b) => x.pixel(a.value) - x.pixel(b.value))) {
    const text = `${nameOf(bifurcation)} ${pretty(bifurcation.value)}`;
    const [at, width] = [x.pixel(bifurcation.value), 0.62 * em * text.length];
    const left = at + width + em / 2 > x.to ? at - width - em / 2 : at + em / 2;
    const row = taken.findIndex((end) => end < left);
    if (row < 0) continue;
    taken[row] = left + width;
    const baseline = y.to + (1 + 1.4 * row) * em;
    if (left < at) write(plot.pins, "note before", at - em / 2, baseline, text);
    else write(plot.pins, "note", left, baseline, text);
  }
}

/** Solid where stable and dashed where not; the step between the two is dashed. @param {Plot} plot @param {Branch} branch @param {string} shown */
function drawBranch(plot, { value, state, stable }, shown) {
  /** @param {(k: number) => boolean} belongs @param {string} style */
  const part = (belongs, style) =>
    plot.line(
      value,
      state[shown].map((x, k) => (belongs(k) ? x : NaN)),
      style,
    );
  part((k) => stable.slice(Math.max(k - 1, 0), k + 2).includes(false), "branch unstable");
  part((k) => stable[k], "branch stable");
}

/** @param {Plot} plot @param {Sweep} sweep @param {import("./sweep.js").Axis} axis @param {string} shown @returns {import("./sweep.js").Findings} */
export function drawDiagram(plot, sweep, { name, label, value, values }, shown) {
  const { branches = [], bifurcations = [] } = sweep;
  const [peaks, troughs] = [sweep.peaks[shown], sweep.troughs[shown]];
  const finals = sweep.final[shown].map((x, k) =>
    peaks[k].length + troughs[k].length || x === null ? [] : [x],
  );
  const style = speciesStyle(species.indexOf(shown));
  const sets = [
    {
      ...(hasGenerations()
        ? { kind: "generation", label: "generations" }
        : { kind: "maximum", label: "maxima" }),
      lists: peaks,
      style: `${style} dots`,
    },
    {
      kind: "minimum",
      label: "minima",
      lists: troughs,
      style: `${speciesStyle(species.indexOf(shown) + 4)} minima dots`,
    },
    { kind: "final", label: "last value", lists: finals, style: `${style} dots soft` },
  ].filter(({ lists }) => lists.some((list) => list.length));
  plot.legend(
    [
      ...sets.map(({ label, style }) => ({ label, style: `${style} large`, shape: SHAPES.dot })),
      ...(branches.length
        ? [
            { label: "stable equilibrium", style: "branch stable" },
            { label: "unstable", style: "branch unstable" },
          ]
        : []),
      { label: "slider", style: "marker" },
    ],
    "Bifurcation diagram",
  );
  const log = isOn("sweep.log");
  const reached = sets.flatMap(({ lists }) => lists);
  // Unstable branches may run off to any size, so only stable ones widen the axis.
  const steady = branches.map(({ state, stable }) => state[shown].filter((_, k) => stable[k]));
  const range = extent([...reached, ...steady], log, bounds(reached)[0] < bounds(reached)[1] / 4);
  plot.show(() => {
    plot.frame({ label, range: ends(values) }, { label: shown, range, log });
    plot.rule(value, "marker");
    for (const own of bifurcations) plot.rule(own.value, "separatrix");
    for (const { lists, style } of sets.toReversed())
      plot.points(
        lists.flatMap((list, k) => list.map(() => values[k])),
        lists.flat(),
        SHAPES.dot,
        style,
        plot.marks,
      );
    for (const branch of branches) drawBranch(plot, branch, shown);
    plot.points(
      bifurcations.map((own) => own.value),
      bifurcations.map((own) => own.state[shown]),
      SHAPES.circle,
      "open",
    );
    drawLabels(plot, bifurcations);
  });
  plot.actions = {
    hover(x, y) {
      const k = nearest(values, x);
      const [low, high] = bounds(sets.map(({ lists }) => lists[k])).map(
        (end) => Number.isFinite(end) && pretty(end),
      );
      plot.rule(values[k], "cursor", plot.overlay);
      const found = !low
        ? "the run failed"
        : low === high
          ? `${shown} ${low}`
          : `${shown} from ${low} to ${high}`;
      plot.tell([values[k], y], [`${label} = ${prettyWithin(values[k], ends(values))}`, found]);
    },
  };
  const places = [...new Set(bifurcations.map((own) => pretty(own.value)))];
  return {
    headline:
      places.length && places.length < 4
        ? `The equilibria change at ${label} = ${new Intl.ListFormat("en").format(places)}.`
        : `Where ${shown} ends up as ${label} varies.`,
    facts: bifurcations.map((own) => ({
      title: `${nameOf(own)} at ${label} = ${pretty(own.value)}`,
      lines: [[KINDS[own.kind]?.[1], own.criticality].filter(Boolean).join(", ")],
    })),
    table: () => [
      [name, "kind", shown],
      ...sets.flatMap(({ kind, lists }) =>
        lists.flatMap((list, k) => list.map((x) => [values[k], kind, x])),
      ),
      ...branches.flatMap(({ value, state, stable }) =>
        value.map((at, k) => [at, stable[k] ? "stable" : "unstable", state[shown][k]]),
      ),
    ],
  };
}
