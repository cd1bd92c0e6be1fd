// What is said around the plots: the headline, facts, warnings, and why there is no result.

import { byId, html, refill, setText } from "../common/dom.js";
import { swatch } from "../plot/plot.js";
import { currentModel } from "./catalogue.js";
import { markEquations } from "./controls/editor.js";
import { offer } from "./share.js";
import { reword } from "./wording.js";

/** @typedef {{title: string, lines: string[], key?: {style: string, shape?: string}}} Fact */

/** `of` says which curve it is about, if not the main one. @typedef {{message: string, code?: string, t?: number, of?: string}} Caution */

const MOST_FACTS = 32;
/** Warnings that the result may be wrong come first, and those on how the input was read come last. */
const GRAVE =
  /^(diverged|undefined|step_too_small|chattering|inaccurate|negative_population|poor_fit|local_optimum|not_converged|work_limit)$/;
const MILD = /^(columns_guessed|data_left_out|dates_converted|read_as_product|ignored_parameter)$/;

let headlineTimer = 0;

/** @param {string} text @param {boolean} fleeting one of many, as in a movie, and so not read aloud */
export function showHeadline(text, fleeting = false) {
  byId("headline").ariaLive = fleeting ? "off" : "polite";
  setText(byId("headline"), text);
  clearTimeout(headlineTimer);
}

/** A headline that is slow to be worked out must not leave the last one standing. */
export function awaitHeadline() {
  clearTimeout(headlineTimer);
  headlineTimer = setTimeout(showHeadline, 250, "Looking at the long run…", true);
}

/** @param {string} text */
export const showByline = (text) => setText(byId("byline"), text);

/** @param {Fact[]} all */
export function showFacts(all) {
  const more = { title: `and ${all.length - MOST_FACTS} more`, lines: [] };
  /** @type {Fact[]} */
  const facts = all.length > MOST_FACTS ? [...all.slice(0, MOST_FACTS), more] : all;
  byId("facts").hidden = !facts.length;
  refill(byId("facts"), facts, () =>
    facts.map(({ title, lines, key }) =>
      html(
        "li",
        {},
        html("b", { className: "subject" }, key ? swatch(key) : "", title),
        ...lines.map((line) => html("span", { className: "detail" }, line)),
      ),
    ),
  );
}

/** @param {{warnings: Caution[]} | null} reply @param {string} [of] @returns {Caution[]} */
export const warningsOf = (reply, of) => reply?.warnings?.map((own) => ({ ...own, of })) ?? [];

/** @param {Caution} warning */
const rankOf = ({ code = "" }) => Number(MILD.test(code)) - Number(GRAVE.test(code));

/** @param {Caution[]} warnings of two that say the same, the first is shown */
export function showWarnings(warnings) {
  const messages = warnings
    .filter(({ message }, k) => warnings.findIndex((own) => own.message === message) === k)
    .sort((a, b) => rankOf(a) - rankOf(b))
    .map(({ message, of }) => `${of ? `${of}: ` : ""}${reword(message)}`);
  setText(
    byId("warning-count"),
    messages.length > 1 ? `${messages.length} warnings, the most serious first` : "",
  );
  refill(byId("warnings"), messages, () => messages.map((message) => html("li", {}, message)));
}

/** Takes back all that was said of the last result. */
export function clearReport(headline = "") {
  showHeadline(headline);
  showByline("");
  showFacts([]);
  showWarnings([]);
  offer(null);
}

/** Covers the plots, which are no longer those of the controls; without a message, uncovers them. @param {string} message @param {string} [action] the label of a button that tries again */
export function veil(message, action = "") {
  setText(byId("veil-text"), message);
  setText(byId("retry"), action);
  byId("retry").hidden = !action;
  byId("veil").hidden = !message;
  for (const figures of document.querySelectorAll(".figures"))
    figures.toggleAttribute("inert", Boolean(message));
}

/** Marks the controls at fault, and returns what there is to say over the plots. @param {import("./api.js").Fault[]} faults */
export function markFaults(faults) {
  for (const input of document.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
  const typed = faults.filter(
    (fault) => fault.parameter === "equations" && currentModel()?.name === "custom",
  );
  markEquations(typed[0]);
  const messages = faults.map(({ parameter, detail }) => {
    const inputs = [
      ...document.querySelectorAll(`[data-parameter="${CSS.escape(parameter)}"]`),
    ].filter((input) => !input.closest("[hidden]"));
    for (const input of inputs) {
      input.ariaInvalid = "true";
      input.closest("details")?.setAttribute("open", "");
    }
    const label = inputs[0]?.closest(".field")?.firstChild?.textContent;
    return reword(detail, label ? { [parameter]: label } : {});
  });
  const [own, others] = [true, false].map((wanted) =>
    [...new Set(messages.filter((_, k) => typed.includes(faults[k]) === wanted))].join(" "),
  );
  setText(byId("error-equations"), own);
  return (
    others || (own && "The equations cannot be used as they are. The note under them says why.")
  );
}
