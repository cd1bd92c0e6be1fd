// Lists of parameters and of a reply's fields.

import { html } from "../common/dom.js";
import { folded, prose } from "./elements.js";
import { asText } from "./request.js";

/** @import {Parameter, Schema} from "./openapi.js" */

/**
 * What an array or a map holds.
 * @param {Schema} schema
 */
const inner = ({ items, additionalProperties }) =>
  items ?? (typeof additionalProperties === "object" ? additionalProperties : undefined);

/**
 * Much as TypeScript would write it.
 * @param {Schema} schema
 * @returns {string[]} the alternatives
 */
function typesOf(schema) {
  const branches = schema.oneOf ?? schema.anyOf;
  if (branches) return branches.flatMap(typesOf);
  const held = inner(schema);
  const types = held ? typesOf(held) : [];
  return [schema.type ?? "object"].flat().map((type) => {
    if (type === "array") return types.length > 1 ? `(${types.join(" | ")})[]` : `${types[0]}[]`;
    return type === "object" && held ? `{name: ${types.join(" | ")}}` : type;
  });
}

/**
 * @param {Schema | undefined} schema
 * @returns {string[] | undefined}
 */
export const choicesOf = (schema) =>
  schema && (schema.enum ?? choicesOf(schema.oneOf?.[0] ?? schema.items));

/** @param {Schema} schema */
function notesOn({ minimum, maximum, maxItems, default: usual }) {
  return [
    minimum !== undefined && (maximum ? `${minimum} to ${maximum}` : `at least ${minimum}`),
    maxItems && `up to ${maxItems} items`,
    usual !== undefined && `default ${asText(usual)}`,
  ].flatMap((note) => (note ? [note] : []));
}

/**
 * @param {Node} name
 * @param {Schema} schema
 * @param {string | undefined} description
 * @param {string[]} notes
 * @param {Node} [more]
 */
function entry(name, schema, description, notes, more) {
  const facts = [typesOf(schema).join(" | "), ...notes].join(" · ");
  const options = choicesOf(schema)?.map((option) => html("code", {}, option));
  return html(
    "div",
    {},
    html("dt", {}, name, html("span", { className: "facts" }, facts)),
    html(
      "dd",
      {},
      ...prose(description),
      options && html("div", { className: "options" }, ...options),
      more,
    ),
  );
}

/**
 * @param {Parameter[]} parameters
 * @param {(name: string) => void} add puts one into the request
 */
export function parameterList(parameters, add) {
  const entries = parameters.map(({ name, schema, description }) => {
    const title = `Add ${name} to the request`;
    const onclick = () => add(name);
    const button = html("button", { type: "button", className: "name", title, onclick }, name);
    return entry(button, schema, description, notesOn(schema));
  });
  return html("dl", {}, ...entries);
}

/**
 * @param {Schema | undefined} schema
 * @returns {HTMLElement | undefined} nothing, unless it has fields or holds what has
 */
export function fieldList(schema) {
  if (!schema?.properties) return schema && fieldList(inner(schema));
  const entries = Object.entries(schema.properties).map(([name, field]) => {
    const fields = fieldList(field);
    return entry(
      html("span", { className: "name" }, name),
      field,
      field.description,
      schema.required?.includes(name) ? [] : ["optional"],
      fields && folded(`Fields of ${name}`, fields),
    );
  });
  return html("dl", {}, ...entries);
}
