// The space view.
import assert from "node:assert/strict";
import { assertNear, cellsOf, pageTest } from "./page.js";

pageTest(
  "a wave on a line flattens as the heat equation says, frame by frame",
  {
    equations: "x' = 0; x(0) = 1",
    t1: 5,
    "ui.view": "space",
    "space.shape": "line",
    "space.size": 10,
    "space.start.x": "2 + cos(pi*X/10)",
  },
  async ({ page, shows, enter, download }) => {
    await enter("space.diffusion.x", 2);
    await shows("#headline", "At t = 5, x ranges from 1.6 to 2.4.");
    const [header, ...rows] = cellsOf(await download("csv"));
    assert.deepEqual(header, ["t", "X", "x"]);
    const [, , atWall] = rows.find(([t, place]) => t === "5" && place === "0");
    assertNear(atWall, 2 + Math.exp(-2 * (Math.PI / 10) ** 2 * 5), 0.003);
    await page.fill("#space-time", "0");
    await shows("#headline", "At t = 0, x ranges from 1 to 3.");
    await page.click("#space-play");
    await shows("#headline", /At t = 0\.\d/);
  },
);

pageTest(
  "a square is drawn the right way up, and typed coordinates are no sliders",
  {
    equations: "u' = 0; u(0) = x + 100*y; v' = 0; v(0) = x",
    "ui.hide": "v",
    "ui.view": "space",
    "space.size": 10,
    "space.diffusion.u": 0,
  },
  async ({ page, shows, placeOf, download }) => {
    await shows("#headline", "from 0 to 1000");
    await page.mouse.move(...(await placeOf("map1", 2, 8)));
    await shows("#map1-plot .readout", "u 802x = 2y = 8");
    const [top, bottom] = await page
      .locator("#map1-plot canvas")
      .evaluate((canvas) =>
        [0, canvas.height - 1].map(
          (row) => canvas.getContext("2d").getImageData(0, row, 1, 1).data[1],
        ),
      );
    assert.ok(top > bottom + 100);
    assert.match(await download("csv"), /^t,x,y,u,v\n/);
    assert.deepEqual(await page.locator(".slider .meaning").allTextContents(), ["End time"]);
  },
  { refusals: true },
);
