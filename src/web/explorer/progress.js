// Shows that long work is under way, and for how long it has been.
import { byId, setText } from "../common/dom.js";

/** Work that is over sooner is not worth a flicker. */
const PATIENCE_MILLISECONDS = 300;

let timer = 0;

/** Work that replaces unfinished work carries on its display. @param {string} activity */
export function beginWork(activity) {
  const began = performance.now();
  const tick = () => {
    setText(byId("activity"), activity);
    setText(byId("elapsed"), `${((performance.now() - began) / 1000).toFixed(1)} s`);
    byId("busy").hidden = false;
    timer = setTimeout(tick, 100);
  };
  clearTimeout(timer);
  timer = setTimeout(tick, PATIENCE_MILLISECONDS);
}

export function endWork() {
  clearTimeout(timer);
  byId("busy").hidden = true;
}
