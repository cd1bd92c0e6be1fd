// Lessons, phones, projectors and accessibility.
import assert from "node:assert/strict";
import axe from "axe-core";
import { LESSONS } from "../../src/web/explorer/lesson-list.js";
import { assertNear, cellsOf, pageTest } from "./page.js";

/** Where each lesson's claim shows. */
const CLAIMS = {
  lag: ["#headline", "period of 1.70"],
  euler: ["#warnings", "the method “auto”"],
  "atto-fox": ["#time-plot text", "10⁻²⁰"],
  season: ["#headline", /between 3\d\.\d and 5\d/],
  chaos: ["#headline", "chaotic"],
  enrichment: ["#sweep-plot .note", "Hopf 3.714"],
  budworm: ["#headline", "0.384 and 0.5595"],
  fit: ["#headline", "explains 9"],
  chance: ["#headline", /[34]\d(\.\d)?% of the runs have no predator/],
  front: ["#headline", "At t = 40, prey ranges from 0 to 0.99."],
  spiral: ["#headline", /At t = 150, prey ranges from 0\.0\d+ to 0\.[67]/],
  ricker: ["#headline", "repeat every 2 generations"],
  "nicholson-bailey": ["#headline", "H swings ever wider"],
  turing: ["#headline", /At t = 12, prey ranges from [01][.\d]* to [67]/],
};

async function assertAccessible(page) {
  if (!(await page.evaluate("'axe' in window"))) await page.evaluate(axe.source);
  const faults = await page.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ["violations"] });
    return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.target}`));
  });
  assert.deepEqual(faults, []);
}

pageTest(
  "each lesson shows what it says, and passes axe-core",
  "",
  async ({ page, shows, download }) => {
    await page.click("#lessons");
    await assertAccessible(page);
    await page.click(".card");
    const audited = new Set();
    for (const { id, title, text, state } of LESSONS) {
      assert.equal(text.match(/[.?]( |$)/g).length, 2);
      await shows("#lesson-title", title);
      await shows(...CLAIMS[id]);
      if (id === "enrichment") {
        const minima = cellsOf(await download("csv")).filter(([, kind]) => kind === "minimum");
        assert.ok(minima[0][2] > 0.8 && minima.at(-1)[2] < 1e-5);
        const { height } = await page.locator("#sweep-plot .minima").boundingBox();
        assert.ok(height > (await page.locator("#sweep-plot").boundingBox()).height / 2);
        await page.locator("#sweep-plot .unstable").first().waitFor({ state: "attached" });
      }
      if (!audited.has(state["ui.view"])) await assertAccessible(page);
      audited.add(state["ui.view"]);
      await page.click("#lesson-next");
    }
  },
);

pageTest(
  "on a phone, in the dark, the plot stays in sight of every slider",
  "model=rosenzweig-macarthur",
  async ({ page, shows, inUrl, open }) => {
    await shows("#headline", "cycle");
    for (const id of ["slider-r", "slider-t1"]) {
      await page.focus(`#${id}`);
      const [plot, slider] = await Promise.all(
        ["time-plot", id].map((own) => page.locator(`#${own}`).boundingBox()),
      );
      assert.ok(
        plot.y >= 0 && plot.height > 250 && plot.y + plot.height <= slider.y && slider.y < 844,
      );
    }
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
    await page.tap("#picker >> text=Phase plane");
    await page.locator("#phase-plot .orbit").waitFor();
    const box = await page.locator("#phase-plot").boundingBox();
    const screen = await page.context().newCDPSession(page);
    for (const [type, ...offsets] of [
      ["touchStart", -30, 30],
      ["touchMove", -60, 60],
      ["touchEnd"],
    ]) {
      const touchPoints = offsets.map((offset, id) => ({ id, x: 220 + offset, y: box.y + 100 }));
      await screen.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    // Fingers twice as far apart halve the window, which was 1.1 K wide.
    const [xmin, xmax] = (await inUrl("ui.window")).split(",");
    assertNear(xmax - xmin, 2.75, 0.05);
    await page.tap("#edit");
    await shows("#curl", "equations");
    await page.evaluate(() => scrollTo(0, 0));
    await assertAccessible(page);
    await page.tap("#help");
    await shows("#syntax", "every 1 from");
    await assertAccessible(page);
    await open("method=euler&steps=1000&ui.lesson=euler&beta=2.71654e-5");
    await shows("#warnings", "auto");
    const [title, close, play, warning] = await Promise.all(
      ["#lesson-title", "#lesson-close", "#run-play", "#warnings li"].map((own) =>
        page.locator(own).first().boundingBox(),
      ),
    );
    assert.ok(close.y < title.y + title.height);
    for (const { y, height } of [play, warning]) assert.ok(y + height <= 844);
    assert.ok(
      await page.locator("#value-beta").evaluate((own) => own.scrollWidth <= own.clientWidth),
    );
    await page.setViewportSize({ width: 667, height: 390 });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 667);
  },
  {
    device: {
      viewport: { width: 390, height: 844 },
      hasTouch: true,
      isMobile: true,
      colorScheme: "dark",
    },
  },
);

pageTest(
  "on a projector, plots and text fill the screen",
  "",
  async ({ page, shows }) => {
    await shows("#headline", "1.70");

    await page.setViewportSize({ width: 1920, height: 1080 });
    await page.waitForFunction(
      () => document.querySelector("#time-plot .axis").getBBox().height > 540,
    );
    const size = await page
      .locator("#time-plot text")
      .first()
      .evaluate((text) => getComputedStyle(text).fontSize);
    assert.ok(Number.parseFloat(size) >= 17);
    assert.equal(await page.evaluate(() => document.documentElement.scrollHeight), 1080);
  },
  { device: {} },
);
