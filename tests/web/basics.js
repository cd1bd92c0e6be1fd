// The state, the history and the service.
import assert from "node:assert/strict";
import { startService } from "../support/service.js";
import { pageTest, restartService, service } from "./page.js";

pageTest("a drag redraws, and Back undoes it whole", "", async ({ page, shows, drag }) => {
  await shows("#headline", "period of 1.70");
  const curve = () => page.locator("#time-plot .s0").getAttribute("d");
  const first = await curve();
  const { x, y, width, height } = await page.locator("#slider-alpha").boundingBox();
  await drag([x + width / 4, y + height / 2], [x + width, y + height / 2]);
  await shows("#curl", "alpha=10");
  await shows("#headline", /period of (?!1\.70)/);
  assert.notEqual(await curve(), first);
  await page.goBack();
  await shows("#headline", "period of 1.70");
  assert.equal(await page.inputValue("#slider-alpha"), "2");
});

pageTest("an old reply never overwrites a newer one", "", async ({ page, shows, enter }) => {
  await shows("#headline", "1.70");
  await page.route(/trajectory\?prey0=0$/, () => {});
  const aborted = page.waitForEvent("requestfailed", (request) =>
    /trajectory\?prey0=0$/.test(request.url()),
  );
  await enter("value-prey0", 0);
  await enter("value-predator0", 5000);
  await enter("value-prey0", 100);
  await shows("#headline", "3.45");
  assert.match((await aborted).failure().errorText, /ABORTED/);
});

pageTest(
  "released URLs open as they did",
  "model=rosenzweig-macarthur&K=3&method=euler&ui.log=1&ui.field=0&ui.window=0,2,0,4&orbits=1,1;1,2",
  async ({ page, shows, control, open }) => {
    await shows("#headline", "settle at prey = 0.8571, predator = ");
    await shows("#byline", "euler");
    assert.equal(await page.inputValue("#value-K"), "3");
    assert.equal(await page.locator("#phase-plot .directions").count(), 0);
    assert.equal(await page.locator("#phase-plot .orbit").count(), 3);
    assert.ok(await control("ui.log").isChecked());
    await open(
      "ui.view=sweep&sweep.vary=gamma&sweep.from=5&sweep.to=9&sweep.vary2=alpha&sweep.from2=1&sweep.to2=3&sweep.show=predator&t1=1&steps=4000",
    );
    await shows("#headline", "largest predator");
    await shows("#curl", "vary=gamma%2Calpha&from=5%2C1&to=9%2C3");
    assert.doesNotMatch(await page.innerText("#stage"), /steps/);
    await open(
      "alpha=0&ui.view=fit&fit.example=1&fit.loss=sqrt&fit.time=1&fit.prey=2&fit.predator=predator",
    );
    await shows("#curl", "time=1&prey=2&predator=predator&loss=sqrt");
    await shows("#headline", /explains 9\d/);
    await shows("#byline", /same table under the same loss.*without the sliders’ guesses/);
    assert.equal(await control("fit.prey").inputValue(), "2");
  },
);

pageTest(
  "markup in a name stays text",
  "model=generalized&r=1,-1&A=0,-1;1,0&x0=2,1&species=<img src=x>,=b",
  async ({ page, shows, download }) => {
    await shows("#time-legend", "<img src=x>");
    assert.equal(await page.locator("img").count(), 0);
    assert.match(await download("csv"), /^t,<img src=x>,'=b\n/);
    assert.match(await download("svg"), /&lt;img src=x&gt;/);
  },
);

pageTest("long work shows its progress, and can be cancelled", "", async ({ page, shows }) => {
  await shows("#headline", "1.70");
  await page.route(/v1\/sweep/, () => {}, { times: 1 });
  await page.click("#tab-sweep");
  await shows("#busy", /Sweeping\d\.\d s/);
  await Promise.all([page.waitForEvent("requestfailed"), page.click("#cancel")]);
  await shows("#veil", "Cancelled");
  assert.equal(await page.locator(".of-result:enabled").count(), 0);
  await page.click("#retry");
  await shows("#byline", "400 runs");
  assert.ok(await page.isHidden("#veil"));
});

pageTest("a page of another origin can fetch a curve", "", async ({ page }) => {
  const other = await startService();
  await page.route("**/favicon.ico", (route) => route.fulfill({ status: 204 }));
  await page.goto(`${other.url}/healthz`);
  const status = await page.evaluate(
    async (url) => (await fetch(url)).headers.get("Predprey-Status"),
    `${service.url}/v1/trajectory`,
  );
  await other.stop();
  assert.equal(status, "ok");
});

pageTest(
  "a lost server gets a message and a retry",
  "",
  async ({ page, shows, enter }) => {
    await shows("#headline", "1.70");
    await page.clock.install();
    await service.stop();
    await enter("value-predator0", 0);
    await shows("#veil", "cannot be reached").finally(restartService);
    await page.clock.fastForward(3000);
    await shows("#headline", "prey grows without bound");
  },
  { refusals: true, device: {} },
);
