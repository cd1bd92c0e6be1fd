// Redraws the current view whenever the state changes. Each redraw supersedes the one before.

import { byId, html, refill, setText } from "../common/dom.js";
import { abortRequests, Outage, Rejection, request } from "./api.js";
import { loadCatalogue } from "./catalogue.js";
import { showEstimates } from "./controls/estimates.js";
import { pausePlayers } from "./controls/player.js";
import { showSidebar } from "./controls/sidebar.js";
import { showLesson } from "./lessons.js";
import { tidyLink } from "./link.js";
import { loadModel } from "./model.js";
import { beginWork, endWork } from "./progress.js";
import { clearReport, markFaults, veil } from "./report.js";
import { choiceOf, onStateChange, update } from "./state.js";
import { fitView } from "./views/fit.js";
import { spaceView } from "./views/spatial.js";
import { chanceView } from "./views/stochastic.js";
import { sweepView } from "./views/sweep.js";
import { runView } from "./views/trajectory.js";

/** A request whose reply comes only while its redraw is the latest. @typedef {typeof request} Ask */
/**
 * @typedef {object} View
 * @property {string} activity what it is doing, should that take long
 * @property {() => string[]} unused the sidebar's names that it has no use for
 * @property {(ask: Ask, drawn: () => void) => Promise<void>} show may call `drawn` early, and go on to add details
 */

/** @type {Record<string, View>} */
const VIEWS = {
  run: runView,
  sweep: sweepView,
  fit: fitView,
  space: spaceView,
  chance: chanceView,
};
const RETRY_MILLISECONDS = 3000;
/** A drag lets a redraw run this long, or over a slow line nothing would be drawn until it ended. */
const GRACE_MILLISECONDS = 250;

let controller = new AbortController();
let shownView = "";
let linkIsNew = true;
let timer = 0;
let graceEnds = 0;
let queued = false;

/** @param {string} current */
function switchTo(current) {
  shownView = current;
  abortRequests();
  pausePlayers();
  clearReport();
  for (const name of Object.keys(VIEWS)) {
    byId(`view-${name}`).hidden = name !== current;
    byId(`tab-${name}`).ariaCurrent = name === current ? "page" : null;
  }
  byId("habitat").hidden = current !== "space";
  byId(`${current}-figures`).before(byId("veil"), byId("busy"), byId("picker"));
  veil("");
}

/** On a phone there is room for one figure, so buttons choose it. */
function showFigurePicker() {
  const place = byId(`${shownView}-figures`);
  const figures = [...place.children].filter((figure) => !figure.hasAttribute("hidden"));
  const titles = figures.map((figure) => figure.querySelector("h2")?.textContent ?? "");
  const chosen = figures.find((figure) => figure.matches(".chosen")) ?? figures[0];
  for (const figure of place.children) figure.classList.toggle("chosen", figure === chosen);
  byId("picker").hidden = figures.length < 2;
  refill(byId("picker"), [shownView, titles, figures.indexOf(chosen)], () =>
    figures.map((figure, k) => {
      const onclick = () => {
        chosen.classList.remove("chosen");
        figure.classList.add("chosen");
        showFigurePicker();
      };
      return html(
        "button",
        { id: `picker-${k}`, ariaPressed: String(figure === chosen), onclick },
        titles[k],
      );
    }),
  );
}

/** @param {string} headline @param {string} message @param {string} [action] */
function withdraw(headline, message, action) {
  endWork();
  abortRequests();
  pausePlayers();
  clearReport(headline);
  showEstimates(null);
  veil(message, action);
}

/** @param {AbortSignal} signal */
async function readLink(signal) {
  const strays = await tidyLink(signal);
  byId("notice").hidden = !strays.length;
  setText(
    byId("notice"),
    `This model has no ${strays.join(" or ")}, so that part of the link was left out.`,
  );
  linkIsNew = false;
}

async function redraw() {
  clearTimeout(timer);
  controller.abort();
  controller = new AbortController();
  const { signal } = controller;
  const name = choiceOf("ui.view", Object.keys(VIEWS));
  const view = VIEWS[name];
  if (name !== shownView) {
    switchTo(name);
    showFigurePicker();
  }
  queued = false;
  graceEnds = performance.now() + GRACE_MILLISECONDS;
  beginWork(view.activity);
  /** @type {Ask} */
  const ask = async (...parts) => {
    signal.throwIfAborted();
    return request(...parts).finally(() => signal.throwIfAborted());
  };
  const sidebar = () => showSidebar([...view.unused(), ...(view === runView ? [] : ["outputs"])]);
  const release = () => {
    graceEnds = 0;
    if (queued) redraw();
  };
  const drawn = () => {
    endWork();
    veil(markFaults([]));
    showFigurePicker();
    release();
  };
  try {
    await loadCatalogue();
    signal.throwIfAborted();
    if (linkIsNew) await readLink(signal);
    showLesson();
    await loadModel(signal, sidebar).finally(() => signal.aborted || sidebar());
    signal.throwIfAborted();
    await view.show(ask, drawn);
  } catch (error) {
    if (signal.aborted) return;
    if (error instanceof Rejection)
      withdraw("No result for these settings.", markFaults(error.faults));
    else if (error instanceof Outage) {
      withdraw("No result yet.", `${error.message} Trying again shortly.`, "Retry now");
      timer = setTimeout(redraw, RETRY_MILLISECONDS);
    } else throw error;
    release();
  }
}

for (const name of Object.keys(VIEWS))
  byId(`tab-${name}`).onclick = () => update({ "ui.view": name });
byId("retry").onclick = redraw;
byId("cancel").onclick = () => {
  clearTimeout(timer);
  controller.abort();
  withdraw("No result for these settings.", "Cancelled.", "Start again");
  byId("retry").focus();
};
addEventListener("popstate", () => {
  linkIsNew = true;
});
onStateChange((dragging) => {
  byId("notice").hidden = true;
  const wait = graceEnds - performance.now();
  if (!dragging || wait <= 0) return void redraw();
  queued = true;
  clearTimeout(timer);
  timer = setTimeout(redraw, wait);
});
redraw();
