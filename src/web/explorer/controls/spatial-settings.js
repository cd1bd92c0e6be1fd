// The space view's settings: the region, and how each species starts and spreads in it.

import { assumed, problem, quantities, species, textOf } from "../model.js";
import { definitionOf, namesIn } from "../reading.js";
import { choiceOf, state } from "../state.js";
import { showFields } from "./fields.js";

const USUAL_SIZE = "200";

export const isLine = () => choiceOf("space.shape", ["square", "line"]) === "line";

/** x and y, unless the equations have another use for them. */
export const coordinates = () =>
  ["x", "y"].some(
    (name) =>
      species.includes(name) ||
      (quantities.some((own) => own.name === name) && !Object.hasOwn(assumed, name)),
  )
    ? ["X", "Y"]
    : ["x", "y"];

const size = () => state.get("space.size") ?? USUAL_SIZE;

/** Whether typed equations say how the species' start varies in space. @param {string} name */
function hasOwnStart(name) {
  const syntax = definitionOf(`${name}0`)?.syntax ?? null;
  return namesIn(syntax).some((word) => coordinates().includes(word));
}

/** An even start stays even, so unless something else disturbs it, it waves about the slider's value. @param {string} name @param {number} index */
function usualStart(name, index) {
  if (hasOwnStart(name)) return "";
  const quantity = quantities.find((own) => own.species === name);
  const level = quantity ? textOf(quantity) : "";
  const disturbed =
    Number(state.get("space.noise")) > 0 ||
    species.some((own) => hasOwnStart(own) || state.has(`space.start.${own}`));
  if (disturbed || index >= (isLine() ? 1 : 2)) return level;
  return `${level}*(1 - 0.8*cos(2*pi*${coordinates()[index]}/${/^[\d.]+$/.test(size()) ? size() : `(${size()})`}))`;
}

/** The sliders that have no part in it. */
export const unusedSliders = () => [
  ...coordinates(),
  ...species
    .filter((name) => hasOwnStart(name) || state.has(`space.start.${name}`))
    .map((name) => `${name}0`),
];

export function showHabitat() {
  const place = isLine() ? coordinates()[0] : coordinates().join(" and ");
  showFields("space-fields", [
    { name: "space.shape", label: "Region", usual: "square", choices: ["square", "line"] },
    { name: "space.size", label: "Length", usual: USUAL_SIZE, parameter: "xmax" },
    {
      name: "space.boundary",
      label: "Edges",
      usual: "zero-flux",
      choices: [
        ["zero-flux", "walls"],
        ["periodic", "joined"],
      ],
    },
  ]);
  showFields("habitat-fields", [
    ...species.map((name) => ({
      name: `space.diffusion.${name}`,
      label: `Diffusion of ${name}`,
      usual: 1,
      parameter: "diffusion",
    })),
    ...species.map((name, i) => ({
      name: `space.start.${name}`,
      label: `Start of ${name}, a formula of ${place}`,
      usual: usualStart(name, i),
      hint: "as in the equations",
      parameter: `${name}0`,
      wide: true,
    })),
    { name: "space.noise", label: "Noise in the start", usual: 0 },
    { name: "space.rtol", label: "Tolerance", hint: "default" },
  ]);
}

export const habitatQuery = () =>
  problem({
    ...Object.fromEntries(coordinates().map((name) => [name, null])),
    ...Object.fromEntries(
      species.map((name, i) => [
        `${name}0`,
        state.get(`space.start.${name}`) ?? usualStart(name, i),
      ]),
    ),
    coordinates: coordinates()[0] === "x" ? null : coordinates().join(),
    diffusion: species.map((name) => state.get(`space.diffusion.${name}`) ?? 1).join(),
    xmax: size(),
    ymax: isLine() ? null : size(),
    boundary: state.get("space.boundary"),
    noise: state.get("space.noise"),
    rtol: state.get("space.rtol"),
    points: isLine() ? 401 : 101,
    frames: isLine() ? 200 : Math.max(1, Math.round(100 / Math.max(species.length, 2))),
    digits: 4,
  });
