// Fitting a table.
import assert from "node:assert/strict";
import { assertNear, cellsOf, pageTest } from "./page.js";

const DECAY = { equations: "N' = -k*N; k = 1; N(0) = 1", "ui.view": "fit" };
const upload = (page, buffer) =>
  page.setInputFiles("#file", { name: "counts.csv", mimeType: "text/csv", buffer });

pageTest("editing a loaded table keeps all of it", DECAY, async ({ page, shows }) => {
  const rows = Array.from(
    { length: 700 },
    (_, k) => `${k / 100},${Math.exp(-k / 200) * (1 + (k % 2) / 99)}`,
  );
  await upload(page, Buffer.from(`\ufeffannée,N\n${rows.join("\n")}\n`, "utf16le"));
  await shows("#byline", "from 700 rows");
  await page.focus("#table");
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText("7,0.03");
  await shows("#byline", "from 701 rows");
  assert.match(await page.inputValue("#table"), /^année,N\n/);
});

pageTest(
  "a slider's value is held, and the residuals follow",
  DECAY,
  async ({ page, shows, enter, download }) => {
    await page.fill("#table", "t,N\n0,8\n1,4\n2,2.2\n3,1\n4,0.5");
    await shows("#estimate-k", "0.6931");
    await enter("value-k", 0.5);
    await page.check("#hold-k");
    await shows("#spread-k", "held");
    // With the slope held, the start is the geometric mean of what each count implies.
    const logs = [8, 4, 2.2, 1, 0.5].map((count, t) => Math.log(count) + 0.5 * t);
    const mean = logs.reduce((sum, own) => sum + own) / 5;
    const [header, ...rows] = cellsOf(await download("csv"));
    assert.deepEqual(header, ["t", "N", "N_fit", "N_residual"]);
    for (const [k, own] of logs.entries()) assertNear(rows[k][3], own - mean, 1e-5);
    const rss = logs.reduce((sum, own) => sum + (own - mean) ** 2, 0);
    await shows("#byline", `AIC −${(-5 * Math.log(rss / 5) - 2).toFixed(3)}`);
    assertNear(await page.textContent("#spread-N0"), Math.exp(mean) * Math.sqrt(rss / 4 / 5), 0.01);
    await page.uncheck("#hold-k");
    await enter("fit.max.k", 0.6);
    await shows("#warnings", "bound of k");
    await page.fill("#table", "t,N\n0,1\n1,9\n2,\n3,1\n4,9\n5,1");
    await shows("#warnings li:first-child", "explains only");
    await shows("#warnings li:last-child", "Left out");
    await shows("#warning-count", `${await page.locator("#warnings li").count()} warnings`);
    await page.fill("#equations", "N' = -λN");
    await page.fill("#table", "t,N\n0,8\n1,4\n2,2.2\n3,1\n4,0.5");
    await shows("#estimate-λ", "0.6931");
  },
  { refusals: true },
);

pageTest(
  "columns and labels that the service cannot guess are in the menus",
  DECAY,
  async ({ page, shows, control }) => {
    const rows = [0, 1, 2, 3].flatMap((t) =>
      ["east", "west"].flatMap((site, s) =>
        ["vole", "owl", "fox"].map(
          (who, w) => `${t},${site},${who},${(s + 1) * Math.exp(-(w + 1) * t) + 1e-7 * (t % 2)}`,
        ),
      ),
    );
    await page.fill("#table", ["day,site,who,n_seen", ...rows].join("\n"));
    await page.click("#fit-panel summary");
    await control("fit.label").selectOption("who");
    await control("fit.N").selectOption("owl");
    await control("fit.group").selectOption("site");
    await control("fit.replicate").selectOption("west");
    await shows("#estimate-N0", /^2$/);
    await shows("#estimate-k", /^2$/);
    await page.fill("#table", "day,t0,t1,rtol,send\n0,1,2,3,4\n1,2,3,4,5\n2,3,4,5,6");
    await shows("#veil", "'day', 't0', 't1', 'rtol', 'send'");
  },
  { refusals: true },
);

pageTest(
  "a fit goes to the sliders, and its counts stay",
  "ui.view=fit&fit.example=1",
  async ({ page, shows }) => {
    await shows("#headline", "explains 9");
    assert.match(await page.inputValue("#table"), /Simulated/);
    const own = "t,prey,predator\n0,9,2\n1,12,3\n2,10,5\n3,7,4\n4,8,2\n";
    await upload(page, Buffer.from(own));
    await shows("#byline", "from 5 rows");
    await page.goBack();
    await shows("#byline", "from 31 rows");
    await page.goForward();
    await shows("#byline", "from 5 rows");
    assert.equal(await page.inputValue("#table"), own);
    await page.goBack();
    await shows("#byline", "from 31 rows");
    await page.click("#adopt");
    await shows("#headline", "cycle");
    assertNear(await page.inputValue("#value-alpha"), 0.6, 0.06);
    assert.equal((await page.getAttribute("#time-plot .counted.s0", "d")).match(/M/g).length, 31);
  },
);
