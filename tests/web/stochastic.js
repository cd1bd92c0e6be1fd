// The chance view.
import assert from "node:assert/strict";
import { assertNear, pageTest } from "./page.js";

pageTest(
  "the risk that three animals all die is the exact one",
  {
    equations: "N -> 0 : N; N(0) = 3",
    t1: 1,
    "ui.view": "chance",
    "chance.runs": 4000,
  },
  async ({ page, shows, enter, open }) => {
    await shows("#headline", "of the runs have no N left");
    const exact = (1 - Math.exp(-1)) ** 3;
    const error = 100 * Math.sqrt((exact * (1 - exact)) / 4000);
    assertNear((await page.textContent("#headline")).match(/([\d.]+)%/)[1], 100 * exact, 3 * error);
    await shows("#facts", "N −1at rate N");
    assert.equal(await page.locator("#chance-plot .band").count(), 2);
    const paths = () =>
      page
        .locator("#chance-plot .path")
        .evaluateAll((own) => own.map((path) => path.getAttribute("d")));
    const first = await paths();
    assert.equal(first.length, 3);
    await page.click("#roll");
    await shows("#curl", "seed=2");
    assert.notDeepEqual(await paths(), first);
    // Wilson's upper limit for none of n is 3.84 / (n + 3.84).
    await enter("value-N0", 50);
    await enter("chance.runs", 20);
    await shows("#byline", "From 20 runs, so the true risk is likely to be between 0% and 16%");
    await enter("chance.size", 10);
    await shows("#byline", "From 20 runs with 10 animals to each unit");
    // Without chance this has a pole at t = 1/4.
    await open({ equations: "N' = N^2; N(0) = 4", t1: 0.3, "ui.view": "chance", "chance.runs": 1 });
    await shows("#warnings", /The curve without chance: .*ends at t = 0\.25/);
    await shows("#curl", "size=1&");
  },
);
