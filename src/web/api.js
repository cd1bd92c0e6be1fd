// Requests to the service.

/** @typedef {{parameter: string, detail: string, line?: number, column?: number}} Fault */
/** @typedef {{code: string, message: string}} Warning */
/** @typedef {Record<string, number>} Values */
/** @typedef {{t: number[], series: Record<string, number[]>}} Rows */
/** @typedef {{parameters: Values, initial: Values, warnings: Warning[]}} Solved */
/** @typedef {Rows & Solved & {interval: number[], method: string, error_estimate: number | null}} Run */

/** The request was wrong, so trying again will not help. */
export class Rejection extends Error {
  /** @param {{detail: string, errors?: Fault[]}} problem */
  constructor(problem) {
    super(problem.detail);
    /** @type {Fault[]} */
    this.faults = problem.errors ?? [{ parameter: "", detail: problem.detail }];
  }
}

/** The service is away or busy. */
export class Outage extends Error {}

/**
 * @param {string} route
 * @param {URLSearchParams | string} query
 * @param {AbortSignal} [signal] once it is aborted, no reply is returned
 * @param {Blob | string} [body]
 */
export async function call(route, query, signal, body) {
  let status = 0;
  let reply;
  try {
    const response = await fetch(`v1/${route}?${query}`, {
      signal,
      body,
      method: body ? "POST" : "GET",
    });
    status = response.status;
    reply = await response.json();
  } catch {
    // Aborted, unreachable, or a proxy's error page: all are told apart below.
  }
  signal?.throwIfAborted();
  if (status === 503) throw new Outage("The server is busy.");
  if (!reply) throw new Outage("The server cannot be reached.");
  if (status !== 200) throw new Rejection(reply);
  return reply;
}
