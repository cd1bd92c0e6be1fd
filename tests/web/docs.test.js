import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, test } from "node:test";
import axe from "axe-core";
import { startBrowser, startService } from "../support/service.js";

const [service, browser] = await Promise.all([startService(), startBrowser()]);
after(() => Promise.all([browser.close(), service.stop()]));
const { routes } = await (await fetch(service.url)).json();

/** No test may cause a script error, break the security policy, or ask another host for anything. */
function pageTest(name, body, options = {}) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: { width: 1366, height: 900 }, ...options });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (sent) => sent.url().startsWith(service.url) || faults.push(sent.url()));
    page.on("console", (message) => {
      if (!message.text().startsWith("Failed to load resource")) faults.push(message.text());
    });
    await page.goto(`${service.url}/docs`);
    await page.locator(".status b").waitFor();
    await body(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

const consoleOf = (page, path) => page.locator(`form[aria-label="Try ${path}"]`);
const press = (form, name) => form.getByRole("button", { name, exact: true }).click();
async function run(form) {
  await press(form, "Run");
  return form.locator(".status b").textContent();
}

test("the page has the explorer's security policy, and /docs/ leads to it", async () => {
  const docs = await fetch(`${service.url}/docs/`);
  const explorer = await fetch(service.url, { headers: { Accept: "text/html" } });
  assert.equal(docs.url, `${service.url}/docs`);
  assert.equal(...[docs, explorer].map(({ headers }) => headers.get("Content-Security-Policy")));
  assert.match(await (await fetch(`${service.url}/metrics`)).text(), /"\/docs",status="308"/);
});

pageTest("every route lists its parameters, and each of its examples runs", async (page) => {
  for (const { path, parameters } of routes) {
    const form = consoleOf(page, path);
    const listed = await form.locator("+ .reference button.name").allTextContents();
    assert.deepEqual(
      parameters.filter((name) => !listed.includes(name)),
      [],
      path,
    );
    const examples = await form.locator('[aria-label="Examples"] button').all();
    for (const button of examples.length ? examples : [form.locator(".run")]) {
      await button.dispatchEvent("click");
      assert.equal(await form.locator(".status b").textContent(), "200", path);
      const shown = await form.locator(".reply > *").evaluate(async (element) => {
        await element.decode?.();
        return element.clientHeight;
      });
      assert.ok(shown > 20, path);
    }
  }
});

pageTest("an edited request gives the same by GET, by POST and by its curl line", async (page) => {
  const form = consoleOf(page, "/v1/trajectory");
  await press(form, "Your own equations");
  await form.getByLabel("equations", { exact: true }).fill("N' = K + c # it's 100% & \"more\"");
  await form.getByLabel("format", { exact: true }).selectOption("csv");
  await form.getByLabel("Add a parameter").fill("c");
  await page.keyboard.press("Enter");
  await page.keyboard.type("1/2");
  await page.locator("#v1-trajectory").getByTitle("Add times to the request").click();
  await page.keyboard.type("0, 2");
  await page.locator("#v1-trajectory").getByTitle("Add digits to the request").click();
  await page.keyboard.type("6");
  await press(form, "Remove t1");
  const expected = "t,N\n0,10\n2,211\n";
  for (const method of ["GET", "POST"]) {
    await press(form, method);
    assert.equal(await run(form), "200");
    assert.equal(await form.locator(".reply").textContent(), expected);
    const line = await form.locator(".curl").textContent();
    assert.equal(line.includes('"times":[0,2]'), method === "POST");
    assert.equal(execFileSync("bash", ["-c", `${line} -s`], { encoding: "utf8" }), expected);
  }
});

pageTest("a plot that holds a bitmap is shown after a POST too", async (page) => {
  const form = consoleOf(page, "/v1/spatial");
  await press(form, "POST");
  assert.equal(await run(form), "200");
  await assert.doesNotReject(form.locator("img.plot").evaluate((image) => image.decode()));
});

pageTest("a fault marks its field, and users' text stays text", async (page) => {
  const form = consoleOf(page, "/v1/trajectory");
  await press(form, "POST");
  await form.getByLabel("alpha", { exact: true }).fill("1e-400");
  await form.getByLabel("t1", { exact: true }).fill("<i>x</i>");
  assert.equal(await run(form), "400");
  const marked = form.locator('[aria-invalid="true"]');
  assert.deepEqual(await marked.evaluateAll((all) => all.map((f) => f.ariaLabel)), ["alpha", "t1"]);
  assert.match(await form.locator(".reply").textContent(), /<i>x<\/i>/);

  await page.context().setOffline(true);
  await press(form, "Run");
  await form.getByText("The service did not answer").waitFor();
});

for (const [colorScheme, width] of [
  ["light", 320],
  ["dark", 1366],
]) {
  const check = async (page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    // The sections are all built alike, and the whole page would take axe several seconds.
    await page.evaluate(axe.source);
    const parts = ["header", "#routes", ".lead", "#v1-trajectory", "#errors"];
    const { violations } = await page.evaluate((include) => axe.run({ include }), parts);
    assert.deepEqual(
      violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
      [],
    );
  };
  pageTest(`${colorScheme} at ${width} pixels fits, and passes axe`, check, {
    colorScheme,
    viewport: { width, height: 900 },
  });
}
