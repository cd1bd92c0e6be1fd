// Reads the OpenAPI description into what the page shows.

/**
 * @typedef {object} Schema
 * @property {string} [$ref]
 * @property {string | string[]} [type]
 * @property {string} [description]
 * @property {unknown} [default]
 * @property {unknown[]} [examples]
 * @property {string[]} [enum]
 * @property {number} [minimum]
 * @property {number} [maximum]
 * @property {number} [maxItems]
 * @property {Schema} [items]
 * @property {Schema[]} [oneOf]
 * @property {Schema[]} [anyOf]
 * @property {Schema[]} [allOf]
 * @property {string[]} [required]
 * @property {Record<string, Schema>} [properties]
 * @property {Schema | boolean} [additionalProperties]
 *
 * @typedef {{name: string, in: string, description?: string, schema: Schema}} Parameter
 * @typedef {Record<string, unknown>} Values
 * @typedef {{summary: string, value: Values | string, "x-query"?: Values}} Sample
 * @typedef {{content: Record<string, {schema: Schema, examples?: Record<string, Sample>}>}} Message
 * @typedef {{summary: string, parameters?: Parameter[], requestBody?: Message,
 *   responses: Record<string, Message>}} Operation
 * @typedef {{description?: string, parameters?: Parameter[], get?: Operation, post?: Operation}} Path
 * @typedef {{info: {description: string, version: string}, paths: Record<string, Path>,
 *   components: {schemas: Record<string, Schema>}}} Description
 * @typedef {{summary: string, values: Values, table?: string}} Example
 * @typedef {ReturnType<typeof routeOf>} Route
 */

/**
 * Replaces each $ref by what it points to. Members beside it are kept.
 * @param {any} node
 * @param {any} root
 * @returns {any}
 */
function resolve(node, root) {
  if (Array.isArray(node)) return node.map((item) => resolve(item, root));
  if (typeof node !== "object" || node === null) return node;
  const { $ref, ...own } = node;
  let target = $ref && root;
  for (const key of $ref?.split("/").slice(1) ?? []) target = target[key];
  const members = Object.entries(own).map(([key, value]) => [key, resolve(value, root)]);
  return { ...resolve(target, root), ...Object.fromEntries(members) };
}

/** @returns {Promise<Description>} */
export async function loadDescription() {
  const response = await fetch("openapi.json");
  if (!response.ok) throw new Error(`status ${response.status}`);
  const description = await response.json();
  return resolve(description, description);
}

/**
 * @param {Sample} sample
 * @returns {Example}
 */
const exampleOf = ({ summary, value, "x-query": query = {} }) =>
  typeof value === "string" ? { summary, values: query, table: value } : { summary, values: value };

/**
 * @param {string} path
 * @param {Path} item
 */
export function routeOf(path, item) {
  const operation = /** @type {Operation} */ (item.get ?? item.post);
  const inPath = (item.parameters ?? []).filter((parameter) => parameter.in === "path");
  const own = [...inPath, ...(operation.parameters ?? [])];
  const bodies = item.post?.requestBody?.content ?? {};
  const body = bodies["application/json"]?.schema;
  const replies = operation.responses[200].content;
  const examples = Object.values(bodies).flatMap((type) => Object.values(type.examples ?? {}));
  const plain = Object.fromEntries(inPath.map((p) => [p.name, p.schema.examples?.[0]]));
  return {
    path,
    id: path.replace(/\W+/g, "-").replace(/^-|-$/g, "") || "index",
    methods: [...(item.get ? ["GET"] : []), ...(item.post ? ["POST"] : [])],
    summary: operation.summary,
    description: item.description,
    own,
    shared: (item.parameters ?? []).filter((p) => !own.some(({ name }) => name === p.name)),
    /** @type {Record<string, Schema | undefined>} */
    inBody: Object.assign({}, ...(body?.allOf ?? [body]).map((part) => part?.properties)),
    bodyTypes: Object.keys(bodies),
    replyTypes: Object.keys(replies),
    /** @type {Schema | undefined} */
    reply: replies["application/json"]?.schema,
    /** @type {Example[]} */
    examples: examples.length ? examples.map(exampleOf) : [{ summary: "", values: plain }],
  };
}
