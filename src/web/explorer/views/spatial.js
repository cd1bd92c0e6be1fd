// The space view: a movie of the species as they spread along a line or over a square.

import { bounds, ends, extent, nearest, pretty, prettyWithin } from "../../common/numbers.js";
import { speciesRamp } from "../../plot/colors.js";
import { isShown, Plot } from "../../plot/plot.js";
import { Player } from "../controls/player.js";
import {
  coordinates,
  habitatQuery,
  showHabitat,
  unusedSliders,
} from "../controls/spatial-settings.js";
import { SOLVER } from "../link.js";
import { species } from "../model.js";
import { showByline, showFacts, showHeadline, showWarnings } from "../report.js";
import { offer } from "../share.js";
import { curvesOf, speciesKeys } from "./time-plot.js";

/** Fields are flat: frame, then y, with x fastest. @typedef {{t: number[], x: number[], y?: number[], fields: import("../api.js").Columns}} Film */
/** @typedef {(frame: number) => void} Screen */

const profile = new Plot("profile", "space-figures", "Along the line");
const maps = [1, 2].map((number) => new Plot(`map${number}`, "space-figures", "Map"));
const player = new Player("space", 7);

/** One scale for all frames, so that a colour keeps its meaning. @param {Film} film @param {string} name */
const colorsOf = (film, name) => ({
  ramp: speciesRamp(species.indexOf(name)),
  range: bounds([film.fields[name]]),
});

/** @param {Film} film @returns {Screen} */
function profileOf({ t, x, fields }) {
  const curves = curvesOf({ t, series: fields });
  const range = extent(curves.map(({ values }) => values));
  profile.legend(speciesKeys());
  return (frame) => {
    const now = curves.map((own) => ({
      ...own,
      values: own.values.slice(frame * x.length, (frame + 1) * x.length),
    }));
    profile.show(() => {
      profile.frame({ label: coordinates()[0], range: ends(x) }, { label: "density", range });
      for (const { values, style } of now) {
        profile.band(
          x,
          x.map(() => 0),
          values,
          style,
        );
        profile.line(x, values, `${style} curve`);
      }
    });
    profile.actions.hover = (at, up) => {
      const k = nearest(x, at);
      profile.rule(x[k], "cursor", profile.overlay);
      profile.tell(
        [x[k], up],
        [
          `${coordinates()[0]} = ${pretty(x[k])}`,
          ...now.map(({ name, values }) => `${name} ${pretty(values[k])}`),
        ],
      );
    };
  };
}

/** A square's frame, or a line's whole history with time upwards. @param {Plot} plot @param {Film} film @param {string} name @returns {Screen} */
function mapOf(plot, film, name) {
  const { t, x, y } = film;
  const [up, colors] = [y ?? t, colorsOf(film, name)];
  const labels = [coordinates()[0], y ? coordinates()[1] : "time"];
  plot.legend(
    y && species.length > maps.length && plot === maps[0] ? speciesKeys() : [],
    y ? name : `History of ${name}`,
  );
  return (frame) => {
    /** @param {number} column @param {number} row */
    const valueAt = (column, row) =>
      film.fields[name][((y ? frame * y.length : 0) + row) * x.length + column];
    plot.show(() => {
      plot.frame(
        { label: labels[0], range: ends(x) },
        { label: labels[1], range: ends(up) },
        { colors, aspect: y && 1 },
      );
      plot.image(x.length, up.length, valueAt, colors, true);
      if (!y) plot.line(ends(x), [t[frame], t[frame]], "now");
    });
    plot.actions = {
      hover(across, upwards) {
        const [column, row] = [nearest(x, across), nearest(up, upwards)];
        const place = [x[column], up[row]];
        plot.tell(place, [
          `${name} ${pretty(valueAt(column, row))}`,
          ...labels.map((label, k) => `${label} = ${pretty(place[k])}`),
        ]);
      },
      pick: (_, time) => y || player.seek(nearest(t, time) / (t.length - 1 || 1)),
    };
  };
}

/** A line's whole history, or the frame of a square that is on screen. @param {Film} film @param {string[]} names */
function tabulate({ t, x, y, fields }, names) {
  const [first, count] = y
    ? [player.row * x.length * y.length, x.length * y.length]
    : [0, x.length * t.length];
  const rows = Array.from({ length: count }, (_, k) => {
    const [column, row] = [k % x.length, Math.floor(k / x.length)];
    return [
      ...(y ? [t[player.row], x[column], y[row]] : [t[row], x[column]]),
      ...names.map((name) => fields[name][first + k]),
    ];
  });
  return [["t", ...coordinates().slice(0, y ? 2 : 1), ...names], ...rows];
}

/** @param {Film} film @param {string} name @param {number} frame */
function describe({ t, fields }, name, frame) {
  const size = fields[name].length / t.length;
  const range = bounds([fields[name].slice(frame * size, (frame + 1) * size)]);
  const [low, high] = range.map((end) => pretty(Math.abs(end) < range[1] / 1e4 ? 0 : end, 2));
  return `At t = ${prettyWithin(t[frame], ends(t))}, ${name} ${low === high ? `is about ${low} everywhere` : `ranges from ${low} to ${high}`}.`;
}

/** @type {import("../main.js").View} */
export const spaceView = {
  activity: "Spreading",
  unused: () => [...SOLVER, ...unusedSliders()],
  async show(ask, drawn) {
    showHabitat();
    const query = habitatQuery();
    const film = await ask("spatial", query);
    // A square's maps have a legend only if there are more species than maps.
    const hideable = !film.y || species.length > maps.length;
    const shown = hideable && species.some(isShown) ? species.filter(isShown) : species;
    const mapped = shown.slice(0, film.y ? maps.length : 1);
    profile.figure.hidden = Boolean(film.y);
    for (const [k, map] of maps.entries()) map.figure.hidden = k >= mapped.length;
    const screens = [
      ...(film.y ? [] : [profileOf(film)]),
      ...mapped.map((name, k) => mapOf(maps[k], film, name)),
    ];
    let last = -1;
    player.load(film.t, (frame) => {
      if (frame === last) return;
      last = frame;
      for (const screen of screens) screen(frame);
      showHeadline(describe(film, mapped[0], frame), Boolean(player.frame));
    });
    const error =
      film.error_estimate === null
        ? "an unknown error"
        : `a measured error of ${pretty(100 * film.error_estimate, 2)}% of each species’ largest value`;
    showByline(
      `Each species also spreads by diffusion. Solved on ${film.stats.grid.join(" × ")} points, with ${error}.`,
    );
    showFacts([]);
    showWarnings(film.warnings);
    offer({ route: "spatial", query, table: () => tabulate(film, shown) });
    drawn();
  },
};

for (const plot of [profile, ...maps]) plot.figure.hidden = true;
