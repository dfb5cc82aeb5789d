// The endpoints of Git LFS, called by hand. test/clients/lfs.test.js has the real git-lfs.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { hashToken } from "@coursegit/core/secrets";
import { objectPath } from "@coursegit/repos/lfs-store";
import { largeFile, lfsApi } from "../support/lfs.js";
import { refused, succeeded, until } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { advertisement, basic, bearer, openRequest, rawRequest } from "../support/raw-http.js";
import { startReceiver } from "../support/receiver.js";
import { useStack } from "../support/stack.js";

const SERVER_LIMIT = 3_000_000;
const backend = await startReceiver({ after }, ({ json }) => (json.password === "right" ? 204 : 401));
const stack = await useStack((scratch) => {
  const trigger = join(scratch, "before-git");
  writeFileSync(trigger, `#!/bin/sh\n[ ! -e "${scratch}/veto-$2" ] || { echo "No $5 today."; exit 1; }\n`, {
    mode: 0o755,
  });
  return { maxPushBytes: SERVER_LIMIT, passwordUrl: backend.url, triggers: { "before-git": [trigger] } };
});

const statusOf = async (answer) => (await answer).status;
async function assertRefused(answer, status, pattern) {
  const { status: seen, headers, text } = await answer;
  assert.equal(headers["content-type"], "application/vnd.git-lfs+json", text);
  assert.match(JSON.parse(text).message, pattern);
  assert.equal(seen, status);
}
const isStored = ({ oid }) => existsSync(objectPath(stack.repoRoot, oid));
const ticketIn = ({ header }) => header.Authorization.replace("Bearer ", "");
const overSsh = (person, path, operation) => person.via("ssh").ssh([`git-lfs-authenticate ${path}.git ${operation}`]);
const sshTicket = async (...args) => ticketIn(JSON.parse(succeeded(await overSsh(...args)).stdout));

const drafts = () =>
  readdirSync(join(stack.repoRoot, ".scratch")).filter((name) =>
    existsSync(join(stack.repoRoot, ".scratch", name, "object")),
  ).length;

/** Sends all of a file but its last byte. */
function stall(api, { oid, size, bytes }) {
  const headers = { ...api.headers, "content-length": size };
  const { outgoing, response } = openRequest(stack, api.url(`objects/${oid}`), { method: "PUT", headers });
  outgoing.write(bytes.subarray(0, -1));
  return {
    response,
    finish() {
      outgoing.end(bytes.subarray(-1));
      return response;
    },
    breakOff() {
      response.catch(() => {});
      outgoing.destroy();
    },
  };
}

test("a file is stored once, and only a repository that got its bytes has it", async () => {
  const { ann, bob, teacher, task } = await stack.classroom();
  const [anns, bobs] = [ann, bob].map(({ token }) => lfsApi(stack, task.path, token));
  const [file, unknown] = [largeFile(), largeFile()];
  assert.equal(await statusOf(anns.upload(file)), 200);
  assert.deepEqual((await anns.batch("upload", [file])).body.objects, [{ oid: file.oid, size: file.size }]);
  assert.equal(await statusOf(anns.call("POST", "objects/verify", { oid: file.oid, size: file.size })), 200);

  for (const operation of ["upload", "download"]) {
    const { objects } = (await bobs.batch(operation, [file, unknown])).body;
    const [held, absent] = objects.map((item) =>
      JSON.stringify(item)
        .replaceAll(item.oid, "")
        .replace(/:35\d\d/g, ""),
    );
    assert.equal(held, absent);
  }
  assert.equal(await statusOf(bobs.download(file)), 404);
  await assertRefused(bobs.call("POST", "objects/verify", { oid: file.oid, size: file.size }), 404, /never uploaded/);
  await assertRefused(bobs.upload({ ...file, bytes: unknown.bytes }), 400, /its size or its hash differs/);
  await assertRefused(
    lfsApi(stack, `${task.path}/${ann.login}`, bob.token).batch("download", [file]),
    404,
    /no access/,
  );
  for (const path of [`/-/internal/lfs/`, "/x/../-/internal/lfs/"]) {
    assert.equal(await statusOf(rawRequest(stack, `${path}${file.oid.slice(0, 2)}/${file.oid}`)), 404);
  }

  assert.equal(await statusOf(bobs.upload(file)), 200);
  const store = join(stack.repoRoot, ".lfs");
  assert.equal(readdirSync(store, { recursive: true }).filter((name) => name.includes(file.oid)).length, 1);
  const staff = lfsApi(stack, `${task.path}/${bob.login}`, teacher.token);
  const { status, headers, bytes } = await staff.download(file, { range: "bytes=1000-" });
  assert.deepEqual([status, bytes], [206, file.bytes.subarray(1000)]);
  assert.deepEqual(
    ["content-type", "content-disposition", "x-content-type-options", "last-modified"].map((name) => headers.get(name)),
    ["application/octet-stream", "attachment", "nosniff", null],
  );

  const modeOf = (path) => (statSync(path).mode & 0o777).toString(8);
  const { dir } = await stack.repoOf(task, ann);
  const paths = [dir, join(stack.repoRoot, ".scratch"), store, objectPath(stack.repoRoot, file.oid)];
  assert.deepEqual(paths.map(modeOf), ["700", "700", "711", "644"]);

  rmSync(objectPath(stack.repoRoot, file.oid));
  await assertRefused(anns.call("GET", `objects/${file.oid}`), 404, /has lost this large file/);
  assert.ok((await anns.batch("upload", [file])).body.objects[0].actions.upload);
  await anns.upload(file);
  assert.deepEqual((await anns.download(file)).bytes, file.bytes);
});

test("a ticket is for one repository and operation, works nowhere else, and dies with its key", async () => {
  const { ann, bob, course, task } = await stack.classroom();
  const other = await course.task();
  const file = largeFile();
  // The fallback CLI issues this one.
  const up = await stack.without("service", () => sshTicket(ann, task.path, "upload"));
  const down = await sshTicket(ann, task.path, "download");
  const [uploads, downloads] = [up, down].map((ticket) => lfsApi(stack, task.path, ticket));
  assert.equal(await statusOf(uploads.upload(file)), 200);
  assert.deepEqual((await downloads.download(file)).bytes, file.bytes);
  const { download } = (await downloads.batch("download", [file])).body.objects[0].actions;
  assert.equal(ticketIn(download), down);
  assert.ok(download.expires_in > 3000 && download.expires_in <= 3600);

  await assertRefused(downloads.upload(largeFile()), 403, /another repository or operation/);
  await assertRefused(uploads.batch("download", [file]), 403, /another repository or operation/);
  await assertRefused(lfsApi(stack, other.path, up).upload(file), 403, /another repository or operation/);
  assert.equal(await statusOf(rawRequest(stack, advertisement(task.path), { headers: bearer(down) })), 401);
  assert.equal(await statusOf(stack.api("GET", `/users/${ann.login}`, undefined, up)), 401);
  assert.equal((await stack.api("GET", `/users/${ann.login}/tokens`)).body.items.length, 1);
  const rows = JSON.stringify(await stack.sql("SELECT * FROM lfs_tickets"));
  assert.ok(rows.includes(hashToken(up)) && !(rows + stack.serviceLogs()).includes(up));
  refused(await overSsh(bob, `${task.path}/${ann.login}`, "download"), /has no access to it/);

  await stack.sql("UPDATE lfs_tickets SET ends_at = ? WHERE hash = ?", [minutesFromNow(-1), hashToken(down)]);
  await assertRefused(downloads.batch("download", [file]), 401, /has ended/);
  await stack.sql("DELETE FROM ssh_keys WHERE user_id = ?", [ann.id]);
  await assertRefused(uploads.upload(file), 401, /was revoked/);
  await stack.insert("ssh_keys", { userId: bob.id, publicKey: ann.publicKey });
  await assertRefused(uploads.upload(file), 401, /was revoked/);
});

test("an old name leads to the same files, and a ticket does not follow its path to another repository", async () => {
  const ann = await stack.user("ann");
  const [repo, other] = [await stack.repo({ writers: [ann] }), await stack.repo({ writers: [ann] })];
  const [old, file] = [`${repo.path}-old`, largeFile()];
  assert.ok((await stack.api("POST", "/aliases", { from: old, to: repo.path })).status < 300);
  const byAlias = lfsApi(stack, old, await sshTicket(ann, old, "upload"));
  assert.equal(await statusOf(byAlias.upload(file)), 200);
  assert.deepEqual((await lfsApi(stack, repo.path, ann.token).download(file)).bytes, file.bytes);

  await stack.update("repos", other.id, { path: old });
  await assertRefused(byAlias.upload(file), 403, /another repository or operation/);
});

test("a password is checked once for a batch of many files, and a new one ends its tickets", async () => {
  const { ann, task } = await stack.classroom();
  const files = Array.from({ length: 12 }, () => largeFile(100));
  const body = JSON.stringify({ operation: "upload", objects: files.map(({ oid, size }) => ({ oid, size })) });
  const batch = (password, more) =>
    rawRequest(stack, lfsApi(stack, task.path).url("objects/batch"), {
      method: "POST",
      headers: { ...basic(ann.login, password), ...more },
      body,
    });
  const links = JSON.parse((await batch("right")).text).objects.map(({ actions }) => actions.upload);
  const send = (index) => {
    const { pathname, search } = new URL(links[index].href);
    return rawRequest(stack, pathname + search, {
      method: "PUT",
      headers: links[index].header,
      body: files[index].bytes,
    });
  };
  for (const { status } of await Promise.all(files.map((_, index) => send(index)))) assert.equal(status, 200);
  assert.equal(backend.requests.length, 1);

  await assertRefused(batch("wrong"), 401, /login or password is wrong/);
  await assertRefused(batch("right", { origin: "https://other.example" }), 403, /A web page cannot/);
  await stack.update("users", ann.id, { passwordHash: "another" });
  await assertRefused(send(0), 401, /was revoked/);
});

test("who may upload and download is decided as for git, and logged", async () => {
  const { ann, bob, course, task } = await stack.classroom();
  const repo = await stack.repo({ writers: [ann], readers: [bob], public: true });
  const as = (token, path = repo.path) => lfsApi(stack, path, token);
  const file = largeFile();
  await as(ann.token).upload(file);

  assert.deepEqual((await as(null).download(file)).bytes, file.bytes);
  await assertRefused(as(null).upload(file), 401, /You need to sign in/);
  assert.match((await as(null, task.path).batch("download", [file])).headers["lfs-authenticate"], /^Basic /);
  await assertRefused(as(bob.token).upload(file), 403, /You may read .* but not push/);
  await stack.update("repos", repo.id, { personalBranches: true });
  assert.equal(await statusOf(as(bob.token).upload(largeFile())), 200);

  await assertRefused(as(await ann.addToken({ access: "read" })).upload(file), 403, /can only read/);
  await assertRefused(as(await ann.addToken({ taskId: task.id })).upload(file), 403, /limited to one task/);
  const sealed = await ann.addToken({ seal: `${course.id}:` });
  await assertRefused(as(sealed).upload(file), 404, /works only in/);
  assert.equal(await statusOf(as(sealed, task.path).upload(file)), 200);

  const brief = await ann.addToken();
  const ticket = ticketIn((await as(brief).batch("download", [file])).body.objects[0].actions.download);
  assert.equal(await statusOf(as(ticket).download(file)), 200);
  await stack.sql("UPDATE tokens SET expires_at = ? WHERE hash = ?", [minutesFromNow(-1), hashToken(brief)]);
  await assertRefused(as(ticket).batch("download", [file]), 401, /token has expired/);

  writeFileSync(join(stack.scratch, `veto-${repo.id}`), "");
  await assertRefused(as(ann.token).call("GET", `objects/${file.oid}`), 403, /No read today/);
  refused(await overSsh(ann, repo.path, "upload"), /No write today/);

  const logged = await until("the audit rows", async () => {
    const query = "SELECT CONCAT(kind, ' ', action) AS row1 FROM audit_log WHERE repo_id = ? AND actor = ?";
    const rows = (await stack.sql(query, [repo.id, ann.login])).map(({ row1 }) => String(row1));
    const last = ["refusal lfs-authenticate", "refusal lfs-download"];
    return last.every((row) => rows.includes(row)) && rows;
  });
  assert.deepEqual(logged.filter((row) => !row.startsWith("refusal")).sort(), [
    "change lfs-upload",
    "read lfs-download",
  ]);
});

test("a download does not move a student's branch to newer starter code, as a fetch would", async () => {
  const { ann, teacher, task } = await stack.classroom();
  const source = await teacher.via("https").init(task.path);
  const publish = async () => {
    await source.commit();
    succeeded(await source.push());
    await stack.publish(task);
  };
  const main = async () => {
    await lfsApi(stack, task.path, ann.token).batch("download", []);
    return readFileSync(join((await stack.repoOf(task, ann)).dir, "refs/heads/main"), "utf8");
  };
  await publish();
  const before = await main();
  await publish();
  assert.equal(await main(), before);
});

test("the limits of size hold, also against a wrong size and uploads side by side", async () => {
  const limits = { maxFileBytes: 400_000, maxPushBytes: 700_000, maxRepoBytes: 1_000_000 };
  const { ann, teacher, task } = await stack.classroom(limits);
  const [api, staff] = [ann, teacher].map(({ token }) => lfsApi(stack, task.path, token));
  const tooLarge = largeFile(410_000);
  await assertRefused(api.batch("upload", [tooLarge]), 413, /is 410 kB, over the limit of 400 kB.\nLeave it out/);
  await assertRefused(api.upload(tooLarge), 413, /over the limit of 400 kB/);
  await assertRefused(api.upload({ ...tooLarge, size: 1000 }), 400, /its size or its hash differs/);
  assert.equal(isStored(tooLarge), false);

  const files = [1, 2, 3, 4].map(() => largeFile(400_000));
  await assertRefused(api.batch("upload", files.slice(2)), 413, /files of this push are 800 kB.*\nPush fewer commits/);
  assert.equal(await statusOf(api.batch("upload", [files[0], files[0]])), 200);
  const uploads = files.map((file) => stall(api, file));
  await until("all four to be under way", () => drafts() === 4);
  const statuses = await Promise.all(uploads.map(({ finish }) => statusOf(finish())));
  assert.deepEqual(statuses.toSorted(), [200, 200, 413, 413]);
  await assertRefused(api.batch("upload", [largeFile(300_000)]), 413, /repository is 1.1 MB.*\nAsk your instructor/);
  assert.equal(await statusOf(api.upload(files[statuses.indexOf(200)])), 200);

  // The starter code's file is over every limit of the task. It is not asked for, and takes none of the room.
  const starter = largeFile(2_000_000);
  assert.equal(await statusOf(staff.upload(starter)), 200);
  await teacher.via("https").push(task.path, { "data.bin": starter.pointer });
  await stack.publish(task);
  assert.equal((await api.batch("upload", [starter])).body.objects[0].actions, undefined);
  assert.equal(await statusOf(api.upload(starter)), 200);
  assert.equal(await statusOf(api.upload(largeFile(100_000))), 200);

  const huge = { oid: "a".repeat(64), size: SERVER_LIMIT + 100_000 };
  await assertRefused(staff.batch("upload", [huge]), 413, /over the limit of 3 MB/);
  const headers = { ...staff.headers, "content-length": huge.size };
  const declared = rawRequest(stack, staff.url(`objects/${huge.oid}?size=1`), { method: "PUT", headers });
  await assertRefused(declared, 413, /larger than the server allows/);
});

test("an upload that began in time delivers nothing once its task has closed, or its token is gone", async () => {
  const { ann, bob, task } = await stack.classroom();
  const [late, revoked, cut] = [largeFile(), largeFile(), largeFile()];
  const [anns, bobs] = [ann, bob].map(({ token }) => lfsApi(stack, task.path, token));
  const uploads = [stall(anns, late), stall(bobs, revoked), stall(anns, cut)];
  await until("all three to be under way", () => drafts() === 3);

  await stack.sql("DELETE FROM tokens WHERE user_id = ?", [bob.id]);
  await assertRefused(uploads[1].finish(), 401, /token was removed during this upload/);
  await task.set({ closesAt: new Date() });
  await assertRefused(uploads[0].finish(), 403, /closed on/);
  uploads[2].breakOff();
  await until("the drafts to go", () => drafts() === 0);
  assert.deepEqual([late, revoked, cut].filter(isStored), []);
});

test("one caller's stalled uploads hold up nobody else, and only so many of them are taken", async () => {
  const { ann, bob, task } = await stack.classroom();
  const [anns, bobs] = [ann, bob].map(({ token }) => lfsApi(stack, task.path, token));
  const uploads = Array.from({ length: 16 + 100 + 1 }, () => stall(anns, largeFile(10)));
  await assertRefused(Promise.race(uploads.map(({ response }) => response)), 429, /other uploads of yours/);
  await until("16 to be under way", () => drafts() === 16);
  assert.equal(await statusOf(bobs.upload(largeFile())), 200);

  for (const upload of uploads) upload.breakOff();
  assert.equal(await statusOf(anns.upload(largeFile())), 200);
});

test("bad input is refused with its cause, and is no fault of the server", async () => {
  const { ann, task } = await stack.classroom();
  const api = lfsApi(stack, task.path, ann.token);
  const batch = (fields) => api.call("POST", "objects/batch", { operation: "upload", objects: [], ...fields });
  const { oid } = largeFile();
  await assertRefused(batch({ objects: [{ oid: "../x", size: 1 }] }), 400, /objects.0.oid: must be a SHA-256/);
  await assertRefused(batch({ objects: [{ oid, size: -1 }] }), 400, /objects.0.size/);
  assert.equal(await statusOf(batch({ objects: Array(1000).fill({ oid, size: 1 }), transfers: null })), 200);
  await assertRefused(batch({ objects: Array(1001).fill({ oid, size: 1 }) }), 400, /at most 1000/);
  await assertRefused(batch({ transfers: ["tus"] }), 400, /must include basic/);
  await assertRefused(batch({ hash_algo: "sha512" }), 400, /hash_algo/);
  await assertRefused(api.call("POST", "objects/batch", Buffer.from("{")), 400, /not valid JSON/);
  await assertRefused(api.call("PUT", `objects/${oid}?size=1e3`, Buffer.from("x")), 400, /does not say its size/);
  await assertRefused(api.call("DELETE", `objects/${oid}`), 404, /not a request that git-lfs makes/);
  await assertRefused(lfsApi(stack, "a%20b", ann.token).batch("upload", []), 404, /not the name of a repository/);
  assert.deepEqual(stack.serviceLogs().match(/.*request failed.*/g), null);
});
