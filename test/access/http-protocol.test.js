import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readFileSync, rmSync } from "node:fs";
import { request } from "node:http";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { socketPaths } from "@coursegit/core/settings";
import { refused, run, succeeded } from "../support/processes.js";
import { advertisement, bearer, pktLine, rawRequest } from "../support/raw-http.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({ gitWorkers: 2 });
const ann = await stack.user("ann");
const headers = bearer(ann.token);

onBothTransports("protocols v0 and v2, and shallow and partial clones work", async (via) => {
  const { path } = await stack.repo({ writers: [ann] });
  const git = ann.via(via);
  const work = await git.init(path);
  await work.commit({ "a.txt": "old" });
  const commit = await work.commit({ "a.txt": "new" });
  succeeded(await work.push());
  for (const version of [0, 2]) {
    const protocol = ["-c", `protocol.version=${version}`];
    const listed = succeeded(
      await git.git([...protocol, "ls-remote", git.url(path)], { env: { GIT_TRACE_PACKET: "1" } }),
    );
    assert.match(listed.stdout, new RegExp(commit));
    assert.equal(/< version 2/.test(listed.stderr), version === 2);
    const partial = await git.clone(path, [...protocol, "--filter=blob:none"]);
    assert.match(await partial.must("rev-list", "--objects", "--missing=print", "HEAD"), /^\?/m);
    assert.equal(await partial.must("show", "HEAD~:a.txt"), "old");
  }
  const shallow = await git.clone(path, ["--depth=1"]);
  assert.equal(await shallow.must("rev-list", "--count", "HEAD"), "1");
  await shallow.commit();
  succeeded(await shallow.push());
});

test("a 3 MB push works chunked, and with a Content-Length", async () => {
  const work = await ann.via("https").init((await stack.repo({ writers: [ann] })).path);
  for (const options of [[], ["-c", "http.postBuffer=50000000"]]) {
    await work.commit({ data: randomBytes(3_000_000) });
    assert.match(succeeded(await work.git(...options, "push", "origin", "HEAD")).stderr, /remote: Saved/);
  }
});

test("a 500 MB push works, and none of it passes through the service", async () => {
  const { path, dir } = await stack.repo({ writers: [ann] });
  const work = await ann.via("https").init(path);
  // Stored without compression, these are 500 MB on the wire at little cost to the test.
  await work.must("config", "core.compression", "0");
  await work.must("config", "core.bigFileThreshold", "1m");
  const commit = await work.commit({
    data: Buffer.alloc(500_000_000, "x"),
    ...Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`f${index}`, `${index}`])),
  });
  const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${stack.parts.service.pid}/io`, "utf8"))[1]);
  const before = bytesRead();
  succeeded(await work.push());
  assert.ok(bytesRead() - before < 5_000_000);
  assert.equal(await ann.via("https").head(path), commit);
  assert.ok(Number.parseInt((await run("du", ["-sb", dir])).stdout, 10) > 500_000_000);
  for (const folder of [dir, work.dir]) rmSync(folder, { recursive: true });
});

test("a public repository is read without credentials, and asks for them on a push", async () => {
  const { path } = await stack.repo({ public: true, writers: [ann] });
  const commit = await ann.via("https").push(path);
  const work = await stack.client("https").clone(path);
  assert.equal(await work.must("rev-parse", "HEAD"), commit);
  await work.commit();
  refused(await work.push(), /could not read Username/);
  const helper = `credential.helper=!f() { echo username=${ann.login}; echo password=${ann.token}; }; f`;
  succeeded(await work.git("-c", helper, "push"));
  assert.equal(
    (await rawRequest(stack, `/${path}.git/git-receive-pack`, { method: "POST", body: "0000" })).status,
    401,
  );
});

test("a compressed request is understood", async () => {
  const { path } = await stack.repo({ writers: [ann] });
  const commit = await ann.via("https").push(path);
  const answer = await rawRequest(stack, `/${path}.git/git-upload-pack`, {
    method: "POST",
    headers: { ...headers, "git-protocol": "version=2", "content-encoding": "gzip" },
    body: gzipSync(`${pktLine("command=ls-refs\n")}0000`),
  });
  assert.match(answer.text, new RegExp(`${commit} refs/heads/main`));
});

test("dumb HTTP is off", async () => {
  const { path } = await stack.repo({ public: true });
  const git = ann.via("https");
  refused(await git.git(["ls-remote", git.url(path)], { env: { GIT_SMART_HTTP: "0" } }), /remote: .* dumb HTTP/);
  for (const file of ["HEAD", "objects/info/packs"])
    assert.equal((await rawRequest(stack, `/${path}.git/${file}`)).status, 403);
});

test("git runs only what was approved, however the request is bent", async () => {
  const bob = await stack.user("bob");
  const [mine, secret] = [await stack.repo({ readers: [ann] }), await stack.repo({ writers: [bob] })];
  const commit = await bob.via("https").push(secret.path);
  const bent = [
    `/${mine.path}.git/../../${secret.path}.git/info/refs?service=git-upload-pack`,
    `/${secret.path}.git/../../${mine.path}.git/info/refs?service=git-upload-pack`,
    `/${mine.path}.git/%2e%2e/${secret.id}.git/info/refs?service=git-upload-pack`,
    `/${secret.id}.git/info/refs?service=git-upload-pack`,
    `//${mine.path}.git/info/refs?service=git-upload-pack`,
    `/${mine.path}.git/info/refs?service=git-upload-pack&service=git-receive-pack`,
    `/${mine.path}.git/info/refs?service=git-receive%2dpack`,
    `/${mine.path}.git/git-receive-pack?service=git-upload-pack`,
    `/${mine.path}.git/git-receive-pack?/git-upload-pack`,
    `/${mine.path}.git/git-%72eceive-pack`,
    `/${mine.path}%0d%0ax-repo-id:${secret.id}/info/refs?service=git-upload-pack`,
    "/-/internal/auth",
  ];
  for (const uri of bent) {
    for (const method of ["GET", "POST"]) {
      const { status, text } = await rawRequest(stack, uri, { method, headers });
      assert.ok([400, 403, 404].includes(status) && !text.includes(commit), `${method} ${uri}: ${status}`);
    }
  }
  const claims = {
    "x-repo-id": secret.id,
    "x-original-uri": advertisement(secret.path),
    "x-user": bob.login,
    "git-protocol": "version=0:x",
  };
  const answer = await rawRequest(stack, advertisement(mine.path), { headers: { ...headers, ...claims } });
  assert.equal(answer.status, 200);
  assert.ok(!answer.text.includes(commit));
});

test("a client's headers never reach git, and REMOTE_USER is the login", async () => {
  const { path, dir } = await stack.repo({ writers: [ann] });
  const git = stack.client("https", { name: ann.email, secret: ann.token });
  const work = await git.clone(path);
  await work.commit();
  succeeded(await run("git", ["-C", dir, "config", "core.logAllRefUpdates", "true"]));
  const forged = ["X-Client-Address: 192.0.2.1", "X-Pass: x", `X-Request-Id: ${"0".repeat(32)}`, "CG-Arrived: 1"];
  const start = new Date();
  succeeded(await work.git(...forged.flatMap((header) => ["-c", `http.extraHeader=${header}`]), "push"));
  assert.match(readFileSync(`${dir}/logs/refs/heads/main`, "utf8"), new RegExp(` ${ann.login} <`));
  const [row] = await stack.sql("SELECT address, request_id, pushed_at FROM pushes ORDER BY id DESC LIMIT 1");
  assert.equal(row.address, "127.0.0.1");
  assert.notEqual(row.request_id, "0".repeat(32));
  assert.ok(row.pushed_at >= start);
});

test("nginx's sockets cannot speak as SSH or as a hook, nor the key look-up's as a shell", async () => {
  const [{ fingerprint }] = await stack.sql("SELECT fingerprint FROM ssh_keys WHERE user_id = ?", [ann.id]);
  const input = ["coursegit-1", "shell", fingerprint, "token", "", "", "end", ""].join("\0");
  const ask = async (socket) => (await run("nc", ["-N", "-U", socketPaths(stack.settings)[socket]], { input })).stdout;
  assert.match(await ask("control"), /cgt_/);
  for (const socket of ["auth", "web", "keys"]) assert.doesNotMatch(await ask(socket), /cgt_|end:/);
});

test("clients that stop reading hold no worker", async () => {
  const { path } = await stack.repo({ writers: [ann] });
  const commit = await ann.via("https").push(path, { data: randomBytes(12_000_000) });
  const stalled = [];
  for (let client = 0; client < 4; client++) {
    const outgoing = request(`${stack.http}/${path}.git/git-upload-pack`, { method: "POST", headers, agent: false });
    outgoing.end(`${pktLine(`want ${commit}\n`)}0000${pktLine("done\n")}`);
    await once(outgoing, "response");
    stalled.push(outgoing);
  }
  assert.equal(await ann.via("https").head(path), commit);
  for (const outgoing of stalled) outgoing.on("error", () => {}).destroy();
});

test("Git LFS gets its answer in JSON", async () => {
  const { status, text } = await rawRequest(stack, "/tools/x.git/info/lfs/objects/batch", {
    method: "POST",
    headers,
    body: "{}",
  });
  assert.equal(status, 400);
  assert.match(JSON.parse(text).message, /Send what git-lfs would send/);
});
