import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { run, succeeded } from "../../../../test/support/processes.js";
import { startReceiver } from "../../../../test/support/receiver.js";
import { post, TIMEOUT_SECONDS } from "./post.ts";

const MESSAGE = { headers: {}, body: '{"ref":"úkol"}' };

test("a redirect is a failure, and is not followed", async (t) => {
  const { url, requests } = await startReceiver(
    t,
    ({ response }) => void response.writeHead(307, { location: "/b" }).end(),
  );
  assert.deepEqual(await post(url, MESSAGE), { kind: "rejected", status: 307, result: "HTTP 307" });
  assert.deepEqual(
    requests.map(({ url, headers }) => [url, headers["content-length"]]),
    [["/hook", "15"]],
  );
});

test("an answer counts without its body, which may never end", async (t) => {
  let closed;
  const { url } = await startReceiver(t, ({ response }) => {
    closed = once(response, "close");
    response.write("endless");
  });
  assert.equal((await post(url, MESSAGE)).kind, "accepted");
  await closed;
});

test("a receiver that hangs is left at the time limit", async (t) => {
  const arrived = new EventTarget();
  const { url } = await startReceiver(t, () => void arrived.dispatchEvent(new Event("request")));
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const outcome = post(url, MESSAGE);
  await once(arrived, "request");
  t.mock.timers.tick(TIMEOUT_SECONDS * 1000);
  assert.deepEqual(await outcome, { kind: "unanswered", result: "no answer in 10 s" });
});

test("a request that was never sent is told apart from one that may have been processed", async (t) => {
  const { url } = await startReceiver(t, ({ response }) => void response.destroy());
  assert.equal((await post(url, MESSAGE)).kind, "unanswered");
  for (const bad of [url.replace("http", "https"), url.replace("http", "ftp"), "not a URL"]) {
    assert.equal((await post(bad, MESSAGE)).kind, "unsent", bad);
  }
});

test("a receiver's certificate must be trusted, which NODE_EXTRA_CA_CERTS can arrange", async (t) => {
  const dir = mkdtempSync(join(tmpdir(), "cg-post-"));
  t.after(() => rmSync(dir, { recursive: true }));
  const [key, cert] = [join(dir, "key"), join(dir, "cert")];
  const options = "req -x509 -newkey ed25519 -nodes -subj /CN=judge -addext subjectAltName=IP:127.0.0.1".split(" ");
  succeeded(await run("openssl", [...options, "-keyout", key, "-out", cert]));
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (_, response) => response.end());
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  const url = `https://127.0.0.1:${server.address().port}/`;
  assert.match((await post(url, MESSAGE)).result, /self.signed certificate/);

  const script = `import("${new URL("post.ts", import.meta.url)}").then((m) => m.post("${url}", {})).then(console.log)`;
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: cert };
  assert.match((await run(process.execPath, ["--import", "tsx", "-e", script], { env })).stdout, /HTTP 200/);
});
