import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { until } from "./processes.js";

/** An HTTP server on loopback, for one test. `answer` gives a status, or nothing if it sees to the response itself. */
export async function startReceiver(t, answer = () => 204) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = await buffer(request);
    const seen = { url: request.url, headers: request.headers, body, json: JSON.parse(body), response };
    requests.push(seen);
    const status = await answer(seen);
    if (status) response.writeHead(status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return {
    url: `http://127.0.0.1:${server.address().port}/hook`,
    requests,
    got: (count) => until(`${count} requests`, () => requests.length >= count && requests),
  };
}
