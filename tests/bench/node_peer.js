// Euler and JSON.stringify.
import { createServer } from "node:http";

const server = createServer((request, response) => {
  const prey = [Number(new URL(request.url, "http://localhost").searchParams.get("prey0"))];
  const [t, predator] = [[0], [100]];
  for (let k = 0; k < 1000; k++) {
    t.push(((k + 1) * 5) / 1000);
    prey.push(prey[k] + 0.005 * (2 * prey[k] - 0.001 * prey[k] * predator[k]));
    predator.push(predator[k] + 0.005 * (0.002 * prey[k] * predator[k] - 10 * predator[k]));
  }
  response.end(JSON.stringify({ t, series: { prey, predator } }));
}).listen(0, "127.0.0.1", () => console.error(`http://127.0.0.1:${server.address().port}`));
