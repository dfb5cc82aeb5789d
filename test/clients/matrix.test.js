// Every client on every transport that it has: the day's work, and each kind of refusal in our own words.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { minutesFromNow } from "../support/provision.js";
import { advertisement, basic, bearer, rawRequest } from "../support/raw-http.js";
import { useStack } from "../support/stack.js";
import { CLIENTS, clientOf, welcomeJava } from "./programs.js";

// While the file `requests` exists, this lets a client list the refs, and refuses the request that follows.
const SECOND_REQUEST = (file) => `#!/bin/sh
[ -e ${file} ] || exit 0
[ -s ${file} ] || { echo listed >${file}; exit 0; }
echo "Zu spät: the server has changed its mind."
exit 1
`;

const MAX_PUSH_BYTES = 200_000;
const stack = await useStack((scratch) => {
  writeFileSync(join(scratch, "veto"), SECOND_REQUEST(join(scratch, "requests")), { mode: 0o755 });
  return { maxPushBytes: MAX_PUSH_BYTES, triggers: { "before-git": [join(scratch, "veto")] } };
});
await welcomeJava(stack);

const OUTAGE = /temporary outage\. Your credentials are not the cause\.\s+.*tell your course staff\./;
const isLibraryOnHttps = ({ name, transport }) => name !== "git" && transport === "https";

function assertSays({ status, said }, pattern) {
  assert.notEqual(status, 0, `it succeeded: ${said}`);
  assert.match(said, pattern);
}

/** A student with this client, and a commit that is ready to push. */
async function student(kind, taskFields) {
  const room = await stack.classroom(taskFields);
  const work = await room.ann.via("https").init(room.task.path);
  await work.commit();
  return { ...room, work, client: await clientOf(stack, room.ann, kind) };
}

for (const kind of CLIENTS) {
  const label = `${kind.name} (${kind.transport})`;

  test(`${label} clones, pushes, and is told of a broken rule and a closed task`, async () => {
    const { ann, teacher, task, work, client } = await student(kind, { protectedPaths: "tests/" });
    await teacher.via("https").push(task.path, { "main.c": "int main;" });
    await stack.publish(task);
    const clone = await client.clone(task.path);
    assert.equal(clone.status, 0, clone.said);
    assert.equal(readFileSync(join(clone.dir, "main.c"), "utf8"), "int main;");

    await work.must("fetch", clone.dir, "main");
    await work.must("reset", "--hard", "FETCH_HEAD");
    const commit = await work.commit();
    const push = await client.push(work.dir, task.path);
    assert.equal(push.status, 0, push.said);
    assert.match(push.said, new RegExp(`Saved .*${commit.slice(0, 7)}`));

    await work.commit({ "tests/easy.py": "pass" });
    const broken = await client.push(work.dir, task.path);
    assert.match(broken.said, /tests\/easy\.py, a protected path/);
    assert.match(broken.said, /pre-receive hook declined/);

    await task.set({ closesAt: minutesFromNow(-5) });
    assertSays(await client.push(work.dir, task.path), /closed on .* not saved\.\s+.*instructor for an extension\./);
    assert.equal(await ann.via("https").head(task.path), commit);
  });

  test(`${label} is told of a wrong name, a missing group, a fault and a push that is too large`, async () => {
    const { ann, course, task, work, client } = await student(kind);
    assertSays(await client.clone("no/such"), /There is no repository no\/such.*\s+.*whether you are enrolled\./);
    assertSays(await client.push(work.dir, (await course.task({ mode: "group" })).path), /not in a group yet/);

    await stack.sql("RENAME TABLE acl TO away");
    assertSays(await client.clone(task.path).finally(() => stack.sql("RENAME TABLE away TO acl")), OUTAGE);

    // Only just too large, so that clients have written it all when git hangs up. dulwich can still lose that race.
    await work.commit({ data: randomBytes(MAX_PUSH_BYTES + 1000) });
    const large = await client.push(work.dir, task.path);
    // Stock git shows no body of a refused POST, and on SSH the words are git's own.
    if (isLibraryOnHttps(kind)) assertSays(large, /larger than the server allows\.\s+.*leave large files out\./);
    else assertSays(large, /HTTP 413|exceeds maximum allowed size|unpack-objects abnormal exit|BrokenPipeError/);
    assert.equal(await ann.via("https").head(task.path), null);
  });
}

for (const kind of CLIENTS.filter(isLibraryOnHttps)) {
  test(`${kind.name} (https) is told of a refusal that comes after the refs were listed`, async (t) => {
    const { task, work, client } = await student(kind);
    await work.push();
    await work.commit();
    const requests = join(stack.scratch, "requests");
    t.after(() => rmSync(requests));
    writeFileSync(requests, "");
    assertSays(await client.push(work.dir, task.path), /the server has changed its mind\./);
    writeFileSync(requests, "");
    assertSays(await client.clone(task.path), /the server has changed its mind\./);
  });
}

test("on HTTPS, every client is told of the throttle, and of a service that is stopped", async () => {
  const ann = await stack.user("ann", { password: "correct horse" });
  const { path } = await stack.repo({ writers: [ann] });
  const kinds = CLIENTS.filter(({ transport }) => transport === "https");
  const clients = await Promise.all(kinds.map((kind) => clientOf(stack, ann, kind, ann.password)));
  const work = await ann.via("https").init(path);
  await work.commit();
  for (let guess = 0; guess < 10; guess++) {
    await rawRequest(stack, advertisement(path), { headers: basic(ann.login, `guess ${guess}`) });
  }
  for (const client of clients) assertSays(await client.clone(path), /too many wrong passwords/);
  await stack.without("service", async () => {
    for (const client of clients) assertSays(await client.push(work.dir, path), OUTAGE);
  });
});

test("on SSH, every client is told of a database that is down", async () => {
  const ann = await stack.user("ann");
  const kinds = CLIENTS.filter(({ transport }) => transport === "ssh");
  const clients = await Promise.all(kinds.map((kind) => clientOf(stack, ann, kind)));
  await stack.without("database", async () => {
    for (const client of clients) assertSays(await client.clone("any/name"), OUTAGE);
  });
});

test("all but those libraries get the documented statuses, and everyone gets 401 for wrong credentials", async () => {
  const { ann, task } = await stack.classroom({ closesAt: minutesFromNow(-5) });
  const answers = async (agent) => {
    const ask = (uri, token = ann.token) =>
      rawRequest(stack, uri, { headers: { ...bearer(token), "user-agent": agent } });
    return [
      await ask(advertisement(task.path), "cgt_wrong"),
      await ask(advertisement(task.path, "receive-pack")),
      await ask(advertisement("no/such")),
    ].map(({ status, headers }) => `${status} ${headers["content-type"].split(";")[0]}`);
  };
  for (const agent of ["git/2.39.5", "git/2.0.5", "git/2.39.5 (Apple Git-154)", "curl/8.5.0", "go-git/5.x", ""]) {
    assert.deepEqual(await answers(agent), ["401 text/plain", "403 text/plain", "404 text/plain"], agent);
  }
  for (const agent of ["JGit/7.1.0", "git/dulwich/0.22.7", "git/2.0 (libgit2 1.9.0)", "git/2.0 (An editor)"]) {
    const packets = ["receive", "upload"].map((service) => `200 application/x-git-${service}-pack-advertisement`);
    assert.deepEqual(await answers(agent), ["401 text/plain", ...packets], agent);
  }
});
