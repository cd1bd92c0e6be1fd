// Tests share the service and the browser. They share a tab too, unless they name a device.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";
import { startBrowser, startService } from "../support/service.js";

export let service;
let browser;
let desktop;
before(async () => {
  [service, browser] = await Promise.all([startService(), startBrowser()]);
  desktop = await browser.newPage({ viewport: { width: 1366, height: 768 } });
});
after(() => Promise.all([browser.close(), service.stop()]));

export async function restartService() {
  service = await startService(new URL(service.url).port);
}

/** What a test does again and again, on one page. */
function helpers(page) {
  const shows = (selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
  const control = (id) => page.locator(`[id="${id}"]`);
  return {
    page,
    shows,
    control,
    open: (query) => page.goto(`${service.url}/?${new URLSearchParams(query)}`),
    /** Waits for the URL to have the name, or with `false` to lack it, and returns its value. */
    async inUrl(name, present = true) {
      await page.waitForURL((url) => url.searchParams.has(name) === present);
      // The driver hears of a new URL late, so the page itself is asked.
      return new URLSearchParams(await page.evaluate(() => location.search)).get(name);
    },
    async enter(id, value) {
      await control(id).fill(String(value));
      await page.keyboard.press("Enter");
    },
    /** The place on screen of a point of a plot, read from its ticks as a person would. */
    placeOf: (plot, x, y) =>
      page.locator(`#${plot}-plot`).evaluate(
        (host, values) =>
          ["across", "up"].map((axis, k) => {
            const ticks = host.querySelectorAll(`text.${axis}`);
            const [a, b] = [ticks[0], ticks[ticks.length - 1]].map((tick) => {
              const box = tick.getBoundingClientRect();
              const value = Number(tick.textContent.replace("−", "-"));
              return { value, pixel: k ? box.y + box.height / 2 : box.x + box.width / 2 };
            });
            return a.pixel + ((values[k] - a.value) * (b.pixel - a.pixel)) / (b.value - a.value);
          }),
        [x, y],
      ),
    async drag(from, to) {
      await page.mouse.move(...from);
      await page.mouse.down();
      await page.mouse.move(...to, { steps: 4 });
      await page.mouse.up();
    },
    async download(format) {
      const [file] = await Promise.all([page.waitForEvent("download"), page.click(`#${format}`)]);
      return readFile(await file.path(), "utf8");
    },
  };
}

/**
 * Any error in the console fails the test, a breach of the security policy among them. Chromium itself
 * logs each 400 or lost request, so a test that causes one says so with `refusals`.
 */
export function pageTest(name, query, body, { refusals = false, device } = {}) {
  test(name, async () => {
    const page = device ? await browser.newPage(device) : desktop;
    page.setDefaultTimeout(20000);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => {
      const expected = refusals && message.text().startsWith("Failed to load resource");
      if (message.type() === "error" && !expected) errors.push(message.text());
    });
    try {
      const tools = helpers(page);
      await tools.open(query);
      await body(tools);
    } finally {
      await (device ? page.close() : page.unrouteAll());
      for (const event of ["pageerror", "console"]) page.removeAllListeners(event);
      assert.deepEqual(errors, []);
    }
  });
}

export function assertNear(actual, expected, tolerance) {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${actual} is not within ${tolerance} of ${expected}`,
  );
}

/** The header and the rows of a CSV without quotes. */
export const cellsOf = (csv) =>
  csv
    .trim()
    .split("\n")
    .map((line) => line.split(","));
