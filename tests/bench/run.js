// Measures every row of docs/performance.md, and prints the table.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const run = (...command) => execFileSync(command[0], command.slice(1), { encoding: "utf8" });
const [OURS, PYTHON] = ["build-bench/predprey", ["/usr/bin/python3", "tests/bench/scipy_peer.py"]];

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
  const report = run("taskset", "-c", "1", "wrk", "-t1", "-d3s", ...options, url);
  if (/Non-2xx|Socket errors/.test(report)) throw new Error(report);
  return report;
}

/** Seconds a request, with the server's core kept full. */
const cost = (url) =>
  1 / wrk(url, "-c8", "-s", "tests/bench/distinct.lua").match(/sec:\s+(\S+)/)[1];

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
function row(work, ours, against, theirs, target) {
  const ratio = theirs / ours;
  console.log(
    `| ${work} | ${shown(ours)} | ${against} | ${shown(theirs)} | ${ratio.toPrecision(3)} | ${target}${ratio >= target ? "" : ", missed"} |`,
  );
}

console.log("| Work | Ours | Against | Theirs | Ratio | Target |\n|---|---|---|---|---|---|");
const SWEEP = "/v1/sweep?vary=alpha,gamma&from=1,5&to=3,15&count=200,200";
let table = "../shared/data/hudson-bay-lynx-hare.csv";
const one = await withServer("0", [OURS], async (url, pid) => {
  const size = (await (await fetch(`${url}/v1/trajectory`)).text()).length;
  const auto = cost(`${url}/v1/trajectory?method=auto`);
  const peer = (...command) => withServer("0", command, (url) => cost(`${url}/v1/trajectory?a=1`));
  row("Default request", auto, "FastAPI and SciPy", await peer(...PYTHON, "serve"), 20);
  row(
    "Default request",
    auto,
    "a fixed body",
    await peer("build-bench/tests/bench/bench_fixed_body", size),
    0.25,
  );
  row(
    "`method=euler`",
    cost(`${url}/v1/trajectory?method=euler`),
    "Node",
    await peer("node", "tests/bench/node_peer.js"),
    3,
  );
  for (const route of ["analysis", "phase-plane"])
    row(`Default ${route}`, cost(`${url}/v1/${route}?t0=0`), "20 default requests", 20 * auto, 1);
  const [small, large] = [1e5, 1e6].map((steps) => latency(`${url}/v1/trajectory?steps=${steps}`));
  row(
    `A million rows (peak ${readFileSync(`/proc/${pid}/status`, "utf8").match(/VmHWM:\s+(\d+)/)[1] >> 10} MiB)`,
    large,
    "10 times 100,000 rows",
    10 * small,
    0.8,
  );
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
  row("A fit of 20,000 rows", fit(tables[2]), "10 times 2,000 rows", 10 * fit(tables[1]), 0.8);
  if (!existsSync(table)) table = tables[0];
  return { fit: fit(table), sweep: latency(url + SWEEP) };
});

const lines =
  run("taskset", "-c", "0", "build-bench/tests/bench/bench_kernels") +
  run("taskset", "-c", "0", ...PYTHON, table);
const times = Object.fromEntries(
  lines
    .trim()
    .split("\n")
    .map((line) => line.split(" ")),
);
function kernel(work, ours, peers, target) {
  const [name] = Object.keys(times)
    .filter((name) => name.startsWith(peers) && name !== ours)
    .sort((a, b) => times[a] - times[b]);
  if (ours in times) row(work, times[ours], name.split(".")[1], times[name], target);
}
kernel("One solve, 1,001 rows, 1e-8", "solve.ours", "solve", 2);
kernel("Writing a number", "write.ours", "write", 1.2);
kernel("Typed equations, `ode45`", "typed.ours", "typed", 0.25);
kernel("A stiff solve, 1e-8", "stiff.ours", "stiff.gsl", 1);
kernel("A stiff solve, 1e-8", "stiff.ours", "stiff.lsoda", 1);
kernel("10,000 runs, `rk4`, AVX-512", "rk4.avx512", "rk4.boost", 10);
kernel("10,000 runs, `rk4`, AVX2", "rk4.avx2", "rk4.boost", 5);
kernel(
  "The same with AVX-512, where GCC vectorises the peer across runs",
  "rk4.avx512",
  "vectorised",
  10,
);
kernel("10,000 runs, `auto`, 1e-6", "sweep.ours", "sweep", 4);
row(
  table.includes("lynx") ? "The lynx-hare fit" : "A fit of 21 rows",
  one.fit,
  "SciPy from a good guess",
  times["fit.scipy"],
  10,
);

await withServer("0,1", [OURS, "--max-evaluations=1e15"], async (url) => {
  row("200 x 200 sweep, two cores", latency(url + SWEEP), "one core", one.sweep, 1.8);
  row(
    "Slider to screen, median",
    run("node", "tests/bench/slider.js", url) / 1000,
    "two frames",
    0.033,
    1,
  );
  const hogs = [1, 2, 3].map(() => spawn("curl", ["-s", `${url}/v1/trajectory?t1=1e12`]));
  for (const path of ["/healthz", "/v1/trajectory"]) {
    const [, value, unit] = wrk(url + path, "-c4", "--latency").match(/99%\s+([\d.]+)(\w+)/);
    row(
      `\`${path}\`, workers busy, 99th percentile`,
      value * { us: 1e-6, ms: 1e-3, s: 1 }[unit],
      "the limit",
      0.05,
      1,
    );
  }
  for (const hog of hogs) hog.kill();
});
