// Redraws the current view whenever the state changes. Each redraw cancels the one before.
import { Outage, Rejection } from "./api.js";
import { showControls } from "./controls.js";
import { byId } from "./dom.js";
import { showFit } from "./fit.js";
import { showFaults } from "./messages.js";
import "./presets.js";
import { showRun } from "./run.js";
import { onStateChange, state, update } from "./state.js";
import { showSweep } from "./sweep.js";

const VIEWS = Object.entries({ run: showRun, sweep: showSweep, fit: showFit });
const RETRY_MILLISECONDS = 3000;

let controller = new AbortController();
let retryTimer = 0;

async function redraw() {
  clearTimeout(retryTimer);
  controller.abort();
  controller = new AbortController();
  const { signal } = controller;
  const [current, show] = VIEWS.find(([name]) => name === state.get("ui.view")) ?? VIEWS[0];
  for (const [name] of VIEWS) {
    byId(`view-${name}`).hidden = name !== current;
    byId(`tab-${name}`).ariaPressed = String(name === current);
  }
  try {
    await showControls();
    await show(signal);
    showFaults([]);
    byId("outage").hidden = true;
  } catch (error) {
    if (signal.aborted) return;
    byId("outage").hidden = !(error instanceof Outage);
    if (error instanceof Rejection) return showFaults(error.faults);
    if (!(error instanceof Outage)) throw error;
    byId("outage-text").textContent = `${error.message} Trying again shortly.`;
    retryTimer = setTimeout(redraw, RETRY_MILLISECONDS);
  }
}

for (const [name] of VIEWS) byId(`tab-${name}`).onclick = () => update({ "ui.view": name });
byId("retry").onclick = redraw;
byId("copy").onclick = () => {
  getSelection()?.selectAllChildren(byId("curl"));
  navigator.clipboard?.writeText(byId("curl").textContent ?? "");
};
addEventListener("resize", redraw);
onStateChange(redraw);
redraw();
