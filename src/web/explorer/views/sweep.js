// The sweep view: a bifurcation diagram for one parameter, a heat map for two.

import { nearest, numberOf, short, within } from "../../common/numbers.js";
import { letterOf } from "../../equations/formula.js";
import { Plot } from "../../plot/plot.js";
import { Rejection } from "../api.js";
import { currentMethod } from "../catalogue.js";
import { showFields } from "../controls/fields.js";
import { rangeOf } from "../controls/sliders.js";
import { interval, problem, quantities, solver, species, textOf } from "../model.js";
import { hasGenerations } from "../reading.js";
import { showByline, showFacts, showHeadline, showWarnings } from "../report.js";
import { offer } from "../share.js";
import { choiceOf, state, update } from "../state.js";
import { drawDiagram } from "./bifurcation-diagram.js";
import { drawMap, STATISTICS } from "./heat-map.js";

/** @typedef {import("../api.js").Columns} Columns */
/** `value` is the slider's. @typedef {{name: string, label: string, value: number, values: number[]}} Axis */
/** @typedef {{headline: string, facts: import("../report.js").Fact[], table: () => import("../share.js").Row[]}} Findings */

const plot = new Plot("sweep", "sweep-figures", "Sweep");

/** @param {import("../model.js").Quantity} quantity */
const labelOf = ({ name, species: start }) => (start ? `${start} at the start` : letterOf(name));

/** An axis defaults to its slider's range. @param {string} suffix @param {string} [taken] by the first axis */
function readAxis(suffix, taken) {
  const others = quantities.filter(({ name }) => name !== taken);
  const choices = [
    ...(suffix ? [["", "nothing else"]] : []),
    ...others.map((own) => [own.name, labelOf(own)]),
  ];
  const [vary, from, to] = ["vary", "from", "to"].map((own) => `sweep.${own}${suffix}`);
  const name = choiceOf(
    vary,
    choices.map(([value]) => value),
  );
  const quantity = others.find((own) => own.name === name);
  /** @type {import("../controls/fields.js").Field[]} */
  const fields = [
    { name: vary, label: suffix ? "and" : "Vary", usual: name, choices, resets: [from, to] },
  ];
  if (!quantity) return { fields };
  const [low, high] = rangeOf(quantity);
  const usual = [short(low || high / 20), short(high || low / 20)];
  fields.push(
    { name: from, label: "from", usual: usual[0], parameter: "from" },
    { name: to, label: "to", usual: usual[1], parameter: "to" },
  );
  const ends = [from, to].map((own, k) => state.get(own) ?? usual[k]);
  return {
    fields,
    axis: { name, ends, label: labelOf(quantity), value: numberOf(textOf(quantity)) },
  };
}

/** @type {import("../main.js").View} */
export const sweepView = {
  activity: "Sweeping",
  // A sweep has no rows, so only a fixed-step method has a use for steps.
  unused: () => (currentMethod()?.adaptive ? ["steps"] : []),
  async show(ask, drawn) {
    const first = readAxis("");
    const second = readAxis("2", first.axis?.name);
    const axes = [first.axis, second.axis].filter((axis) => axis !== undefined);
    const isGrid = axes.length > 1;
    const shown = choiceOf("sweep.show", species);
    const statistic = choiceOf("sweep.stat", Object.keys(STATISTICS));
    const [t0, t1] = interval();
    const half = Math.abs(t1 - t0) / 2;
    const [count, discard] = [
      isGrid ? 64 : 400,
      hasGenerations() ? Math.floor(half) : short(half, 12),
    ];
    showFields("sweep-fields", [
      ...first.fields,
      ...second.fields,
      { name: "sweep.show", label: "Show", usual: shown, choices: species },
      isGrid
        ? {
            name: "sweep.stat",
            label: "at its",
            usual: statistic,
            choices: Object.entries(STATISTICS),
          }
        : { name: "sweep.log", label: "Log scale", usual: false },
      {
        name: isGrid ? "sweep.count2" : "sweep.count",
        label: "Values",
        usual: count,
        parameter: "count",
      },
      { name: "sweep.discard", label: "Skip first", usual: discard },
    ]);
    const comma = axes.flatMap(({ ends }) => ends).find((end) => end.includes(","));
    if (comma)
      throw new Rejection({ detail: `${comma} is not a number. Write decimals with a point.` });
    const query = problem({
      // What is varied has no value of its own, so its slider moves a marker and costs no request.
      ...Object.fromEntries(axes.map(({ name }) => [name, null])),
      ...solver(),
      ...(currentMethod()?.adaptive && { steps: null }),
      vary: axes.map(({ name }) => name).join(),
      from: axes.map(({ ends }) => ends[0]).join(),
      to: axes.map(({ ends }) => ends[1]).join(),
      count: axes.map(() => state.get(isGrid ? "sweep.count2" : "sweep.count") ?? count).join(),
      peaks: isGrid ? null : "true",
      stats: isGrid ? statistic : "final",
      discard: state.get("sweep.discard") ?? discard,
    });
    const sweep = await ask("sweep", query);
    /** @type {Axis[]} */
    const swept = axes.map((axis) => ({ ...axis, values: sweep.axes[axis.name] }));
    const { headline, facts, table } = isGrid
      ? drawMap(plot, sweep[statistic][shown], swept, shown, statistic)
      : drawDiagram(plot, sweep, swept[0], shown);
    plot.actions.pick = (...place) => {
      const values = swept.map(({ name, values }, k) => [
        name,
        within(values[nearest(values, place[k])], values[1] - values[0]),
      ]);
      update({ ...Object.fromEntries(values), "ui.view": null });
    };
    showHeadline(headline);
    showByline(
      `${sweep.status.length} runs by the method “${sweep.method}”, each without its first ${query.get("discard")} units of time. Choose a point to open its run.`,
    );
    showFacts(facts);
    showWarnings(sweep.warnings);
    offer({ route: "sweep", query, table });
    drawn();
  },
};
