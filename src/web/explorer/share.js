// Taking a result away: its request as a curl line, and the numbers and the picture that are on screen.
import { byId, html, setText } from "../common/dom.js";
import { snapshot } from "./snapshot.js";

/** @typedef {(string | number | null | undefined)[]} Row */
/** `table` makes a header and rows. @typedef {{route: string, query: URLSearchParams, table: () => Row[]}} Result */

/** @type {Result | null} */
let current = null;

/** Without a result, the controls that would use the last one are disabled. @param {Result | null} result */
export function offer(result) {
  current = result;
  for (const control of document.querySelectorAll(".of-result"))
    control.toggleAttribute("disabled", !result);
  if (!result) return setText(byId("curl"), "");
  const url = new URL(`v1/${result.route}?${result.query}`, location.href).href.replace(/\?$/, "");
  setText(
    byId("curl"),
    `curl ${result.route === "fit" ? "--data-binary @counts.csv " : ""}'${url}'`,
  );
}

/** @param {[string, Row][]} columns each a header and its cells @returns {Row[]} */
export const tableOf = (columns) => [
  columns.map(([name]) => name),
  ...columns[0][1].map((_, row) => columns.map(([, cells]) => cells[row])),
];

/** Text that a spreadsheet would run as a formula gets an apostrophe, as in the service's CSV. @param {Row[number]} cell */
function csvCell(cell) {
  if (typeof cell !== "string") return cell ?? "";
  const text = cell.replace(/^[-+=@\t\r]/, "'$&");
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {string} extension @param {string} type @param {string} text */
function save(extension, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: `predprey-${current?.route}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

byId("csv").onclick = () =>
  save("csv", "text/csv", (current?.table() ?? []).map((row) => `${row.map(csvCell)}\n`).join(""));
byId("svg").onclick = () => save("svg", "image/svg+xml", snapshot());
byId("copy").onclick = async () => {
  // Without HTTPS there is no clipboard, but the line is left selected.
  getSelection()?.selectAllChildren(byId("curl"));
  await navigator.clipboard?.writeText(byId("curl").textContent ?? "").catch(() => {});
};
