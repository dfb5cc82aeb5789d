// The settings that change how HTTP works: a password backend, the dumb protocol, and the size of a push.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { after, test } from "node:test";
import { refused, succeeded } from "../support/processes.js";
import { advertisement, basic, bearer, rawRequest } from "../support/raw-http.js";
import { onBothTransports, useStack } from "../support/stack.js";

const backend = { password: "from the backend", broken: false, asked: [] };
const server = createServer(async (request, response) => {
  const body = await json(request);
  backend.asked.push(body);
  response.writeHead(backend.broken ? 500 : body.password === backend.password ? 204 : 401).end();
}).listen(0, "127.0.0.1");
await once(server, "listening");
after(() => server.close());
const stack = await useStack({
  passwordUrl: `http://127.0.0.1:${server.address().port}/`,
  dumbHttp: true,
  maxPushBytes: 200_000,
});

test("a backend verifies passwords, and authorization stays here", async () => {
  const ann = await stack.user("ann", { password: "in the table" });
  const [mine, other] = [await stack.repo({ writers: [ann] }), await stack.repo()];
  const status = async (password, { path } = mine) =>
    (await rawRequest(stack, advertisement(path), { headers: basic(ann.email, password) })).status;
  await ann.via("https", "from the backend").push(mine.path);
  assert.deepEqual(backend.asked[0], { login: ann.login, email: ann.email, password: "from the backend" });
  assert.equal(await status("from the backend", other), 404);
  assert.equal(await status("in the table"), 401);
  backend.password = "changed";
  assert.equal(await status("from the backend"), 401);
  backend.password = "";
  assert.equal(await status(""), 401);
  backend.broken = true;
  assert.equal(await status("changed"), 503);
  assert.equal(await status(ann.token), 200);
  assert.ok(backend.asked.every(({ password }) => password !== ann.token));
});

test("dumb HTTP reads under the same rules, starter code included", async () => {
  const { ann, bob, teacher, task } = await stack.classroom();
  await teacher.via("https").push(task.path, { "main.c": "int main;" });
  await stack.publish(task);
  const commit = await ann.via("https").push(task.path);
  const git = ann.via("https");
  git.env.GIT_SMART_HTTP = "0";
  const work = await git.clone(task.path);
  assert.equal(await work.must("rev-parse", "HEAD"), commit);
  succeeded(await work.git("fsck"));

  const object = `/${task.path}/${ann.login}.git/objects/${commit.slice(0, 2)}/${commit.slice(2)}`;
  assert.equal((await rawRequest(stack, object)).status, 401);
  assert.equal((await rawRequest(stack, object, { headers: bearer(bob.token) })).status, 404);
  assert.equal((await rawRequest(stack, object, { method: "PUT", headers: bearer(ann.token), body: "x" })).status, 400);
  assert.doesNotMatch(
    (await rawRequest(stack, `/${task.path}.git/config`, { headers: bearer(ann.token) })).text,
    /bare = true/,
  );
});

onBothTransports("a push over the server's limit is refused, and leaves nothing", async (via) => {
  const { ann, task } = await stack.classroom();
  const work = await ann.via(via).init(task.path);
  await work.commit({ data: randomBytes(400_000) });
  refused(await work.push(), /413|exceeds maximum allowed size/);
  assert.equal(await ann.via(via).head(task.path), null);
});
