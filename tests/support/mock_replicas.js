// node mock_replicas.js PORT ADDRESS...
// Replicas that misbehave on request. Prints "ready" once all of them listen.
//   /drop      reads the request, prints its method, and drops the connection as a crash would
//   /busy      prints the method, and answers 503
//   /gather/N  answers only when N such requests are open at once
import { once } from "node:events";
import { createServer } from "node:http";

const [port, ...addresses] = process.argv.slice(2);
const gathered = [];

function misbehave(request, response) {
  const [, action, count] = request.url.split("/");
  if (action === "gather") {
    if (gathered.push(response) < Number(count)) return;
    for (const waiting of gathered.splice(0)) waiting.end();
    return;
  }
  console.log(request.method, request.url);
  if (action === "drop") request.socket.destroy();
  else response.writeHead(503).end();
}

for (const host of addresses) {
  const server = createServer((request, response) =>
    request.resume().on("end", () => misbehave(request, response)),
  );
  await once(server.listen({ host, port, backlog: 4096 }), "listening");
}
console.log("ready");
