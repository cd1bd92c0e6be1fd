import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { startBrowser, startService } from "../support/service.js";

let service;
let browser;
before(async () => {
  [service, browser] = await Promise.all([startService(), startBrowser()]);
});
after(() => Promise.all([browser.close(), service.stop()]));

/** Chromium itself logs each 400 or lost request, so a test that causes one says so. */
function pageTest(name, query, body, failedRequests = false) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1400, height: 850 } });
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => {
      const expected = failedRequests && message.text().startsWith("Failed to load resource");
      if (message.type() === "error" && !expected) errors.push(message.text());
    });
    await page.goto(`${service.url}/?${query}`);
    await body(page, (selector, text) =>
      page.locator(selector, { hasText: text }).first().waitFor(),
    );
    assert.deepEqual(errors, []);
    await page.close();
  });
}

pageTest("a drag redraws, and Back undoes it whole", "", async (page, shows) => {
  await shows("#behavior", "period of 1.70");
  const curve = () => page.locator("#time-plot .s0").getAttribute("d");
  const first = await curve();
  const box = await page.locator("#slider-alpha").boundingBox();
  await page.mouse.move(box.x + box.width * 0.25, box.y + box.height / 2);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width, box.y + box.height / 2, { steps: 12 });
  await shows("#curl", "alpha=10");
  await shows("#behavior", /period of (?!1\.70)/);
  await page.mouse.up();
  assert.notEqual(await curve(), first);
  await page.goBack();
  await shows("#behavior", "period of 1.70");
});

pageTest("an old reply never overwrites a newer one", "", async (page, shows) => {
  await shows("#behavior", "1.70");
  const held = [];
  await page.route(/trajectory\?prey0=0&every/, (route) => held.push(route));
  await page.fill("#value-prey0", "0");
  await page.fill("#value-predator0", "5000");
  await page.fill("#value-prey0", "100");
  await page.keyboard.press("Enter");
  await shows("#behavior", "3.45");
  assert.equal(held.length, 1);
  assert.match(held[0].request().failure().errorText, /ABORTED/);
});

pageTest("a click or Enter starts an orbit, and the URL keeps it", "", async (page, shows) => {
  await shows("#behavior", "1.70");
  await page.click("#phase-plot");
  await page.locator("#phase-plot .orbit").nth(1).waitFor();
  await page.keyboard.press("ArrowUp");
  await shows("#readout", "t = ");
  await page.keyboard.press("Enter");
  await page.reload();
  await page.locator("#phase-plot .orbit").nth(2).waitFor();
});

pageTest(
  "a saved URL opens whole",
  "model=rosenzweig-macarthur&K=3&method=euler&ui.log=1&ui.field=0&ui.window=0,2,0,4",
  async (page, shows) => {
    await shows("#behavior", "settle at prey 0.8571");
    await shows("#time-legend", "euler: relative error");
    assert.equal(await page.inputValue("#value-K"), "3");
    assert.equal(await page.locator("#phase-plot .field").count(), 0);
    assert.ok(await page.isChecked('[id="ui.log"]'));
  },
);

pageTest(
  "a bad equation is marked, and the picture stays",
  "",
  async (page, shows) => {
    await shows("#behavior", "1.70");
    await page.click("#edit");
    await page.fill("#equations", "x(0) = 1\nx' = 1/2x");
    await shows("#error-equations", "Line 2, column 9");
    assert.equal(await page.textContent("#marked mark"), "x");
    assert.equal(await page.locator("#time-plot .s1").count(), 1);
    await page.fill("#equations", "x(0) = 1; k = 2\nx' = k - x");
    await shows("#behavior", "settle at x 2");
    assert.equal(await page.inputValue("#value-k"), "2");
  },
  true,
);

pageTest(
  "markup in a name stays text",
  "model=generalized&r=1,-1&A=0,-1;1,0&x0=2,1&species=<img src=x>,b",
  async (page, shows) => {
    await shows("#time-legend", "<img src=x>");
    assert.equal(await page.locator("img").count(), 0);
  },
);

pageTest("every story draws", "", async (page, shows) => {
  await page.click("text=Euler, 100 steps");
  await shows("#warnings", "grow without bound");
  await page.click("text=Chaotic food chain");
  await shows("#behavior", "chaotic");
  await page.click("text=Atto-fox");
  await shows("#time-plot text", "1e-20");
  await page.click("text=Paradox of enrichment");
  await shows("#sweep-plot text", "hopf 3.714");
  await page.selectOption('[id="sweep.vary2"]', "m");
  await shows("#sweep-legend", "largest prey");
  await page.click("#sweep-plot");
  await shows("#curl", /trajectory.*K=.*m=0\./);
});

pageTest("a fit goes to the sliders", "ui.view=fit&fit.example=1", async (page, shows) => {
  await shows("#fit-summary", "explains 9");
  assert.match(await page.inputValue("#table"), /Simulated/);
  await page.click("#adopt");
  await shows("#behavior", "cycle");
  assert.ok(Math.abs((await page.inputValue("#value-alpha")) - 0.6) < 0.06);
});

pageTest("a page of another origin can fetch a curve", "", async (page) => {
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
  async (page, shows) => {
    await shows("#behavior", "1.70");
    await service.stop();
    await page.fill("#value-predator0", "0");
    await page.keyboard.press("Enter");
    await shows("#outage", "cannot be reached");
    service = await startService(new URL(service.url).port);
    await shows("#behavior", "without bound");
  },
  true,
);
