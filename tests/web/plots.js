// Working with the run's plots.
import assert from "node:assert/strict";
import { test } from "node:test";
import { trace } from "../../src/web/plot/trace.js";
import { assertNear, pageTest } from "./page.js";

pageTest(
  "the plane zooms at the pointer, and pans",
  "",
  async ({ page, shows, placeOf, inUrl, drag }) => {
    await shows("#headline", "1.70");
    const place = await placeOf("phase", 8000, 6000);
    await page.mouse.move(...place);
    await page.mouse.wheel(0, -300);
    const [xmin, xmax] = (await inUrl("ui.window")).split(",");
    assert.ok(xmax - xmin < 8000);
    for (const [k, pixel] of (await placeOf("phase", 8000, 6000)).entries())
      assertNear(pixel, place[k], 2);
    await drag(place, [place[0] - 60, place[1] + 40]);
    const moved = await placeOf("phase", 8000, 6000);
    assertNear(moved[0], place[0] - 60, 2);
    assertNear(moved[1], place[1] + 40, 2);
    assert.equal(await inUrl("orbits", false), null);
    await page.click("#reset");
    await inUrl("ui.window", false);
  },
);

pageTest(
  "starts are added, dragged and removed",
  "",
  async ({ page, shows, placeOf, inUrl, drag }) => {
    await shows("#headline", "1.70");
    await drag(await placeOf("phase", 5000, 100), await placeOf("phase", 7000, 4000));
    assertNear(await page.inputValue("#value-prey0"), 7000, 60);
    assertNear(await inUrl("predator0"), 4000, 60);
    await page.mouse.click(...(await placeOf("phase", 2000, 6000)));
    await page.locator("#phase-plot .orbit.other").waitFor();
    await drag(await placeOf("phase", 2000, 6000), await placeOf("phase", 3000, 7000));
    assertNear((await inUrl("orbits")).split(",")[1], 7000, 60);
    await page.mouse.dblclick(...(await placeOf("phase", 3000, 7000)));
    await inUrl("orbits", false);
    await page.keyboard.press("ArrowUp");
    await page.keyboard.press("Enter");
    await page.reload();
    await page.locator("#phase-plot .orbit.other").waitFor();
  },
);

pageTest(
  "orbits have arrows, and an equilibrium its eigenvalues",
  "",
  async ({ page, shows, placeOf, control }) => {
    await shows("#headline", "1.70");
    await page.mouse.move(...(await placeOf("phase", 5000, 2000)));
    // gamma / delta, alpha / beta, and the root of alpha gamma
    await shows("#phase-plot .readout", "centerprey = 5000, predator = 2000eigenvalues ±4.47i");
    // Along the bottom the prey grow, so the first head's base is left of its tip.
    assert.match(await page.getAttribute("#phase-plot .heads", "d"), /^M[\d. ]+m-\d/);
    // The orbit can still be read while a model with other species is on its way.
    await page.route(/hastings/, () => {});
    await control("model").selectOption("hastings-powell");
    await control("ui.x").waitFor();
    const [x, y] = await placeOf("phase", 5000, 100);
    await page.locator("#phase-plot").dispatchEvent("pointermove", { clientX: x, clientY: y });
    assert.match(await page.textContent("#phase-plot .readout"), /^t = .*prey \d+predator [\d.]+$/);
  },
);

pageTest(
  "with three species the axes are chosen",
  "model=hastings-powell&t1=50",
  async ({ shows, control }) => {
    await shows("#phase-plot .label", "predator");
    await control("ui.x").selectOption("top");
    await shows("#phase-plot .label", "top");
    await shows("#phase-plot .label", "prey");
    await shows("#facts", "eigenvalues 1, −0.01, −0.4");
  },
);

pageTest("a run is played, kept, and thinned of a series", "", async ({ page, shows, enter }) => {
  await shows("#headline", "1.70");
  await page.click("#run-play");
  await shows("#run-clock", /t = 0\.\d/);
  await page.locator("#phase-plot .tail").waitFor({ state: "attached" });
  await page.fill("#run-time", "1000");
  await shows("#run-play", "Play");
  await page.click("#keep");
  await enter("value-alpha", 3);
  await page.reload();
  await shows("#time-legend", "kept: alpha = 2");
  assert.equal(await page.locator("#time-plot .s0").count(), 2);
  await page.click("#time-legend-prey");
  await page.locator("#time-plot .s0").first().waitFor({ state: "detached" });
  assert.equal(await page.locator("#time-plot .s1").count(), 2);
  await page.click("#keep");
  await page.click("#solver summary");
  await enter("steps", 300);
  await page.selectOption("#method", "euler");
  await shows("#byline", "euler");
  await page.click("#keep");
  await page.selectOption("#method", "auto");
  await shows("#warnings", /The kept run: .*off by/);
});

test("a path keeps its spikes, turns and gaps, and passes near every point", () => {
  assert.equal(
    trace([0, 1, 2, 2, 3, 4, NaN, 6, 8, 7], [0, 0, 0, 0, 9, 0, 0, 1, 1, 1]),
    "M0 0L2 0L3 9L4 0M6 1L8 1L7 1",
  );
  const xs = Array.from({ length: 2000 }, (_, k) => k / 4);
  const ys = xs.map((x) => 100 * Math.sin(x / 30));
  const corners = trace(xs, ys)
    .slice(1)
    .split("L")
    .map((place) => place.split(" ").map(Number));
  assert.ok(corners.length < 150);
  for (const [k, x] of xs.entries()) {
    const next = Math.max(
      1,
      corners.findIndex(([own]) => own >= x),
    );
    const [[x0, y0], [x1, y1]] = corners.slice(next - 1);
    const miss = ((x - x0) * (y1 - y0) - (ys[k] - y0) * (x1 - x0)) / Math.hypot(x1 - x0, y1 - y0);
    assertNear(miss, 0, 0.2);
  }
});
