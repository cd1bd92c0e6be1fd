// Runs each shell block of the README and the docs that uses curl. Every request must succeed.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { startService } from "../support/service.js";

const service = await startService();
const cwd = mkdtempSync(`${tmpdir()}/predprey-docs-`);
after(() => {
  rmSync(cwd, { recursive: true });
  return service.stop();
});

const pages = readdirSync("docs").filter((name) => name.endsWith(".md"));
for (const page of ["README.md", ...pages.map((name) => `docs/${name}`)]) {
  for (const [, block] of readFileSync(page, "utf8").matchAll(/```sh\n(.*?)```/gs)) {
    if (!/^curl /m.test(block)) continue;
    test(`${page}: ${block.split("\n")[0]}`, () => {
      const script = `curl() { command curl -sS --fail-with-body "$@"; }\n${block.replaceAll("localhost:8080", new URL(service.url).host)}`;
      assert.doesNotThrow(() =>
        execFileSync("bash", ["-e", "-o", "pipefail", "-c", script], { cwd, maxBuffer: 1e8 }),
      );
    });
  }
}
