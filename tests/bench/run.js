// Measures every row of docs/performance.md, and prints the table.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";

const { vector, against } = parseArgs({
  options: { vector: { type: "string", default: "avx2" }, against: { type: "string" } },
}).values;
const run = (...command) => execFileSync(command[0], command.slice(1), { encoding: "utf8" });
const OURS = ["build-bench/predprey", `--vector=${vector}`];
const PYTHON = ["/usr/bin/python3", "tests/bench/scipy_peer.py"];
const typed = (text, rest) => `equations=${encodeURIComponent(text)}&${rest}`;
const TYPED_LOTKA = typed(
  "prey' = 2*prey - 0.001*prey*predator; predator' = -10*predator + 0.002*prey*predator",
  "prey0=5000&predator0=100",
);
const SEASONAL = typed(
  "prey' = (1 + sin(t)/2)*prey*(1 - prey/4) - y*(1 - exp(-prey)); y' = y*(0.5*(1 - exp(-prey)) - 0.3)",
  "prey0=2&y0=1&t1=100",
);
const ROSENZWEIG = "model=rosenzweig-macarthur&prey0=2";

async function withServer(cores, command, work) {
  const child = spawn("taskset", ["-c", cores, ...command], { env: { ...process.env, PORT: 0 } });
  const url = String(await once(child.stderr, "data")).match(/http:\S+/)[0];
  try {
    return await work(url, child.pid);
  } finally {
    child.kill("SIGKILL");
  }
}

function wrk(url, ...options) {
  const report = run("taskset", "-c", "1", "wrk", "-t1", "-d1s", ...options, url);
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(report);
  return report;
}

/** Seconds a request, with the server's core kept full. Its prey0 is varied. */
const cost = (url) =>
  1 / wrk(url, "-c8", "-s", "tests/bench/distinct.lua").match(/sec:\s+(\S+)/)[1];

/** Both costs, taken in turns so that the machine's moods fall on both. */
function costs(...urls) {
  const rounds = Array.from({ length: 3 }, () => urls.map(cost));
  return urls.map((_, k) => Math.min(...rounds.map((round) => round[k])));
}

/** The best of a few, as curl times it. */
function latency(url, ...options) {
  const time = () =>
    Number(run("curl", "-fsS", "-o", "/dev/null", "-w", "%{time_total}", ...options, url));
  return Math.min(...Array.from({ length: 9 }, time));
}

const shown = (s) =>
  s >= 1e-3
    ? `${Number((s * 1e3).toPrecision(3))} ms`
    : s >= 1e-6
      ? `${(s * 1e6).toPrecision(3)} µs`
      : `${(s * 1e9).toPrecision(3)} ns`;
function row(work, ours, peer, theirs) {
  const ratio = Number((theirs / ours).toPrecision(3));
  console.log(`| ${work} | ${shown(ours)} | ${peer} | ${shown(theirs)} | ${ratio} |`);
}

function compare(work, ourUrl, peer, theirUrl) {
  const [ours, theirs] = costs(ourUrl, theirUrl);
  row(work, ours, peer, theirs);
}

console.log("| Work | Ours | Against | Theirs | Ratio |\n|---|---|---|---|---|");
const SWEEP = "/v1/sweep?vary=alpha,gamma&from=1,5&to=3,15&count=200,200";
let table = "../shared/data/hudson-bay-lynx-hare.csv";

/** With --against, these are set beside another build of the service. */
async function compareBuilds(url) {
  const requests = {
    "Default request": "trajectory?prey0=5000",
    "`method=euler`": "trajectory?method=euler&prey0=5000",
    "Rosenzweig-MacArthur": `trajectory?${ROSENZWEIG}`,
    "Holling-Tanner": "trajectory?model=holling-tanner&prey0=2",
    "Hastings-Powell": "trajectory?model=hastings-powell&prey0=0.8",
    "Typed Lotka-Volterra": `trajectory?${TYPED_LOTKA}`,
    "Typed, with `sin` and `exp`": `trajectory?${SEASONAL}`,
    "A stiff request": `trajectory?r=1e4&K=3&${ROSENZWEIG}`,
    "Default analysis": "analysis?prey0=5000",
    "Default phase plane": "phase-plane?prey0=5000",
  };
  await withServer("0", [against, OURS[1]], async (other) => {
    for (const [work, path] of Object.entries(requests))
      compare(work, `${url}/v1/${path}`, against, `${other}/v1/${path}`);
    const slow = [[SWEEP], ["/v1/trajectory?steps=1e6"]];
    if (existsSync(table)) slow.push(["/v1/fit", "--data-binary", `@${table}`]);
    for (const [path, ...options] of slow)
      row(path, latency(url + path, ...options), against, latency(other + path, ...options));
  });
}

if (against) {
  await withServer("0", OURS, compareBuilds);
  process.exit();
}

const one = await withServer("0", OURS, async (url, pid) => {
  const size = (await (await fetch(`${url}/v1/trajectory`)).text()).length;
  const trajectory = (query) => `${url}/v1/trajectory?${query}`;
  const request = (work, query, peer, command) =>
    withServer("0", command, (other) =>
      compare(work, trajectory(query), peer, `${other}/v1/trajectory?${query}`),
    );
  const fastapi = [...PYTHON, "serve"];
  await request("Default request", "prey0=5000", "FastAPI and SciPy", fastapi);
  await request("Default request", "prey0=5000", "a fixed body", [
    "build-bench/tests/bench/bench_fixed_body",
    size,
  ]);
  await request("Rosenzweig-MacArthur request", ROSENZWEIG, "FastAPI and SciPy", fastapi);
  await request("`method=euler`", "method=euler&prey0=5000", "Node", [
    "node",
    "tests/bench/node_peer.js",
  ]);
  const named = trajectory("prey0=5000");
  compare("Typed Lotka-Volterra request", trajectory(TYPED_LOTKA), "the named model", named);
  const { models } = await (await fetch(`${url}/v1/models`)).json();
  const values = models[2].parameters.map((p) => `${p.name}=${p.default}`).join("&");
  compare(
    "Typed Rosenzweig-MacArthur request",
    trajectory(typed(models[2].equations, `${values}&t1=200&predator0=1&prey0=2`)),
    "the named model",
    trajectory(ROSENZWEIG),
  );
  for (const route of ["analysis", "phase-plane"])
    compare(`Default ${route}`, `${url}/v1/${route}?prey0=5000`, "a default request", named);
  compare(
    "Typed Rosenzweig-MacArthur analysis",
    `${url}/v1/analysis?${typed(models[2].equations, `${values}&predator0=1&prey0=2`)}`,
    "the named model",
    `${url}/v1/analysis?${ROSENZWEIG}`,
  );
  const [small, large] = [1e5, 1e6].map((steps) => latency(`${url}/v1/trajectory?steps=${steps}`));
  row(
    `A million rows (peak ${readFileSync(`/proc/${pid}/status`, "utf8").match(/VmHWM:\s+(\d+)/)[1] >> 10} MiB)`,
    large,
    "10 times 100,000 rows",
    10 * small,
  );
  const hardest = JSON.parse(readFileSync("tests/data/hard.json", "utf8"))
    .map(({ name, query }) => ({ name, time: latency(trajectory(new URLSearchParams(query))) }))
    .reduce((a, b) => (a.time > b.time ? a : b));
  row(`The slowest hard case (${hardest.name})`, hardest.time, "a second", 1);
  const chance = `${url}/v1/stochastic`;
  const { stats } = await (await fetch(`${chance}?method=exact`)).json();
  row(
    "A random event, `method=exact`",
    latency(`${chance}?method=exact`) / stats.events,
    "a direct method in C",
    run("taskset", "-c", "0", "build-bench/tests/bench/bench_direct_method"),
  );
  const orbits = typed(
    "N[n+1] = N*exp(r*(1 - N/100))",
    "N0=10&vary=r&from=1.5&to=3.5&count=1000&t1=2000&discard=1950&stats=min,max",
  );
  row(
    "Ricker's map, 1,000 values of 2,000 generations",
    latency(`${url}/v1/sweep?${orbits}`),
    "a plain C loop",
    run("taskset", "-c", "0", "build-bench/tests/bench/bench_ricker_peer"),
  );
  row("Default stochastic request", latency(chance), "a second", 1);
  const fit = (path) => latency(`${url}/v1/fit`, "--data-binary", `@${path}`);
  const tables = [];
  for (const steps of [20, 2000, 20000]) {
    const { t, series } = await (
      await fetch(
        `${url}/v1/trajectory?alpha=0.54&beta=0.027&gamma=0.8&delta=0.024&prey0=35&predator0=6&t1=20&steps=${steps}`,
      )
    ).json();
    tables.push(`build-bench/rows-${steps}.csv`);
    writeFileSync(
      tables.at(-1),
      t
        .map((time, k) => [time, series.predator[k] * (1 + 0.1 * Math.sin(k * k)), series.prey[k]])
        .join("\n"),
    );
  }
  row("A fit of 20,000 rows", fit(tables[2]), "10 times 2,000 rows", 10 * fit(tables[1]));
  if (!existsSync(table)) table = tables[0];
  return { fit: fit(table), sweep: latency(url + SWEEP) };
});

/** Each side must come within 1e-3 of a far tighter run of ours, which the tests check. */
await withServer(
  "0",
  [...OURS, "--max-spatial-evaluations=1e10", "--max-seconds=100"],
  async (url) => {
    const [line, spiral] = JSON.parse(readFileSync("tests/data/spatial.json", "utf8")).map(
      ({ query }) => `${url}/v1/spatial?${new URLSearchParams(query)}`,
    );
    const lastFrames = async (target) =>
      Object.values((await (await fetch(target)).json()).fields).map((f) => f.slice(f.length / 2));
    async function versus(work, target, tight, peers) {
      const truth = await lastFrames(`${target}&rtol=${tight}`);
      const scales = truth.flatMap((field) => field.slice().fill(Math.max(...field)));
      const demand = (name, values) => {
        if (!truth.flat().every((value, k) => Math.abs(values[k] - value) <= 1e-3 * scales[k]))
          throw new Error(`${name} misses 1e-3`);
      };
      demand(work, (await lastFrames(target)).flat());
      for (const [name, command] of Object.entries(peers)) {
        const turns = [1, 2, 3].map(() => run("taskset", "-c", "0", ...command).split("\n"));
        demand(name, turns[0].slice(1));
        row(work, latency(target), name, Math.min(...turns.map((turn) => turn[0])));
      }
    }
    await versus("Garvie's 1D sample", line, 1e-7, {
      "his scheme in C": ["build-bench/tests/bench/bench_garvie_peer", 2800, 50000],
    });
    const scipy = [PYTHON[0], "tests/bench/spiral_peer.py"];
    await versus("Garvie's spiral", spiral, 1e-4, {
      "SciPy, five-point stencil": [...scipy, 2, 200, "RK45", 1e-6],
      "SciPy, fourth-order stencil": [...scipy, 4, 100, "DOP853", 1e-5],
    });
    const steps = (points) =>
      latency(
        `${url}/v1/spatial?model=logistic&t1=1&ymax=200&method=imex-euler&steps=100&diffusion=0.01&check=false&frames=1&digits=1&points=${points}`,
      );
    row("100 steps on 316 x 316 points", steps(316), "10 times 100 x 100", 10 * steps(100));
  },
);

const lines =
  run("taskset", "-c", "0", "build-bench/tests/bench/bench_kernels", vector) +
  run("taskset", "-c", "0", ...PYTHON, table);
const times = Object.fromEntries(
  lines
    .trim()
    .split("\n")
    .map((line) => line.split(" ")),
);
/** Against the fastest of the peers whose names begin so. */
function kernel(work, ours, peers) {
  const [name] = Object.keys(times)
    .filter((name) => name.startsWith(peers) && name !== `${ours}.ours`)
    .sort((a, b) => times[a] - times[b]);
  row(work, times[`${ours}.ours`], name.split(".")[1], times[name]);
}
for (const [name, work] of [
  ["lotka", "Lotka-Volterra"],
  ["rosenzweig", "Rosenzweig-MacArthur"],
  ["seasonal", "typed, with `sin` and `exp`"],
]) {
  kernel(`One solve, ${work}`, name, `${name}.`);
  kernel(`One solve, ${work}`, name, `${name}.scipy`);
}
kernel("A stiff solve", "stiff", "stiff.gsl");
kernel("A stiff solve", "stiff", "stiff.lsoda");
kernel("Typed equations, `ode45`", "typed", "typed");
kernel("Writing a number", "write", "write");
kernel("10,000 runs, `rk4`", "rk4", "rk4");
kernel("The same, where GCC vectorises the peer across runs", "rk4", "vectorised");
kernel("10,000 runs of Lotka-Volterra, `auto`", "sweep-lotka", "sweep-lotka");
kernel("1,000 runs of Rosenzweig-MacArthur, `auto`", "sweep-rosenzweig", "sweep-rosenzweig");
row(
  table.includes("lynx") ? "The lynx-hare fit" : "A fit of 21 rows",
  one.fit,
  "SciPy from a good guess",
  times["fit.scipy"],
);

await withServer("0,1", [...OURS, "--max-evaluations=1e15"], async (url) => {
  row("200 x 200 sweep, two cores", latency(url + SWEEP), "one core", one.sweep);
  row(
    "Slider to screen, median",
    run("node", "tests/bench/slider.js", url) / 1000,
    "two frames",
    0.033,
  );
  const hogs = [1, 2, 3].map(() => spawn("curl", ["-s", `${url}/v1/trajectory?t1=1e12`]));
  for (const path of ["/healthz", "/v1/trajectory"]) {
    const [, value, unit] = wrk(url + path, "-c4", "-d3s", "--latency").match(
      /99%\s+([\d.]+)(\w+)/,
    );
    row(
      `\`${path}\`, workers busy, 99th percentile`,
      value * { us: 1e-6, ms: 1e-3, s: 1 }[unit],
      "three frames",
      0.05,
    );
  }
  for (const hog of hogs) hog.kill();
});
