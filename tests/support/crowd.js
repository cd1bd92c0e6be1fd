// node crowd.js URL COUNT
// Sends COUNT requests at once, each on its own connection. Fails unless all get 200.
import assert from "node:assert/strict";
import { once } from "node:events";
import { get } from "node:http";

const [url, count] = process.argv.slice(2);

async function ask() {
  const [response] = await once(get(url, { agent: false }), "response");
  assert.equal(response.resume().statusCode, 200);
}

await Promise.all(Array.from({ length: Number(count) }, ask));
