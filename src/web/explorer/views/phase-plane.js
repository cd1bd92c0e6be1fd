// The phase plane: two species against each other, or a single one against time.

import { byId } from "../../common/dom.js";
import { extent, least, pretty, prettyWithin, short, within } from "../../common/numbers.js";
import { drawField, drawHeads } from "../../plot/arrows.js";
import { speciesStyle } from "../../plot/colors.js";
import { zoom } from "../../plot/gestures.js";
import { Plot, SHAPES } from "../../plot/plot.js";
import { adoptedCounts } from "../controls/table.js";
import { problem, species } from "../model.js";
import { hasGenerations, reading } from "../reading.js";
import { choiceOf, endGesture, isOn, listOf, state, update } from "../state.js";

/** @typedef {import("./trajectory.js").Scene} Scene */
/** @typedef {import("./trajectory.js").Equilibrium} Equilibrium */
/** @typedef {{x: number[], y: number[]}} Line */
/**
 * @typedef {object} Plane
 * @property {Record<string, number>} window
 * @property {Line & {dx: number[], dy: number[]}} field
 * @property {Record<string, Line[]>} nullclines
 * @property {Equilibrium[]} equilibria
 * @property {Line[]} [graph] of a cobweb
 * @property {Line[]} separatrices
 * @property {Line[]} orbits the run's, and then those of the other starts
 */

const SIDES = ["xmin", "xmax", "ymin", "ymax"];
const MOST_ORBITS = 24;

const plot = new Plot("phase", "run-figures", "Phase plane");

/** A map of one variable has this generation across, and the next up. */
const isCobweb = () => hasGenerations() && reading.jacobian.length === 1;

/** The species across and up; across is "" for time. */
function axes() {
  if (isCobweb()) return [species[0], species[0]];
  if (species.length < 3) return species.length < 2 ? ["", species[0]] : species;
  const across = choiceOf("ui.x", species);
  return [
    across,
    choiceOf(
      "ui.y",
      species.filter((name) => name !== across),
    ),
  ];
}

/** Without both species, an empty line. @param {import("../api.js").Rows | null} rows @returns {Line} */
function project(rows) {
  const [x, y] = axes().map((name) => (name ? rows?.series[name] : rows?.t));
  return x && y ? { x, y } : { x: [], y: [] };
}

/** The sides that panning and zooming have set, if they are sound. */
function chosenWindow() {
  const sides = listOf("ui.window").map(Number);
  return sides.length === 4 &&
    sides.every(Number.isFinite) &&
    sides[0] < sides[1] &&
    sides[2] < sides[3]
    ? sides
    : null;
}

/** @returns {import("../controls/fields.js").Field[]} */
export function phaseFields() {
  const equilibria = { name: "ui.equilibria", label: "Equilibria", usual: true };
  if (isCobweb()) return [equilibria];
  if (species.length < 3)
    return [
      { name: "ui.field", label: "Field", usual: true },
      { name: "ui.nullclines", label: "Nullclines", usual: true },
      equilibria,
    ];
  const [across, up] = axes();
  return [
    equilibria,
    { name: "ui.x", label: "Across", usual: across, choices: species, resets: ["ui.window"] },
    {
      name: "ui.y",
      label: "Up",
      usual: up,
      choices: species.filter((name) => name !== across),
      resets: ["ui.window"],
    },
  ];
}

/** @param {import("../api.js").Run[]} runs another method's and the accurate one, to make room for the first to stray */
export function planeQuery(runs) {
  const window = Object.fromEntries(chosenWindow()?.map((side, k) => [SIDES[k], side]) ?? []);
  if (runs.length && !chosenWindow() && species.length === 2)
    [window.xmax, window.ymax] = species.map((name) => {
      const [theirs, own] = runs.map(({ series }) => extent([series[name]])[1]);
      return Number(short(Math.max(own, Math.min(theirs, 3 * own))));
    });
  return problem({ orbits: state.get("orbits"), grid: 16, ...window });
}

/** @param {string} kind */
function keyOf(kind) {
  const shape =
    { saddle: SHAPES.cross, center: SHAPES.diamond }[kind] ??
    (kind.endsWith("focus") ? SHAPES.circle : SHAPES.square);
  return { shape, style: `equilibrium ${kind.startsWith("stable") ? "filled" : "open"}` };
}

/** @param {import("../api.js").Values} values */
export const describeState = (values) =>
  Object.entries(values)
    .map(([name, x]) => `${name} = ${pretty(x)}`)
    .join(", ");

/** @param {Equilibrium} equilibrium @returns {import("../report.js").Fact} */
export function describeEquilibrium({ kind, state: at, eigenvalues, multipliers }) {
  const values = eigenvalues
    .filter(([, imaginary]) => imaginary >= 0)
    .map(([real, imaginary]) =>
      imaginary
        ? `${real ? `${pretty(real, 3)} ± ` : "±"}${pretty(imaginary, 3)}i`
        : pretty(real, 3),
    );
  return {
    title: kind.replace("-", " "),
    key: keyOf(kind),
    lines: [
      describeState(at),
      `${multipliers ? "multipliers" : "eigenvalues"} ${values.join(", ")}`,
    ],
  };
}

/** @param {Equilibrium} equilibrium */
const placeOf = ({ state: at }) => axes().map((name) => (name ? at[name] : plot.x.range[1]));

const otherStarts = () => state.get("orbits")?.split(";") ?? [];

/** @param {number} x @param {number} y */
const rounded = (x, y) => [within(x, plot.x.length), within(y, plot.y.length)];

/** @param {number[]} sides */
const windowText = (sides) =>
  sides.map((side, k) => within(side, (sides[k | 1] - sides[k & 2]) / 100)).join();

/** The starts. While one is dragged the window stays, or the plane would slide under it. @param {Scene} scene @returns {import("../../plot/gestures.js").Handle[]} */
function handlesOf({ run, plane }) {
  /** @param {import("../state.js").Changes} changes */
  const drag = (changes) =>
    update(
      { ...changes, "ui.window": windowText([...plot.x.range, ...plot.y.range]) },
      { dragging: true },
    );
  const { x, y } = project(run);
  const names = axes();
  const own = {
    x: x[0],
    y: y[0],
    /** @param {number} x @param {number} y */
    move: (x, y) =>
      drag(
        Object.fromEntries(
          rounded(x, y).flatMap((value, k) => (names[k] ? [[`${names[k]}0`, value]] : [])),
        ),
      ),
  };
  const others = (plane ? otherStarts() : []).map((text, k) => {
    const [x, y] = text.split(",").map(Number);
    return {
      x,
      y,
      /** @param {number} x @param {number} y */
      move: (x, y) => drag({ orbits: otherStarts().with(k, rounded(x, y).join()).join(";") }),
      remove: () => update({ orbits: otherStarts().toSpliced(k, 1).join(";") }),
    };
  });
  return [...others, own];
}

/** @param {Scene} scene */
function frame({ run, accurate, kept, plane }) {
  const lines = [accurate ?? run, kept, adoptedCounts()].map(project);
  const own = [lines.map(({ x }) => x), lines.map(({ y }) => y)].flatMap((lists) =>
    extent(lists, false, Boolean(plane)),
  );
  // The service's window is around the run alone.
  const more = lines.slice(1).some(({ x }) => x.length) && species.length > 1;
  const offered =
    plane &&
    SIDES.map((side, k) =>
      more ? Math[k % 2 ? "max" : "min"](plane.window[side], own[k]) : plane.window[side],
    );
  const sides = chosenWindow() ?? offered ?? own;
  const [across, up] = axes();
  plot.frame(
    { label: across || "time", range: sides.slice(0, 2) },
    { label: isCobweb() ? `next ${up}` : up, range: sides.slice(2) },
  );
}

/** @param {Scene} scene */
function paint(scene) {
  const { run, accurate, kept, plane } = scene;
  frame(scene);
  /** @param {Line} line @param {string} style */
  const orbit = ({ x, y }, style) => {
    if (isCobweb()) plot.line(x, y, "orbit fine");
    else if (hasGenerations()) plot.generations(x, y, "orbit");
    else {
      plot.line(x, y, style);
      drawHeads(plot, x, y, style.replace("orbit", "flow"), run.interval[1] < run.interval[0]);
    }
  };
  if (plane?.graph) {
    plot.line(plot.x.range, plot.x.range, "separatrix");
    for (const { x, y } of plane.graph) plot.line(x, y, speciesStyle(0));
  }
  if (plane && !plane.graph && isOn("ui.field", true)) drawField(plot, plane.field);
  if (plane && isOn("ui.nullclines", true))
    species.forEach((name, i) => {
      const lines = plane.nullclines[name] ?? [];
      plot.path(lines.map(({ x, y }) => plot.trace(x, y)).join(""), `${speciesStyle(i)} thin`);
    });
  if (isOn("ui.equilibria", true))
    for (const { x, y } of plane?.separatrices ?? []) plot.line(x, y, "separatrix");
  if (kept) plot.line(project(kept).x, project(kept).y, "kept");
  for (const line of plane?.orbits.slice(1) ?? []) orbit(line, "orbit other");
  const truth = plane?.orbits[0] ?? project(accurate ?? run);
  if (accurate) plot.line(truth.x, truth.y, "faint");
  orbit(accurate ? project(run) : truth, species.length > 2 || accurate ? "orbit fine" : "orbit");
  const counts = project(adoptedCounts());
  if (counts.x.length) plot.points(counts.x, counts.y, SHAPES.bead, "open counted");
  for (const equilibrium of isOn("ui.equilibria", true) ? scene.equilibria : []) {
    const [[x, y], { shape, style }] = [placeOf(equilibrium), keyOf(equilibrium.kind)];
    plot.points([x], [y], shape, style);
  }
  const handles = handlesOf(scene);
  for (const style of ["halo", "start"])
    plot.points(
      handles.map(({ x }) => x),
      handles.map(({ y }) => y),
      SHAPES.dot,
      style,
    );
  plot.actions.handles = handles;
}

/** Tells of the equilibrium or the row under the pointer. @param {Scene} scene @param {number} x @param {number} y */
function hover(scene, x, y) {
  /** @param {number[]} place */
  const distance = (place) =>
    Math.hypot(plot.x.pixel(place[0]) - plot.x.pixel(x), plot.y.pixel(place[1]) - plot.y.pixel(y));
  const near =
    isOn("ui.equilibria", true) && scene.equilibria.find((own) => distance(placeOf(own)) < plot.em);
  const line = project(scene.run);
  const row = least(line.x.map((own, k) => distance([own, line.y[k]])));
  const onOrbit = !near && distance([line.x[row], line.y[row]]) < 1.5 * plot.em;
  scene.mark(onOrbit ? row : undefined);
  if (near) {
    const { title, lines } = describeEquilibrium(near);
    plot.tell(placeOf(near), [title, ...lines]);
  } else if (onOrbit) {
    // Until another model's run arrives, `species` is ahead of the scene.
    const values = Object.entries(scene.run.series).map(
      ([name, column]) => `${name} ${pretty(column[row])}`,
    );
    plot.tell([x, y], [`t = ${prettyWithin(scene.run.t[row], scene.run.interval)}`, ...values]);
  }
}

/** @param {Scene} scene */
export function drawPhase(scene) {
  const nullclines = scene.plane && !isCobweb() && isOn("ui.nullclines", true) ? species : [];
  const unchanged = hasGenerations() ? " unchanged" : "′ = 0";
  const title = species.length < 2 ? "Direction field" : "Phase plane";
  plot.legend(
    [
      { label: "start", style: "start", shape: SHAPES.dot },
      ...nullclines.map((name, i) => ({
        label: name + unchanged,
        style: `${speciesStyle(i)} thin`,
      })),
    ],
    isCobweb() ? "Cobweb" : title,
  );
  plot.actions = {
    hover: (x, y) => hover(scene, x, y),
    leave: () => scene.mark(),
    pick(x, y) {
      // With no pointer to hover, a tap on an equilibrium is how one asks about it.
      const asking = scene.equilibria
        .map(placeOf)
        .some(
          ([a, b]) =>
            Math.hypot(plot.x.pixel(a) - plot.x.pixel(x), plot.y.pixel(b) - plot.y.pixel(y)) <
            plot.em / 2,
        );
      if (scene.plane && !asking)
        update({ orbits: [...otherStarts(), rounded(x, y).join()].slice(-MOST_ORBITS).join(";") });
    },
    reframe(sides) {
      const widths = [0, 2].map(
        (k) => (sides[k + 1] - sides[k]) / Math.max(Math.abs(sides[k]), Math.abs(sides[k + 1])),
      );
      if (!widths.every((width) => width > 1e-7) || sides.some((side) => Math.abs(side) > 1e100))
        return;
      update({ "ui.window": windowText(sides) }, { dragging: true });
      plot.repaint();
    },
  };
  plot.show(() => paint(scene));
}

/** @param {Scene} scene @param {number | undefined} row @param {boolean} playing adds a tail */
export function markPhase({ run }, row, playing) {
  plot.overlay.clear();
  const { x, y } = project(run);
  if (
    row === undefined ||
    !plot.x.holds(plot.x.pixel(x[row])) ||
    !plot.y.holds(plot.y.pixel(y[row]))
  )
    return;
  const from = Math.max(0, row - Math.ceil(x.length / 25));
  if (playing) plot.line(x.slice(from, row + 1), y.slice(from, row + 1), "tail", plot.overlay);
  plot.points([x[row]], [y[row]], SHAPES.circle, "filled link", plot.overlay);
}

for (const [id, factor] of Object.entries({ "zoom-in": 1.5, "zoom-out": 1 / 1.5 }))
  byId(id).onclick = () => {
    zoom(plot, factor);
    endGesture();
  };
byId("reset").onclick = () => update({ "ui.window": null, orbits: null });
plot.figure.append(byId("phase-tools"));
plot.figure.classList.add("tooled");
