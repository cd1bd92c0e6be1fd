// Making and finding elements. Text always goes in as text, never as markup.

/** @typedef {Node | string} Child */

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Child | false | undefined)[]} children
 */
export function html(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/**
 * @param {string} namespace
 * @returns {(tag: string, attributes: Record<string, string | number>, ...children: Child[]) => Element}
 */
const maker =
  (namespace) =>
  (tag, attributes, ...children) => {
    const element = document.createElementNS(namespace, tag);
    for (const [name, value] of Object.entries(attributes))
      element.setAttribute(name, String(value));
    element.append(...children);
    return element;
  };

export const svg = maker("http://www.w3.org/2000/svg");
export const mathml = maker("http://www.w3.org/1998/Math/MathML");

/** One of the symbols in index.html. @param {string} name */
export const icon = (name) =>
  svg("svg", { class: "icon", "aria-hidden": "true" }, svg("use", { href: `#icon-${name}` }));

/** @type {WeakMap<Element, string>} */
const contents = new WeakMap();

/**
 * Rebuilds an element's children only if `key` has changed, which leaves a drag or a half-typed value
 * alone, and keeps the keyboard's place. Returns whether it did.
 * @param {Element} element @param {unknown} key @param {() => Child[]} build
 */
export function refill(element, key, build) {
  const text = JSON.stringify(key);
  if (contents.get(element) === text) return false;
  contents.set(element, text);
  const focused = element.contains(document.activeElement) ? document.activeElement?.id : "";
  element.replaceChildren(...build());
  if (focused) byId(focused)?.focus();
  return true;
}

/** Writing the same text again would cost a layout, and be read aloud again. @param {Element} element @param {string} text */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** A box that is being typed in is left alone until its value really changes. @param {HTMLInputElement} box @param {string} value */
export function setBox(box, value) {
  if (box.defaultValue !== value) box.value = box.defaultValue = value;
  else if (box !== document.activeElement && box.value !== value) box.value = value;
}
