// A call of each operation, as a user of the generated client would write it.
import createClient from "openapi-fetch";
import type { components, paths } from "./predprey.js";

type Schemas = components["schemas"];
type Client = ReturnType<typeof createClient<paths>>;

export const connect = (baseUrl: string) => createClient<paths>({ baseUrl });

function ok<T>(reply: { data?: T; error?: Schemas["Problem"] }): T {
  if (reply.data === undefined) throw new Error(reply.error?.detail);
  return reply.data;
}

function near(got: number | null | undefined, expected: number, tolerance = 1e-6) {
  if (typeof got !== "number" || !(Math.abs(got - expected) <= tolerance * Math.abs(expected)))
    throw new Error(`${got} is not ${expected}`);
}

function begins(got: string | undefined, expected: string) {
  if (!got?.startsWith(expected)) throw new Error(`${got} does not begin with ${expected}`);
}

const DECAY = "x' = -k*x";
const HALVING = { t: [0, 1, 2, 3], series: { mice: [80, 40, 20, 10] } };

export const calls: Record<string, (api: Client) => Promise<void>> = {
  async describe(api) {
    const query = { equations: "dN/dt = rN" };
    begins(ok(await api.GET("/v1/describe", { params: { query } })).equations, "dN/dt = r*N");
    const body = { equations: DECAY, k: 2 };
    near(ok(await api.POST("/v1/describe", { body })).parameters[0].default, 2);
  },

  async trajectory(api) {
    const { data } = await api.GET("/v1/trajectory");
    if (!data) throw new Error("no data");
    near(Math.max(...data.series.prey.slice(0, 1)), 5000);

    const query = { predator0: 0, alpha: 1, times: [0, 0.5, 2] };
    const grown: Schemas["Trajectory"] = ok(await api.GET("/v1/trajectory", { params: { query } }));
    near(grown.series.prey[2], 5000 * Math.exp(2));

    const own = { equations: DECAY, k: 2, x0: 1, t1: 1 };
    near(
      ok(await api.GET("/v1/trajectory", { params: { query: own } })).series.x.at(-1),
      Math.exp(-2),
    );

    const typed = await api.POST("/v1/trajectory", {
      body: { equations: DECAY, k: 3, x0: 1, t1: 1, method: "auto", stop: ["x<0.5"] },
    });
    near(ok(typed).events?.[0].t, Math.LN2 / 3);

    const csv = await api.GET("/v1/trajectory", {
      params: { query: { format: "csv" } },
      parseAs: "text",
    });
    begins(csv.data, "t,prey,predator");

    const { error } = await api.GET("/v1/trajectory", { params: { query: { steps: 1.5 } } });
    begins(error?.errors?.[0].parameter, "steps");
  },

  async analysis(api) {
    const named = ok(await api.GET("/v1/analysis", { params: { query: { gamma: 4 } } }));
    near(named.equilibria.find(({ kind }) => kind === "center")?.state.prey, 4 / 0.002);
    const general = await api.POST("/v1/analysis", {
      body: { model: "generalized", r: [6], A: [[-2]], x0: [1], species: ["voles"] },
    });
    near(ok(general).behavior.state?.voles, 3);
  },

  async phasePlane(api) {
    const plane = ok(await api.GET("/v1/phase-plane", { params: { query: { grid: 3 } } }));
    near(plane.field.dx.length, 9);
    const more = ok(await api.POST("/v1/phase-plane", { body: { orbits: [[5000, 700]] } }));
    near(more.orbits[1].y[0], 700);
  },

  async sweep(api) {
    const grid = await api.GET("/v1/sweep", {
      params: {
        query: { vary: ["alpha", "prey0"], from: [1, 1], to: [2, 3], count: [2, 2], predator0: 0 },
      },
    });
    near(ok(grid).final?.prey[3], 3 * Math.exp(2 * 5));
    const line = await api.POST("/v1/sweep", {
      body: { equations: DECAY, x0: 1, t1: 1, vary: "k", from: 1, to: 2, count: 2, stats: ["min"] },
    });
    near(ok(line).min?.x[1], Math.exp(-2));
  },

  async spatial(api) {
    const line = await api.GET("/v1/spatial", {
      params: { query: { prey0: "x", predator0: 0, diffusion: [0, 1], points: 3, t1: 1 } },
    });
    near(ok(line).fields.prey.at(-1), 200 * Math.exp(2), 1e-3);
    const plane = await api.POST("/v1/spatial", {
      body: { prey0: "x + y", predator0: 0, alpha: 0, ymax: 100, points: [3, 2], frames: 1 },
    });
    near(ok(plane).mean.prey[1], 150, 1e-3);
    near(ok(plane).y?.[1], 100);
  },

  async stochastic(api) {
    const few = await api.GET("/v1/stochastic", {
      params: { query: { equations: DECAY, k: 1, x0: 3, times: [0, 100], method: "exact" } },
    });
    near(ok(few).extinct.x[1], 1);
    const many = await api.POST("/v1/stochastic", {
      body: { equations: DECAY, k: 1, x0: 1, t1: 1, size: 1e20, runs: 3 },
    });
    near(ok(many).quantiles["0.5"].x[200], Math.exp(-1));
  },

  async fit(api) {
    const json = await api.POST("/v1/fit", {
      params: { query: { equations: DECAY, bounds: ["k:0:5", "x0:1:"] } },
      body: HALVING,
    });
    near(ok(json).initial.x, 80);
    const csv = await api.POST("/v1/fit", {
      params: { query: { time: 1, prey: "a", predator: "b", loss: "sqrt" } },
      body: "t,a,b\n0,30,4\n2,70,10\n4,36,59\n6,18,19\n8,22,8\n",
      bodySerializer: (text) => text,
      headers: { "Content-Type": "text/csv" },
    });
    begins(ok(csv).columns.predator, "b");
  },

  async catalogue(api) {
    near(ok(await api.GET("/v1/models")).models[0].species[0].default, 5000);
    begins(ok(await api.GET("/v1/methods")).methods[0].name, "auto");
  },

  async site(api) {
    begins(ok(await api.GET("/")).name, "predprey");
    begins(ok(await api.GET("/docs", { parseAs: "text" })), "<!doctype html>");
    begins(String(ok(await api.GET("/openapi.json")).openapi), "3.1");
    begins(
      ok(await api.GET("/openapi.yaml", { parseAs: "text" })).match(/^openapi.*/m)?.[0],
      "openapi: 3.1",
    );
    const params = { path: { name: "icon.svg" } };
    begins(ok(await api.GET("/assets/{name}", { params, parseAs: "text" })), "<svg");
  },

  async operations(api) {
    begins(ok(await api.GET("/healthz")).status, "ok");
    begins(ok(await api.GET("/readyz")).status, "ok");
    begins(ok(await api.GET("/metrics", { parseAs: "text" })), "# HELP");
  },
};

/** Never run: each of these must fail to compile. */
export async function mistakes(api: Client) {
  // @ts-expect-error: a number
  await api.GET("/v1/trajectory", { params: { query: { steps: "many" } } });
  // @ts-expect-error: no such method
  await api.POST("/v1/trajectory", { body: { method: "eulr" } });
  // @ts-expect-error: not a format of this route
  await api.GET("/v1/phase-plane", { params: { query: { format: "csv" } } });
  // @ts-expect-error: a fit needs its table
  await api.POST("/v1/fit", {});
  // @ts-expect-error: a field of another route
  return ok(await api.GET("/v1/analysis")).series;
}
