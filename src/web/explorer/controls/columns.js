// Which of a table's columns is what: the fit's menus, and their part of its request.

import { species } from "../model.js";
import { state } from "../state.js";
import { showFields } from "./fields.js";

/** What the service read, or could say of a table that it refused. @typedef {import("../api.js").Offer & {columns?: Record<string, string>, long_table?: Record<string, string>}} Reading */

const LAYOUT = ["label", "value", "group", "where", "decimal"];

export const columnQuery = () =>
  Object.fromEntries(
    ["time", ...species, ...LAYOUT, "loss"].flatMap((name) =>
      state.has(`fit.${name}`) ? [[name, state.get(`fit.${name}`)]] : [],
    ),
  );

/** @param {Reading} reading */
export function showColumns({
  available_columns: columns = [],
  available_labels: labels,
  columns: read,
  long_table: long,
}) {
  // A header that is there twice, or that is itself a number, is safe only as its place.
  const headers = columns.map((name, k) => [
    columns.indexOf(name) === columns.lastIndexOf(name) && !/^\d+$|,/.test(name)
      ? name
      : String(k + 1),
    name,
  ]);
  /** @param {string} name @param {string} label @param {string[][]} offered @param {string} unset what no choice comes to */
  const menu = (name, label, offered, unset) => {
    const chosen = state.get(`fit.${name}`);
    const extra = chosen && !offered.some(([value]) => value === chosen) ? [[chosen, chosen]] : [];
    return { name: `fit.${name}`, label, choices: [["", unset], ...offered, ...extra] };
  };
  /** @param {string | undefined} found */
  const automatic = (found) => (found ? `${found} (found)` : read ? "none found" : "automatic");
  const sources = [
    ...(labels?.map((label) => [label, label]) ?? headers),
    ["none", "not observed"],
  ];
  showFields("fit-columns", [
    menu("time", "Time", headers, automatic(read?.time)),
    ...species.map((name) => menu(name, name, sources, automatic(read?.[name]))),
    {
      name: "fit.loss",
      label: "Compare",
      usual: "log",
      choices: [
        ["log", "logarithms"],
        ["sqrt", "square roots"],
        ["linear", "counts"],
      ],
    },
  ]);
  // A typed species may have one of these names, and then keeps it.
  const layout = [
    menu("label", "Names in", headers, automatic(long?.label)),
    menu("value", "Counts in", headers, automatic(long?.value)),
    menu("group", "Replicates in", headers, "none"),
    { name: "fit.decimal", label: "Decimal mark", choices: [["", "automatic"], "point", "comma"] },
    { name: "fit.where", label: "Only rows with", hint: "site:2", wide: true },
  ];
  showFields(
    "fit-layout",
    layout.filter(({ name }) => !species.includes(name.slice(4))),
  );
}
