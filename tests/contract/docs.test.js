// Runs each shell block of the README and the docs that uses curl. Every request must succeed, unless
// its reply is shown. A block straight after a shell block shows what that prints.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { startService } from "../support/service.js";
import { shows } from "../support/shown_reply.js";

const service = await startService();
const cwd = mkdtempSync(`${tmpdir()}/predprey-docs-`);
after(() => {
  rmSync(cwd, { recursive: true });
  return service.stop();
});

const EXAMPLE = /```sh\n(.*?)```(?:\n\n```(?!sh\n)\w*\n(.*?)```)?/gs;
const pages = readdirSync("docs").filter((name) => name.endsWith(".md"));
const examples = ["README.md", ...pages.map((name) => `docs/${name}`)]
  .flatMap((page) =>
    [...readFileSync(page, "utf8").matchAll(EXAMPLE)].map(([, lines, shown]) => ({
      page,
      lines,
      shown,
    })),
  )
  .filter(({ lines }) => /^curl /m.test(lines));

for (const { page, lines, shown } of examples) {
  test(`${page}: ${lines.split("\n")[0]}`, () => {
    const strict = shown?.includes('"detail"') ? "" : "--fail-with-body";
    const script = `curl() { command curl -sS ${strict} "$@"; }\n${lines.replaceAll("localhost:8080", new URL(service.url).host)}`;
    const options = { cwd, maxBuffer: 1e8, encoding: "utf8" };
    const printed = execFileSync("bash", ["-e", "-o", "pipefail", "-c", script], options);
    if (shown) assert.ok(shows(shown, printed), `The real reply is ${printed.slice(0, 3000)}`);
  });
}

test("the docs show a reply of each route", async () => {
  const { routes } = await (await fetch(service.url)).json();
  const missing = routes
    .map((route) => route.path)
    .filter((path) => path.startsWith("/v1/"))
    .filter((path) => !examples.some(({ lines, shown }) => shown && lines.includes(path)));
  assert.deepEqual(missing, []);
});

test("a shown reply may be shortened, but not wrong", () => {
  const real = '{"a":[1,2.345,3e-9],"b":"ok"}';
  for (const shown of ['{ "a": [1, 2.3, 3.0e-9], "b": "ok" }', '{"a": [1, ...], ...}'])
    assert.ok(shows(shown, real), shown);
  for (const shown of [
    '{"a": [1, 2.4, ...}',
    '{"a": [1, 2, ...}',
    '{..., "c": ...}',
    '{"a": [...]}',
    "{...4e-9...}",
  ])
    assert.ok(!shows(shown, real), shown);
});
