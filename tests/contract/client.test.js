// Generates the TypeScript client, then compiles and runs client_calls.ts and the manual's example.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { resolve } from "node:path";
import { after, test } from "node:test";
import openapiTS, { astToString } from "openapi-typescript";
import ts from "typescript";
import { startService } from "../support/service.js";

const service = await startService();
const folder = mkdtempSync(`${tmpdir()}/predprey-client-`);
after(() => {
  rmSync(folder, { recursive: true });
  return service.stop();
});

const description = await (await fetch(`${service.url}/openapi.json`)).text();
const [, manual] = readFileSync("docs/clients.md", "utf8").match(/```ts\n(.*?)```/s);
const sources = {
  "predprey.ts": astToString(await openapiTS(description)),
  "calls.ts": readFileSync("tests/contract/client_calls.ts", "utf8"),
  "manual.ts": manual.replace("http://localhost:8080", service.url),
};
for (const [name, text] of Object.entries(sources)) writeFileSync(`${folder}/${name}`, text);
writeFileSync(`${folder}/package.json`, '{"type": "module"}');
symlinkSync(resolve("node_modules"), `${folder}/node_modules`);
const program = ts.createProgram(
  Object.keys(sources).map((name) => `${folder}/${name}`),
  { strict: true, module: ts.ModuleKind.NodeNext, skipLibCheck: true, types: [] },
);
const diagnostics = ts.getPreEmitDiagnostics(program);
program.emit();
const { calls, connect } = await import(`${folder}/calls.js`);

test("the calls compile under --strict", () => {
  assert.equal(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})), "");
});

test("the calls have no casts", () => {
  const { AsExpression, TypeAssertionExpression, NonNullExpression, AnyKeyword } = ts.SyntaxKind;
  const visit = (node) => {
    const cast = [AsExpression, TypeAssertionExpression, NonNullExpression, AnyKeyword];
    assert.ok(!cast.includes(node.kind), node.getText());
    ts.forEachChild(node, visit);
  };
  for (const name of ["calls.ts", "manual.ts"]) visit(program.getSourceFile(`${folder}/${name}`));
});

test("the manual's example runs", () => {
  assert.match(
    execFileSync(process.execPath, [`${folder}/manual.js`], { encoding: "utf8" }),
    /^ok /,
  );
});

const answered = new Set();
const api = connect(service.url);
api.use({
  onResponse({ request, response, schemaPath }) {
    if (response.ok) answered.add(`${request.method} ${schemaPath}`);
  },
});
for (const [name, call] of Object.entries(calls)) test(`the client calls ${name}`, () => call(api));

test("client_calls.ts calls every route by each of its methods", async () => {
  const { routes } = await (await fetch(service.url)).json();
  const all = routes.flatMap(({ path, methods }) => methods.map((method) => `${method} ${path}`));
  assert.deepEqual(
    all.filter((operation) => !answered.has(operation)),
    [],
  );
});
