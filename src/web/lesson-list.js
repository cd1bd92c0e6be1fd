// The lessons: each a title, two sentences on what to look for, and the state that shows it.

/** @typedef {import("./state.js").Changes} Changes */
/** `tries` are buttons that change the state. @typedef {{id: string, title: string, text: string, state: Changes, tries?: Record<string, Changes>}} Lesson */

/** @type {Lesson[]} */
export const LESSONS = [
  {
    id: "lag",
    title: "Predators lag their prey",
    text: "Press Play, and see each peak of predators follow one of prey. Then drag the start in the phase plane: every orbit closes, and the wider ones take longer.",
    state: {},
  },
  {
    id: "euler",
    title: "Euler’s method spirals out",
    text: "The true orbit is closed, but each straight step lands a little outside it. Take more steps, and see how slowly the error falls: ten times the work buys about one digit.",
    state: { method: "euler", steps: 1000 },
    tries: { "100 steps": { steps: 100 }, "1,000": { steps: 1000 }, "10,000": { steps: 10000 } },
  },
  {
    id: "atto-fox",
    title: "The atto-fox",
    text: "On the log scale, each crash leaves some 10⁻²⁰ of an animal, and the equations recover from it. No real population would, so distrust a smooth model wherever its numbers are small.",
    state: { alpha: 1, beta: 1, gamma: 1, delta: 1, prey0: 50, predator0: 1, t1: 150, "ui.log": 1 },
  },
  {
    id: "season",
    title: "An open season",
    text: "Hunting is allowed for the first part of each year, and the stock regrows in the rest. Lengthen the season until its toll, H times its length, passes the growth rate r, and the stock never recovers.",
    state: {
      equations: [
        "N' = r*N*(1 - N/K) - if(mod(t, 1) < season, H*N, 0)",
        "r = 0.8  # Growth rate of the stock when it is rare",
        "K = 100  # Carrying capacity",
        "H = 3  # Death rate from hunting, in season",
        "season = 0.15  # Share of the year that is open",
        "N(0) = 100  # Stock at the start",
      ].join("\n"),
      season: 0.15,
      t1: 15,
      steps: 1500,
    },
    tries: { Short: { season: 0.15 }, "Too long": { season: 0.35 } },
  },
  {
    id: "chaos",
    title: "Chaotic food chain",
    text: "Add a top predator, and the run never repeats, though it stays on one shape like a teacup. Press “Keep run” and nudge a start: the two agree for a while, and then part for good.",
    state: { model: "hastings-powell", t1: 1200, steps: 4000, "ui.y": "top" },
  },
  {
    id: "enrichment",
    title: "Paradox of enrichment",
    text: "More food for the prey, a larger K, turns the steady state into a cycle at the Hopf point. Follow the minima on the log scale: they collapse towards extinction as the habitat gets richer.",
    state: {
      model: "rosenzweig-macarthur",
      t1: 1000,
      K: 6,
      "ui.view": "sweep",
      "sweep.vary": "K",
      "sweep.from": 1,
      "sweep.log": 1,
    },
  },
  {
    id: "budworm",
    title: "The budworm’s outbreak",
    text: "Birds hold the spruce budworm down until its growth rate r passes the right-hand fold, and then it leaps to the upper branch. Lowering r again does not undo the outbreak until the left-hand fold: that is hysteresis.",
    state: {
      equations: [
        "N' = r*N*(1 - N/K) - N^2/(1 + N^2)",
        "r = 0.45  # Growth rate of the budworm, which rises as the forest matures",
        "K = 10  # Carrying capacity of the foliage",
        "N(0) = 0.3  # Budworms at the start",
      ].join("\n"),
      N0: 0.3,
      t1: 400,
      "ui.view": "sweep",
      "sweep.vary": "r",
      "sweep.from": 0.1,
      "sweep.to": 0.8,
    },
    tries: { "From few": { N0: 0.3 }, "From an outbreak": { N0: 8 } },
  },
  {
    id: "fit",
    title: "From counts to rates",
    text: "These counts were simulated with α = 0.6, β = 0.03, γ = 0.9 and δ = 0.025, and then blurred by noise. See how near the fit comes, in standard errors, and that its residuals show no pattern.",
    state: { "ui.view": "fit", "fit.example": 1 },
  },
];
