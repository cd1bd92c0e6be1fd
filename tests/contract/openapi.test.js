import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import Ajv from "ajv/dist/2020.js";
import { parse } from "yaml";
import { startService } from "../support/service.js";

const spec = parse(readFileSync("openapi.yaml", "utf8"));
// The document leaves room for later fields. Today's replies may have none that it lacks.
for (const schema of Object.values(spec.components.schemas)) schema.additionalProperties ??= false;
const ajv = new Ajv({ strict: false }).addSchema(spec, "spec");
const resolve = (item) =>
  item.$ref
    ?.split("/")
    .slice(1)
    .reduce((at, key) => at[key], spec) ?? item;
const service = await startService();
after(service.stop);

const TABLE =
  "t,a,b,run\n0,30,4,A\n2,70,10,A\n4,36,59,A\n6,18,19,A\n8,22,8,B\n10,27,7,B\n12,57,12,B\n";
const ask = (target) =>
  fetch(service.url + target, target.startsWith("/v1/fit") ? { method: "POST", body: TABLE } : {});
const inQuery = (item, operation) =>
  [
    ...new Map(
      [...(item.parameters ?? []), ...(operation.parameters ?? [])]
        .map(resolve)
        .map((p) => [p.name, p]),
    ).values(),
  ].filter((p) => p.in === "query");
const json = async (target) => (await ask(target)).json();

test("routes and parameters are in both the service and the document", async () => {
  const { routes } = await json("/");
  const { models } = await json("/v1/models");
  const species = models.flatMap((model) => model.species);
  const quantities = [...models.flatMap((model) => model.parameters), ...species];
  assert.deepEqual(routes.map((route) => route.path).sort(), Object.keys(spec.paths).sort());
  for (const { path, methods, parameters } of routes) {
    const { parameters: _, description: __, ...operations } = spec.paths[path];
    assert.deepEqual(
      Object.keys(operations).map((method) => method.toUpperCase()),
      methods,
    );
    const own = parameters.length ? quantities.map((q) => q.parameter ?? q.name) : [];
    const columns = path === "/v1/fit" ? species.map((q) => q.name) : [];
    const names = new Set([...parameters, ...own, ...columns]);
    for (const operation of Object.values(operations)) {
      assert.deepEqual(
        new Set(inQuery(spec.paths[path], operation).map((p) => p.name)),
        names,
        path,
      );
      if (!operation.requestBody || path === "/v1/fit") continue;
      const { allOf } = resolve(operation.requestBody).content["application/json"].schema;
      const inBody = allOf.flatMap((part) => Object.keys(part.properties));
      assert.deepEqual(new Set(inBody), names, `the body of ${path}`);
    }
    for (const name of parameters) {
      const model =
        ["r", "A", "x0", "species"].includes(name) && path !== "/v1/fit"
          ? "&model=generalized"
          : "";
      const { errors } = await json(`${path}?${name}=,;${model}`);
      const fault = errors.find((error) => error.parameter === name);
      assert.ok(
        fault && (path === "/v1/fit" || !/no parameter|does not apply/.test(fault.detail)),
        `${path} does not read ${name}`,
      );
    }
  }
});

test("/openapi.json says what openapi.yaml does", async () => {
  assert.deepEqual(await json("/openapi.json"), parse(readFileSync("openapi.yaml", "utf8")));
});

for (const target of [
  "/",
  "/healthz",
  "/readyz",
  "/metrics",
  "/openapi.yaml",
  "/openapi.json",
  "/docs",
  "/v1/models",
  "/v1/methods",
  "/v1/fit",
  "/v1/fit?format=svg",
  "/v1/fit?format=csv",
  "/v1/fit?group=run&model=logistic&bounds=alpha::0.3",
  "/v1/trajectory?peaks=true&invariant=true&method=euler&steps=100",
  "/v1/trajectory?format=txt",
  "/v1/trajectory?steps=1e9",
  "/v1/trajectory?equations=x'=2x",
  "/v1/analysis",
  "/v1/analysis?model=logistic",
  "/v1/phase-plane",
  "/v1/spatial?points=3&frames=1",
  "/v1/spatial?points=3&frames=1&format=csv",
  "/v1/spatial?equations=u'=-u;u(0)=x&ymax=1&points=3&method=imex-euler&steps=2&check=false",
  "/v1/stochastic?runs=1&steps=4",
  "/v1/stochastic?runs=1&steps=4&format=svg",
  "/v1/stochastic?equations=x'=x^2-1;x(0)=2.5&runs=5&steps=4",
  "/v1/sweep?model=rosenzweig-macarthur&vary=K&from=2&to=8&count=5&peaks=true",
]) {
  test(`${target} answers as documented`, async () => {
    const response = await ask(target);
    const { get, post } = spec.paths[target.split("?")[0]];
    const { content, headers = {} } = resolve((get ?? post).responses[response.ok ? 200 : "4XX"]);
    const sent = [...response.headers.keys()].filter((name) => /^predprey|disposition/.test(name));
    const documented = Object.keys(headers).map((name) => name.toLowerCase());
    for (const name of sent) assert.ok(documented.includes(name), name);
    const type = response.headers.get("Content-Type").split(";")[0];
    const { schema } = content[type];
    const body = await (type.endsWith("json") ? response.json() : response.text());
    const whole = schema.$ref ? { ...schema, $ref: `spec${schema.$ref}` } : schema;
    assert.ok(ajv.validate(whole, body), ajv.errorsText());
  });
}
