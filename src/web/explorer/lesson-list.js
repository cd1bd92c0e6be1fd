// The lessons: each a title, two sentences on what to look for, and the state that shows it.

/** @typedef {import("./state.js").Changes} Changes */
/** `tries` are buttons that change the state. @typedef {{id: string, title: string, text: string, state: Changes, tries?: Record<string, Changes>}} Lesson */

/** Predators that can only eat so fast, as in Garvie's samples. @param {number} h @param {number} m */
const saturating = (h, m) =>
  [
    "F = prey/(prey + h)",
    "prey' = r*prey*(1 - prey) - F*predator",
    "predator' = e*F*predator - m*predator",
    "r = 1  # Growth rate of the prey when they are rare",
    `h = ${h}  # Prey at which a predator eats at half speed`,
    "e = 2  # Birth rate of the predators when they are sated",
    `m = ${m}  # Death rate of the predators`,
    "prey(0) = 0.2  # Prey at the start",
    "predator(0) = 0.4  # Predators at the start",
  ].join("\n");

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
  {
    id: "chance",
    title: "Extinction by chance",
    text: "The dashed curve settles down safely, but random births and deaths keep real predators cycling until a trough hits zero. Give the model more animals, and watch the risk vanish.",
    state: {
      model: "logistic",
      alpha: 1,
      beta: 0.03,
      gamma: 1,
      delta: 0.03,
      K: 150,
      prey0: 50,
      predator0: 25,
      t1: 50,
      "ui.view": "chance",
      "chance.runs": 400,
      "ui.hide": "prey",
      "chance.size": 1,
    },
    tries: {
      "Few animals": { "chance.size": 1 },
      "×2": { "chance.size": 2 },
      "×10": { "chance.size": 10 },
    },
  },
  {
    id: "front",
    title: "An invasion front",
    text: "A few prey are released in the middle of a line, and spread at the steady speed 2√(rD), where D is their diffusion. Press Play to see the predators chase them, and leave waves in their wake.",
    state: {
      equations: saturating(0.3, 0.8),
      "space.start.prey": "exp(-(x - 100)^2)/5",
      t1: 40,
      "ui.view": "space",
      "space.shape": "line",
    },
  },
  {
    id: "spiral",
    title: "The spiral",
    text: "Every place cycles as it would alone, but a gentle slope in the start puts neighbours out of step. Press Play, and watch the waves wind into a spiral about the one place that began at the equilibrium.",
    state: {
      equations: saturating(0.4, 0.6),
      "space.start.prey": "6/35 - (x - 150)/1500",
      "space.start.predator": "116/245 - (y - 150)/600",
      t1: 150,
      "ui.view": "space",
      "space.size": 300,
    },
  },
  {
    id: "turing",
    title: "Turing’s pattern",
    text: "Well mixed, these species settle down, and diffusion ought only to smooth them. Yet predators that roam much farther than their prey turn faint noise into lasting patches, which fade if the two roam alike.",
    state: {
      equations: [
        "prey' = prey*(G - predator)",
        "predator' = predator*(prey - 1 - c*predator)",
        "G = (35 + 16*prey - prey^2)/9",
        "c = 0.4  # Crowding among the predators",
        "prey(0) = 5  # Prey at the start",
        "predator(0) = 10  # Predators at the start",
      ].join("\n"),
      t1: 12,
      "ui.view": "space",
      "space.size": 8,
      "space.noise": 0.05,
      "space.diffusion.prey": 0.05,
    },
    tries: {
      "Prey stay": { "space.diffusion.prey": 0.05 },
      "Prey roam": { "space.diffusion.prey": 1 },
    },
  },
  {
    id: "ricker",
    title: "Ricker’s route to chaos",
    text: "These fish breed once a year, and a crowded year leaves few young. As r grows they settle, then alternate, then repeat every four years, and at last never repeat; the Sweep view shows all of it at once.",
    state: {
      equations: [
        "N[n+1] = N*exp(r*(1 - N/K))",
        "r = 2.3  # Growth rate when rare",
        "K = 100  # Carrying capacity",
        "N(0) = 10  # Fish at the start",
      ].join("\n"),
      t1: 100,
      "sweep.from": 1.5,
      "sweep.to": 3.5,
    },
    tries: {
      Settles: { r: 1.8 },
      "Two years": { r: 2.3 },
      "Four years": { r: 2.6 },
      Chaos: { r: 3 },
    },
  },
  {
    id: "nicholson-bailey",
    title: "Hosts and parasitoids",
    text: "Parasitoids that search at random overshoot their hosts by more in each cycle, until both crash. Give the hosts a carrying capacity, and the two can settle instead.",
    state: {
      equations: [
        "H[n+1] = H*exp(r*(1 - c*H) - a*P)",
        "P[n+1] = H*(1 - exp(-a*P))",
        "r = 0.7  # Growth rate of the hosts",
        "c = 0  # Crowding: 1 over the hosts’ capacity",
        "a = 0.068  # Area that a parasitoid searches",
        "H(0) = 25  # Hosts at the start",
        "P(0) = 10  # Parasitoids at the start",
      ].join("\n"),
      t1: 30,
    },
    tries: { "No capacity": { c: 0 }, "Capacity 35": { c: 0.0286 } },
  },
];
