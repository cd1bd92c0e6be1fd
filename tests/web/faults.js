// What the page shows must be what its controls say.
import assert from "node:assert/strict";
import { assertNear, cellsOf, pageTest } from "./page.js";

pageTest(
  "after an error nothing of the last result passes for current",
  "",
  async ({ page, shows, enter, open }) => {
    await shows("#headline", "1.70");
    await enter("value-prey0", -1);
    await shows("#veil", "The start of prey cannot be negative");
    assert.doesNotMatch(await page.innerText("#stage"), /1\.70|eigenvalues|curl/);
    const opacity = await page
      .locator("#run-figures")
      .evaluate((own) => getComputedStyle(own).opacity);
    assert.ok(opacity < 0.2);
    for (const id of ["csv", "keep", "run-play", "run-time", "space-play", "adopt"])
      assert.ok(await page.isDisabled(`#${id}`), id);
    assert.equal(await page.getAttribute("#value-prey0", "aria-invalid"), "true");
    await page.click("#reset-values");
    await shows("#headline", "1.70");
    await enter("value-t1", 0);
    await shows("#veil", /start time and the end time are both 0/);
    assert.doesNotMatch(await page.innerText("#veil"), /t0|t1|Send/);
    await open("model=logistic&method=symplectic");
    await shows("#veil", "The method “symplectic” solves only the model “lotka-volterra”.");
    await open({ equations: "x' = if(t < t1, x, -x); x(0) = 1; t1 = 2", t1: 3 });
    await shows("#veil", "t1 could mean two things: the equations' own t1,");
  },
  { refusals: true },
);

pageTest(
  "a link opens whatever was added to it, and in any letter case",
  "Model=Holling-Tanner&k=12&METHOD=RK4&utm_source=mail&fbclid=IwAR0&a.b=1",
  async ({ page, shows, open }) => {
    await shows("#curl", /\?model=holling-tanner&K=12&method=rk4'$/);
    assert.equal(await page.inputValue("#model"), "holling-tanner");
    assert.equal(await page.inputValue("#value-K"), "12");
    assert.equal(await page.locator("#slider-alpha").count(), 0);
    assert.match(await page.innerText("#notice"), /has no a\.b,/);
    await open({ equations: "x' = k - βx; x(0) = 0", k: 6, β: 2, gclid: "x", t: "abc" });
    await shows("#headline", "settle at x = 3.");
  },
);

pageTest(
  "a link keeps its stop, its extinction level and its solver's options",
  "stop=prey<2000",
  async ({ page, shows, open, control }) => {
    await shows("#headline", "ends early, at t = 0.87");
    assert.equal(await control("stop").inputValue(), "prey<2000");
    assert.ok(await page.isHidden("#notice"));
    await open({ extinction: 200, method: "ode45", atol: 1e-9, dt: 0.5 });
    await shows("#curl", /method=ode45&dt=0.5&atol=1e-9&extinction=200/);
    await shows("#headline", "In the last fifth");
    await open({ equations: "x' = extinction - x; x(0) = 0", extinction: 7 });
    await shows("#veil", "extinction could mean two things");
  },
  { refusals: true },
);

pageTest(
  "the sidebar's values, method and steps reach a sweep",
  "ui.view=sweep&sweep.count=3",
  async ({ page, shows, enter, control }) => {
    await shows("#byline", "“auto”");
    await page.click("#solver summary");
    await control("method").selectOption("rk4");
    await enter("steps", 2000);
    await enter("value-gamma", 7);
    await shows("#curl", /sweep\?gamma=7&method=rk4&steps=2000/);
    await shows("#byline", "3 runs by the method “rk4”");
  },
);

pageTest(
  "downloads are what is on screen",
  "method=euler&steps=10000&ui.log=1&ui.hide=prey&orbits=5000,1000",
  async ({ page, shows, download }) => {
    await shows("#headline", "1.70");
    const rows = cellsOf(await download("csv"));
    assert.deepEqual(rows.slice(0, 2), [
      ["t", "predator"],
      ["0", "100"],
    ]);
    let [prey, predator] = [5000, 100];
    for (let step = 0; step < 10000; step++)
      [prey, predator] = [
        prey + 5e-4 * prey * (2 - 0.001 * predator),
        predator + 5e-4 * predator * (0.002 * prey - 10),
      ];
    assertNear(rows.at(-1)[1], predator, 1e-6);
    const picture = await download("svg");
    const drawn = await page
      .locator("#run-figures .plot path")
      .evaluateAll((paths) => paths.map((path) => path.getAttribute("d")));
    assert.ok(drawn.length > 10);
    for (const d of drawn) assert.ok(picture.includes(`d="${d}"`));
    assert.equal(await page.locator("#time-plot .s0").count(), 0);
  },
);

pageTest(
  "the end time moves finely, however late the start",
  "t0=1900&t1=1920",
  async ({ page, shows, inUrl }) => {
    await shows("#headline", "1.70");
    await page.focus("#slider-t1");
    await page.keyboard.press("ArrowRight");
    await page.waitForURL(/t1=1920\./);
    assertNear(await inUrl("t1"), 1920.5, 0.4);
  },
);

pageTest(
  "each of 32 species has a look of its own",
  {
    equations: Array.from({ length: 32 }, (_, k) => `v${k}_' = -v${k}_; v${k}_(0) = ${k + 1}`).join(
      "\n",
    ),
  },
  async ({ page, shows }) => {
    await shows("#time-legend", "v31_");
    const looks = await page
      .locator("#time-plot .curve")
      .evaluateAll((paths) =>
        paths
          .map((path) => getComputedStyle(path))
          .map((style) => style.stroke + style.strokeDasharray),
      );
    assert.equal(new Set(looks).size, 32);
  },
);

pageTest(
  "the labels of close bifurcations keep apart",
  {
    equations: "x' = x*(r - 1 - x); y' = y*(r - 1.01 - y); x(0) = 1; y(0) = 1; r = 1",
    "ui.view": "sweep",
    "sweep.count": 9,
  },
  async ({ page, shows }) => {
    await shows("#sweep-plot .note", "1.01");
    const boxes = await page
      .locator("#sweep-plot .note")
      .evaluateAll((notes) => notes.map((note) => note.getBoundingClientRect().toJSON()));
    assert.ok(boxes.length >= 2);
    for (const [k, a] of boxes.entries())
      for (const b of boxes.slice(k + 1))
        assert.ok(a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top);
  },
);

pageTest(
  "the heat map is one image, with a colour bar and a readout",
  {
    equations: "x' = a + 10*b; x(0) = 0; a = 1; b = 1",
    t1: 1,
    "ui.view": "sweep",
    "sweep.count2": 3,
    "sweep.vary": "a",
    "sweep.from": 1,
    "sweep.to": 3,
    "sweep.vary2": "b",
    "sweep.from2": 1,
    "sweep.to2": 3,
  },
  async ({ page, shows, placeOf, download }) => {
    await shows("#headline", "from about 11 to 33");
    const pixels = await page
      .locator("#sweep-plot canvas")
      .evaluate((canvas) => [...canvas.getContext("2d").getImageData(0, 0, 3, 3).data]);
    assert.ok(pixels.every((level, k) => k % 4 < 3 || level === 255));
    const green = pixels.filter((_, k) => k % 4 === 1);
    assert.deepEqual(
      [green.indexOf(Math.min(...green)), green.indexOf(Math.max(...green))],
      [6, 2],
    );
    await page.locator("#sweep-plot .bar").waitFor();
    assert.match(await download("svg"), /<image [^>]*data:image\/png/);
    const place = await placeOf("sweep", 3, 2);
    await page.mouse.move(...place);
    await shows("#sweep-plot .readout", "largest x 23a = 3b = 2");
    await page.mouse.click(...place);
    await shows("#curl", /trajectory.*a=3&b=2/);
  },
);
