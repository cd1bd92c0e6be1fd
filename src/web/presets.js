// Stories that one click tells.
import { byId, html } from "./dom.js";
import { update } from "./state.js";

/** @type {Record<string, import("./state.js").Changes>} */
const PRESETS = {
  "Euler, 100 steps": { method: "euler", steps: 100 },
  "1,000": { method: "euler", steps: 1000 },
  "10,000": { method: "euler", steps: 10000 },
  "Paradox of enrichment": {
    model: "rosenzweig-macarthur",
    t1: 1000,
    K: 6,
    "ui.view": "sweep",
    "sweep.vary": "K",
  },
  "Chaotic food chain": { model: "hastings-powell", t1: 1200, steps: 4000 },
  "Atto-fox": {
    alpha: 1,
    beta: 1,
    gamma: 1,
    delta: 1,
    prey0: 50,
    predator0: 1,
    t1: 150,
    "ui.log": 1,
  },
};

for (const [label, changes] of Object.entries(PRESETS)) {
  byId("presets").append(
    html("button", { onclick: () => update(changes, { fresh: true }) }, label),
  );
}
