// Prints the median milliseconds from a slider's input event to the frame after its new curve.
import { startBrowser } from "../support/service.js";

const browser = await startBrowser();
const page = await browser.newPage({ viewport: { width: 1400, height: 850 } });
await page.goto(process.argv[2]);
await page.waitForSelector("#time-plot .s0");
const times = await page.evaluate(async () => {
  const slider = document.getElementById("slider-alpha");
  const plane = document.getElementById("phase-plot");
  const orbit = () => plane.querySelector(".orbit").getAttribute("d");
  let changed = () => {};
  new MutationObserver(() => changed()).observe(plane, {
    childList: true,
    attributes: true,
    subtree: true,
  });
  const times = [];
  for (let move = 0; move < 80; move++) {
    await new Promise((resolve) => setTimeout(resolve, 30 + (move % 17)));
    const before = orbit();
    const start = performance.now();
    slider.value = 2.05 + move / 50;
    slider.dispatchEvent(new Event("input"));
    // The phase plane is drawn last.
    while (orbit() === before)
      await new Promise((resolve) => {
        changed = resolve;
      });
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
});
console.log(times[40]);
await browser.close();
