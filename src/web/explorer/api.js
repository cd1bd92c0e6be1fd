// Requests to the service.

/** @typedef {{parameter: string, detail: string, line?: number, column?: number, missing?: string}} Fault */
/** @typedef {{code: string, message: string}} Warning */
/** @typedef {Record<string, number>} Values */
/** @typedef {Record<string, number[]>} Columns */
/** @typedef {{t: number[], series: Columns, outputs?: Columns}} Rows */
/** @typedef {{model: string, parameters: Values, initial: Values, warnings: Warning[]}} Solved */
/** @typedef {Rows & Solved & {interval: number[], method: string, status: string, error_estimate: number | null, events: {kind: string}[]}} Run */
/** @typedef {{available_columns?: string[], available_labels?: string[]}} Offer */

/** The request was wrong, so trying again will not help. */
export class Rejection extends Error {
  /** @param {{detail: string, errors?: Fault[]} & Offer} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
    /** @type {Fault[]} */
    this.faults = problem.errors ?? [{ parameter: "", detail: problem.detail }];
  }
}

/** The service is away or busy. */
export class Outage extends Error {}

/** Longer queries are posted, since the service and its proxies limit a URL. */
const LONGEST_QUERY = 6000;

/** @param {string} route @param {string} query @param {AbortSignal} signal @param {Blob | string} [table] */
async function call(route, query, signal, table) {
  const posted = !table && query.length > LONGEST_QUERY;
  const body = posted ? new URLSearchParams(query) : table;
  let status = 0;
  let reply;
  try {
    const response = await fetch(`v1/${route}?${posted ? "" : query}`, {
      signal,
      body,
      method: body ? "POST" : "GET",
    });
    status = response.status;
    reply = await response.json();
  } catch {
    // Aborted, unreachable, or a proxy's error page: all are told apart below.
  }
  signal.throwIfAborted();
  if (status === 503) throw new Outage("The server is busy.");
  if (!reply) throw new Outage("The server cannot be reached.");
  if (status !== 200) throw new Rejection(reply);
  return reply;
}

/** @typedef {{query: string, table?: Blob | string, reply: ReturnType<typeof call>, controller: AbortController, settled: boolean}} Slot */
/** @type {Map<string, Slot>} */
const slots = new Map();

/**
 * Each purpose remembers its last request. Asking the same again shares its reply, so a change that
 * only alters the drawing costs no request; asking something else aborts it.
 * @param {string} purpose a route, or "route:tag" where it is asked for several things
 * @param {URLSearchParams | string} parameters
 * @param {Blob | string} [table]
 */
export function request(purpose, parameters, table) {
  const query = String(parameters);
  const last = slots.get(purpose);
  if (last?.query === query && last.table === table) return last.reply;
  last?.controller.abort();
  const controller = new AbortController();
  const reply = call(purpose.split(":")[0], query, controller.signal, table);
  const slot = { query, table, reply, controller, settled: false };
  slots.set(purpose, slot);
  reply.then(
    () => {
      slot.settled = true;
    },
    () => slots.get(purpose) === slot && slots.delete(purpose),
  );
  return reply;
}

/** Aborts what is under way, which also stops the service's work on it. */
export function abortRequests() {
  for (const [purpose, slot] of slots) {
    if (slot.settled) continue;
    slot.controller.abort();
    slots.delete(purpose);
  }
}

/** For a `catch` whose caller can do without the reply. @param {unknown} error */
export function rejectionOf(error) {
  if (error instanceof Rejection) return error;
  throw error;
}
