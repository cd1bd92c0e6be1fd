// Errors beside their fields, warnings beside the plot, and the request as a curl line.
import { byId, html } from "./dom.js";

/** @param {import("./api.js").Fault} fault */
function markEquations({ line = 1, column = 1 }) {
  const characters = [...(byId("equations").value.split("\n")[line - 1] ?? "")];
  const mark = html("mark", {}, characters[column - 1] ?? " ");
  byId("marked").replaceChildren(
    characters.slice(0, column - 1).join(""),
    mark,
    characters.slice(column).join(""),
  );
  byId("marked").hidden = false;
}

/** @param {import("./api.js").Fault[]} faults */
export function showFaults(faults) {
  for (const place of document.querySelectorAll(".error")) place.textContent = "";
  for (const input of document.querySelectorAll("[aria-invalid]")) input.ariaInvalid = null;
  byId("marked").hidden = true;
  for (const fault of faults) {
    const name = fault.parameter;
    const id = [`sweep.${name}`, `value-${name}`, name].find(
      (id) => byId(`error-${id}`)?.parentElement?.offsetParent,
    );
    byId(`error-${id ?? "other"}`).append(`${fault.detail} `);
    if (id) byId(id)?.setAttribute("aria-invalid", "true");
    if (fault.line && byId("marked").hidden) markEquations(fault);
  }
}

/** @param {import("./api.js").Warning[]} warnings */
export function showWarnings(warnings) {
  const messages = new Set(warnings.map((warning) => warning.message));
  byId("warnings").replaceChildren(
    ...[...messages].map((message) => html("li", {}, `⚠ ${message}`)),
  );
}

/** @param {string} route @param {URLSearchParams} query */
export function showRequest(route, query) {
  const url = new URL(`v1/${route}?${query}`, location.href).href.replace(/\?$/, "");
  byId("curl").textContent = `curl ${route === "fit" ? "--data-binary @counts.csv " : ""}'${url}'`;
  for (const format of ["csv", "svg"]) {
    byId(format).hidden = route === "fit";
    byId(format).setAttribute("href", `v1/${route}?${query}&format=${format}`);
  }
}
