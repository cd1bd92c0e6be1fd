// Typing equations, and seeing them as mathematics.
import assert from "node:assert/strict";
import { pageTest } from "./page.js";

pageTest(
  "a slider keeps its value until the text gives it another",
  "",
  async ({ page, shows, enter }) => {
    await shows("#headline", "1.70");
    await page.click("#edit");
    await shows("#curl", "equations=");
    await shows(".meaning", "Growth rate of the prey without predators");
    await enter("value-gamma", 7);
    await page.focus("#equations");
    await page.keyboard.press("Control+Home");
    await page.keyboard.type(" ");
    await shows("#curl", /equations=\+prey.*gamma=7/);
    assert.equal(await page.inputValue("#value-gamma"), "7");
    await page.fill(
      "#equations",
      (await page.inputValue("#equations")).replace("gamma = 10", "gamma = 12"),
    );
    await shows("#curl", "gamma+%3D+12");
    assert.equal(await page.inputValue("#value-gamma"), "12");
  },
);

pageTest(
  "a mistake is marked, and what is undefined gets a slider",
  "model=custom",
  async ({ page, shows, enter }) => {
    await page.fill("#equations", "x(0) = 1\nx' = 1/2x");
    await shows("#error-equations", "Line 2, column 9");
    assert.equal(await page.textContent("#marked mark"), "x");
    await page.fill("#equations", "x' = k - x/2");
    await shows("#headline", "settle at x = 2.");
    assert.equal(await page.textContent("#error-equations"), "");
    assert.equal(await page.inputValue("#value-x0"), "1");
    await enter("value-k", 3);
    await shows("#headline", "settle at x = 6.");
    await page.fill("#equations", "x' = kappa - x/4");
    await shows("#headline", "settle at x = 4.");
    for (const [text, headline] of [
      ["N' = N*(1 - N/100) - 30; N(0) = 50", "N falls without bound"],
      ["x' = log(x - 2)", "past t = 0, where it meets the logarithm of a negative number"],
      ["x' = -sqrt(x)", /past t = 2.*square root/],
    ]) {
      await page.fill("#equations", text);
      await shows("#headline", headline);
    }
    await page.fill("#equations", "x' = -x*y; y' = x*y - y; z' = y");
    await shows("#warnings", /equilibria/);
    const sliders = () =>
      page.locator(".slider [type=text]").evaluateAll((own) => own.map(({ id }) => id.slice(6)));
    await page.fill("#equations", "dx/dt = αx - βxy; dy/dt = δxy - γy");
    await shows("#warnings", "αx as α*x, βxy as β*x*y");
    await shows("#headline", "cycle");
    assert.deepEqual(await sliders(), ["α", "β", "δ", "γ", "x0", "y0", "t1"]);
    await page.fill("#equations", "N' = rN - aNP; P' = caNP - mP");
    await shows("#warnings", "caNP as c*a*N*P");
    await enter("value-c", 0.5);
    await shows("#facts", "N = 2, P = 1");
    await page.fill("#equations", "s' = rmax - mu*s/(Ks + s); x' = -x");
    await page.locator("#value-Ks").waitFor();
    assert.deepEqual(await sliders(), ["rmax", "mu", "Ks", "s0", "x0", "t1"]);
  },
  { refusals: true },
);

/** MathML as text, with its structure written out. */
const outline = (statements) => {
  const write = (node) => {
    const parts = [...node.children].map(write);
    if (/^m(frac|sup|sub|sqrt|tr)$/.test(node.localName))
      return `${node.localName.slice(1)}{${parts.join("|")}}`;
    return parts.length ? parts.join("") : node.textContent.replaceAll("\u00a0", " ");
  };
  return statements.map(write);
};

const SETTINGS = [
  ["dx/dt = alpha*x*(1 - x/K) - (x + 1)/(2*y)", "frac{dx|dt}=αx(1−frac{x|K})−frac{x+1|2y}"],
  [
    "y' = -x^(n + 1) + 2*3 + x*-y - 2e-3^2",
    "frac{dy|dt}=−sup{x|n+1}+2⋅3+x⋅(−y)−sup{(2×sup{10|−3})|2}",
  ],
  [
    "z'' = -sqrt(abs(z))/r_max/a1",
    "frac{sup{d|2}z|dsup{t|2}}=−frac{frac{sqrt{|z|}|sub{r|max}}|sub{a|1}}",
  ],
  ["F = if(t <= 1, 2, if(not x > y, 3, 4))", "F={tr{2|if t≤1}tr{3|if not x>y}tr{4|otherwise}}"],
  ["G = 2*pow(3, x) + k1 - k_1 + k_2", "G=2⋅sup{3|x}+k1−k_1+sub{k|2}"],
  [
    "H = 2*(x + y + x + y + x + y + x + y + x + y + x + y + x + y)",
    "H = 2*(x + y + x + y + x + y + x + y + x + y + x + y + x + y)",
  ],
  ["u + v -> 2 v : F*G*H*u*v", "u+v⟶2 v  at rate FGHuv"],
  ["v -> 0 : v", "v⟶∅  at rate v"],
  ["at t = 1, 2: u = u/2, v = 1", "at t=1, 2: u←frac{u|2}, v←1"],
  ["every 1 from 0.5: u = 2u", "every 1 from 0.5: u←2u"],
  ["when u > 9: u = 5", "when u>9: u←5"],
];

pageTest(
  "every kind of statement is set as mathematics",
  {
    equations: [...SETTINGS.map(([text]) => text), "K = 2  # A slider, not a formula"].join("\n"),
    t1: 0.01,
  },
  async ({ page, shows }) => {
    await shows(".meaning", "A slider, not a formula");
    assert.deepEqual(
      await page.locator(".statement").evaluateAll(outline),
      SETTINGS.map(([, set]) => set),
    );
    assert.ok(
      await page.locator("#mathematics").evaluate((own) => own.scrollWidth <= own.clientWidth),
    );
  },
  { refusals: true },
);

pageTest(
  "a name that means two things gets no slider",
  { equations: "I' = R0*I*(1 - I - R) - I; R' = I; R0 = 2; I(0) = 0.01; R(0) = 0" },
  async ({ page, shows }) => {
    await shows("#byline", "auto");
    assert.deepEqual(await page.locator(".meaning").allTextContents(), [
      "I at the start",
      "End time",
    ]);
  },
);

pageTest(
  "formulas are plotted, and the Jacobian is shown",
  `equations=${encodeURIComponent("dN <- rN(1 - N/K) - F; F = N/4; K = 8; twice = 2N")}`,
  async ({ page, shows }) => {
    await shows("#headline", "settle at N = 6.");
    await shows("#curl", "outputs=twice");
    await shows("#run-figures", "twice");
    await page.check("#output-F");
    await shows("#curl", "outputs=F%2Ctwice");
    await page.click("#jacobian summary");
    await shows("#jacobian-entries", /∂N′\/∂N.*r\*\(1 - N\/K\)/);
    await page.click("#tab-sweep");
    await shows("#curl", /sweep.*outputs=twice/);
  },
);
