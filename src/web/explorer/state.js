// The page's whole state is its URL. Names with a dot are the page's own; the rest are the API's.

/** @typedef {Record<string, string | number | null | undefined>} Changes */

export let state = new URLSearchParams(location.search);
/** @type {(dragging: boolean) => void} */
let listener = () => {};
let timer = 0;
let gestureOpen = false;

/** @param {typeof listener} callback */
export function onStateChange(callback) {
  listener = callback;
  addEventListener("popstate", () => {
    clearTimeout(timer);
    gestureOpen = false;
    state = new URLSearchParams(location.search);
    listener(false);
  });
}

/** A copy with the changes, where null or "" removes a name. @param {Iterable<[string, string]>} query @param {Changes} changes */
export function changed(query, changes) {
  const copy = new URLSearchParams([...query]);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null || value === undefined || value === "") copy.delete(name);
    else copy.set(name, String(value));
  }
  return copy;
}

/**
 * The moves of one drag make one step in the history, and are written to it only now and then, since
 * browsers limit how often that may happen.
 * @param {Changes} changes
 */
export function update(changes, { fresh = false, dragging = false } = {}) {
  const last = String(state);
  state = changed(fresh ? [] : state, changes);
  clearTimeout(timer);
  const write = () => history.replaceState(null, "", `?${state}`);
  if (!gestureOpen && (dragging || String(state) !== last))
    history.pushState(null, "", `?${state}`);
  else if (dragging) timer = setTimeout(write, 150);
  else write();
  gestureOpen = dragging;
  listener(dragging);
}

/** Makes the drag a finished step of the history. */
export function endGesture() {
  if (gestureOpen) update({});
}

/** Respells the state, without a step in the history or a redraw. @param {URLSearchParams} query */
export function respell(query) {
  if (String(query) === String(state)) return;
  state = query;
  history.replaceState(null, "", `?${state}`);
}

/** @param {string} name */
export const listOf = (name) => state.get(name)?.split(",") ?? [];

/** Adds the item to the list of that name, or takes it out. @param {string} name @param {string} item */
export function toggleIn(name, item) {
  const items = new Set(listOf(name));
  if (!items.delete(item)) items.add(item);
  update({ [name]: [...items].join() });
}

/** The value if it is one of the choices, or else the first of them. @param {string} name @param {string[]} choices */
export const choiceOf = (name, choices) =>
  choices.find((choice) => choice === state.get(name)) ?? choices[0];

/** @param {string} name */
export const isOn = (name, usually = false) => (state.get(name) ?? (usually ? "1" : "0")) !== "0";
