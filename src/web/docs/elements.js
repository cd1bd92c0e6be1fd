// The elements that /docs uses again and again.
import { html } from "../common/dom.js";

/**
 * Text in which backticks mark code.
 * @param {string} [text]
 */
export const prose = (text = "") =>
  text.split("`").map((part, k) => (k % 2 ? html("code", {}, part) : part));

/** @param {string} [text] */
export const paragraphs = (text) =>
  text?.split("\n\n").map((part) => html("p", {}, ...prose(part))) ?? [];

/**
 * @param {string} summary
 * @param {import("../common/dom.js").Child[]} children
 */
export const folded = (summary, ...children) =>
  html("details", {}, html("summary", {}, summary), ...children);

/**
 * A group of buttons with exactly one pressed. The first starts pressed.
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
    return html("button", { type: "button", ariaPressed: String(index === 0), onclick }, name);
  });
  return html("div", { className: "choices", role: "group", ariaLabel: label }, ...buttons);
}
