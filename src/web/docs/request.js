// A request as it is edited, sent and written for curl.

/**
 * @import {Route, Schema} from "./openapi.js"
 * @typedef {{method: string, values: [string, string][], table?: string}} Draft
 * @typedef {{url: URL, body?: string, type?: string}} Call
 */

/**
 * A value as a query has it.
 * @param {unknown} value
 * @returns {string}
 */
export const asText = (value) =>
  Array.isArray(value)
    ? value.map(asText).join(Array.isArray(value[0]) ? ";" : ",")
    : String(value ?? "");

/**
 * A value as a JSON body has it. What would not read back the same stays text, for the service to judge.
 * @param {string} text
 * @param {Schema} [schema]
 * @returns {unknown}
 */
function asJson(text, schema = {}) {
  const items = schema.items ?? schema.oneOf?.find((branch) => branch.items)?.items;
  if (items && (schema.type === "array" || text.includes(",")))
    return text.split(items.items ? ";" : ",").map((item) => asJson(item.trim(), items));
  if (schema.type === "boolean" && /^(true|false)$/.test(text)) return text === "true";
  const isNumber = Number.isFinite(Number(text)) && String(Number(text)) === text;
  return isNumber && schema.type !== "string" ? Number(text) : text;
}

/**
 * Leaves readable what a query may hold as it is.
 * @param {string} text
 */
const escaped = (text) =>
  String(new URLSearchParams({ "": text }))
    .slice(1)
    .replace(/%(28|29|2C|2F|3A|3B)/g, decodeURIComponent);

/**
 * @param {Route} route
 * @param {Draft} draft
 * @returns {Call}
 */
export function callOf(route, { method, values, table }) {
  const named = new Map(values);
  const path = route.path.replace(/{(\w+)}/, (_, name) => escaped(named.get(name) ?? ""));
  const url = new URL(`.${path}`, location.href);
  const given = values.filter(([name, text]) => text && !route.path.includes(`{${name}}`));
  if (method === "POST" && table === undefined) {
    const members = given.map(([name, text]) => [name, asJson(text, route.inBody[name])]);
    return { url, body: JSON.stringify(Object.fromEntries(members)), type: "application/json" };
  }
  url.search = given.map((pair) => pair.map(escaped).join("=")).join("&");
  return table === undefined ? { url } : { url, body: table, type: "text/csv" };
}

/**
 * @param {Call} call
 * @param {AbortSignal} signal
 */
export const send = ({ url, body, type }, signal) =>
  fetch(
    url,
    type ? { method: "POST", body, headers: { "Content-Type": type }, signal } : { signal },
  );

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @param {Call} call */
export function curlLine({ url, body = "", type }) {
  const line = `curl ${quoted(url.href)}`;
  return type ? `${line} \\\n  -H 'Content-Type: ${type}' \\\n  --data-raw ${quoted(body)}` : line;
}
