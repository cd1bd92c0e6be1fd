// The page's whole state is its URL. Names with a dot are the page's own; the rest are the API's.

/** @typedef {Record<string, string | number | null>} Changes */

export let state = new URLSearchParams(location.search);
let listener = () => {};
let timer = 0;
let gestureOpen = false;

/** @param {() => void} callback */
export function onStateChange(callback) {
  listener = callback;
  addEventListener("popstate", () => {
    clearTimeout(timer);
    gestureOpen = false;
    state = new URLSearchParams(location.search);
    listener();
  });
}

/**
 * Null or "" removes a name. The moves of one drag make one step in the history, and are written to
 * it only now and then, since browsers limit how often that may happen.
 * @param {Changes} changes
 */
export function update(changes, { fresh = false, dragging = false } = {}) {
  if (fresh) state = new URLSearchParams();
  for (const [name, value] of Object.entries(changes)) {
    if (value === null || value === "") state.delete(name);
    else state.set(name, String(value));
  }
  clearTimeout(timer);
  const write = () => history.replaceState(null, "", `?${state}`);
  if (!gestureOpen) history.pushState(null, "", `?${state}`);
  else if (dragging) timer = setTimeout(write, 150);
  else write();
  gestureOpen = dragging;
  listener();
}

/** The model, its values and its interval, as every route takes them. @param {Changes} extra */
export function problem(extra = {}) {
  const own = [...state].filter(([name]) => !/\.|^(method|steps|rtol|orbits)$/.test(name));
  const query = new URLSearchParams(own);
  for (const [name, value] of Object.entries(extra))
    if (value !== null) query.set(name, String(value));
  return query;
}
