// The fit view. The service reads the table, so a dropped file is sent as the bytes that it is.
import { call } from "./api.js";
import { showValues, species } from "./controls.js";
import { byId, field, refill, short } from "./dom.js";
import { showRequest, showWarnings } from "./messages.js";
import { extent, Plot, SHAPES, speciesStyle } from "./plot.js";
import { problem, state, update } from "./state.js";

/** @type {Blob | string} */
let table = "";

/** A run of our own solver, with 10% noise from a fixed seed. @param {AbortSignal} signal */
async function simulate(signal) {
  /** @type {import("./api.js").Run} */
  const { t, series } = await call(
    "trajectory",
    "alpha=0.6&beta=0.03&gamma=0.9&delta=0.025&prey0=30&predator0=5&t1=30&steps=30",
    signal,
  );
  let seed = 12345;
  const random = () => {
    seed = (seed * 16807) % 2147483647;
    return seed / 2147483647;
  };
  const noisy = (/** @type {number} */ x) =>
    short(
      x * Math.exp(0.1 * Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random())),
      3,
    );
  const rows = t.map((year, k) => `${year},${noisy(series.prey[k])},${noisy(series.predator[k])}`);
  return [
    "# Simulated by predprey, with seeded 10% noise. Not real counts.",
    "year,prey,predator",
    ...rows,
  ].join("\n");
}

/** @param {import("./api.js").Rows & {data: import("./api.js").Rows}} fit */
function draw({ t, series, data }) {
  const range = extent([...Object.values(series), ...Object.values(data.series)]);
  const plot = new Plot(
    "fit",
    { label: "time", range: [t[0], t[t.length - 1]] },
    { label: "population", range },
  );
  const keys = Object.keys(series).flatMap((name, i) => {
    const [style, shape] = [speciesStyle(i), Object.values(SHAPES)[i % 4]];
    plot.line(t, series[name], style);
    if (data.series[name]) plot.points(data.t, data.series[name], shape, `${style} open`);
    return [
      { label: `${name}, fitted`, style },
      { label: "counted", style: `${style} open`, shape },
    ];
  });
  plot.legend(keys);
}

/** @param {AbortSignal} signal */
export async function showFit(signal) {
  const base = await call("trajectory", problem({ steps: 1, check: "false" }), signal);
  showValues(base);
  if (state.has("fit.example")) byId("table").value = table = await simulate(signal);
  const typed = state.get("equations");
  const query = new URLSearchParams(typed ? { equations: typed } : { model: base.model });
  const fields = ["time", ...species, "loss"].map((name) => {
    const value = state.get(`fit.${name}`) ?? "";
    if (value) query.set(name, value);
    const set = (/** @type {string} */ text) => update({ [`fit.${name}`]: text });
    return name === "loss"
      ? field(name, name, value || "log", set, ["log", "sqrt", "linear"])
      : field(`column-${name}`, `${name} column`, value, set);
  });
  refill("fit-fields", fields);
  showRequest("fit", query);
  showWarnings([]);
  byId("adopt").disabled = true;
  if (!table) return;
  const fit = await call("fit", query, signal, table);
  draw(fit);
  showWarnings(fit.warnings);
  for (const [name, column] of Object.entries(fit.columns))
    byId(`column-${name}`).placeholder = column;
  const values = Object.entries(fit.parameters).map(
    ([name, value]) => `${name} ${short(value, 3)}`,
  );
  byId("fit-summary").textContent =
    `${values.join(", ")}: explains ${Math.round(100 * fit.r_squared)}% of the variance.`;
  byId("adopt").disabled = false;
  byId("adopt").onclick = () =>
    update(Object.fromEntries(new URL(fit.trajectory, location.href).searchParams), {
      fresh: true,
    });
}

/** @param {Blob | string | undefined} source */
async function use(source) {
  if (source === undefined) return;
  table = source;
  if (source instanceof Blob) byId("table").value = await source.slice(0, 20000).text();
  update({ "ui.view": "fit", "fit.example": null }, { dragging: true });
}

byId("table").oninput = () => use(byId("table").value);
byId("file").onchange = () => use(byId("file").files?.[0]);
byId("example").onclick = () => update({ "fit.example": 1 });
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  use(event.dataTransfer.files[0]);
});
