// Making and finding elements. Text always goes in as text, never as markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {(Node | string)[]} children
 */
export function html(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** Rounded for reading. @param {number} value */
export function short(value, digits = 4) {
  const rounded = Number(value.toPrecision(digits));
  const plain = !rounded || (Math.abs(rounded) >= 1e-4 && Math.abs(rounded) < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace("+", "");
}

/**
 * A labelled text box or menu, with a place for its error.
 * @param {string} id the request's name for it
 * @param {string} label
 * @param {string} value
 * @param {(value: string) => void} onChange
 * @param {string[]} [choices]
 */
export function field(id, label, value, onChange, choices) {
  const options = choices?.map((choice) => new Option(choice || "none", choice));
  /** @type {HTMLElement & {value: string}} */
  const input = options ? html("select", { id }, ...options) : html("input", { id, type: "text" });
  input.value = value;
  input.onchange = () => onChange(input.value);
  return html(
    "label",
    {},
    `${label} `,
    input,
    html("span", { id: `error-${id}`, className: "error" }),
  );
}

/** Replaces an element's children, and keeps the keyboard's place. @param {string} id @param {Node[]} children */
export function refill(id, children) {
  const focused = byId(id).contains(document.activeElement) ? document.activeElement?.id : "";
  byId(id).replaceChildren(...children);
  if (focused) byId(focused)?.focus();
}
