// A statistic of one species over two parameters.

import { bounds, ends, nearest, pretty, prettyWithin } from "../../common/numbers.js";
import { speciesRamp } from "../../plot/colors.js";
import { SHAPES } from "../../plot/plot.js";
import { species } from "../model.js";

/** @type {Record<string, string>} */
export const STATISTICS = { max: "largest", min: "smallest", mean: "mean", final: "last" };

/** From edge to edge of the cells whose centres these are. @param {number[]} centres */
function edges(centres) {
  const [first, last] = ends(centres);
  const half = (last - first) / (centres.length - 1) / 2 || 0.5;
  return [first - half, last + half];
}

/**
 * @param {import("../../plot/plot.js").Plot} plot @param {(number | null)[]} cells with the second axis fastest
 * @param {import("./sweep.js").Axis[]} axes @param {string} shown @param {string} statistic
 * @returns {import("./sweep.js").Findings}
 */
export function drawMap(plot, cells, axes, shown, statistic) {
  const [xs, ys] = axes.map(({ values }) => values);
  const [low, high] = bounds([cells]);
  const colors = {
    ramp: speciesRamp(species.indexOf(shown)),
    range: low > high ? [0, 1] : [low, high],
  };
  const title = `${STATISTICS[statistic]} ${shown}`;
  plot.legend(
    [{ label: "sliders", style: "open", shape: SHAPES.circle }],
    title.replace(/^./, (first) => first.toUpperCase()),
  );
  plot.show(() => {
    const [x, y] = axes.map(({ label, values }) => ({ label, range: edges(values) }));
    plot.frame(x, y, { colors });
    plot.image(xs.length, ys.length, (column, row) => cells[column * ys.length + row], colors);
    plot.points([axes[0].value], [axes[1].value], SHAPES.circle, "open");
  });
  plot.actions = {
    hover(x, y) {
      const [column, row] = [nearest(xs, x), nearest(ys, y)];
      const [place, cell] = [[xs[column], ys[row]], cells[column * ys.length + row]];
      plot.points([place[0]], [place[1]], SHAPES.square, "open", plot.overlay);
      const values = axes.map(
        ({ label, values }, k) => `${label} = ${prettyWithin(place[k], ends(values))}`,
      );
      plot.tell(place, [cell === null ? "the run failed" : `${title} ${pretty(cell)}`, ...values]);
    },
  };
  return {
    headline:
      low > high
        ? "None of the runs reached its end."
        : low === high
          ? `The ${title} is ${pretty(low)} throughout.`
          : `The ${title} ranges from about ${[low, high].map((end) => prettyWithin(end, [low, high])).join(" to ")}.`,
    facts: [],
    table: () => [
      [...axes.map(({ name }) => name), `${statistic}_${shown}`],
      ...cells.map((cell, k) => [xs[Math.floor(k / ys.length)], ys[k % ys.length], cell]),
    ],
  };
}
