// Builds elements. Text only ever becomes text nodes.

/** @typedef {Node | string | false | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {Child[]} children
 */
export function make(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

/**
 * Text in which backticks mark code.
 * @param {string} [text]
 */
export const prose = (text = "") =>
  text.split("`").map((part, k) => (k % 2 ? make("code", {}, part) : part));

/** @param {string} [text] */
export const paragraphs = (text) =>
  text?.split("\n\n").map((part) => make("p", {}, ...prose(part))) ?? [];

/**
 * @param {string} summary
 * @param {Child[]} children
 */
export const folded = (summary, ...children) =>
  make("details", {}, make("summary", {}, summary), ...children);

/**
 * Buttons of which one is pressed: at first, the first.
 * @param {string} label
 * @param {string[]} names
 * @param {(index: number) => void} choose
 */
export function choices(label, names, choose) {
  const buttons = names.map((name, index) => {
    const onclick = () => {
      for (const [k, button] of buttons.entries()) button.ariaPressed = String(k === index);
      choose(index);
    };
    return make("button", { type: "button", ariaPressed: String(index === 0), onclick }, name);
  });
  return make("div", { className: "choices", role: "group", ariaLabel: label }, ...buttons);
}
