import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { test } from "node:test";
import { assertHas, calls, pluck } from "../api/calls.js";
import { run, succeeded, until } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { useStack } from "../support/stack.js";
import { zipOf } from "./zips.js";

const stack = await useStack((scratch) => {
  const hold = `case $ref in */held?) : > ${scratch}/holding-$$; until [ -e ${scratch}/release ]; do sleep 0.1; done; esac`;
  const script = `#!/bin/sh\nread before after ref\n${hold}\n[ "$ref" != refs/heads/vetoed ] || { git show "$after:why"; exit 1; }\n`;
  writeFileSync(join(scratch, "check"), script, { mode: 0o755 });
  return { triggers: { "before-refs": [join(scratch, "check")] }, triggerTimeoutSeconds: 60 };
});
const { ok, problem } = calls(stack);
const { ann, bob, teacher, course } = await stack.classroom();

const to = (path, query = "") => `/content/upload?path=${path}&${query}`;
const upload = (task, files, query, who = ann) => ok("POST", to(task.path, query), zipOf(files), who.token);
const refuse = (status, why, task, files, query) =>
  problem(status, why, "POST", to(task.path, query), zipOf(files), ann.token);
const filesIn = async (task, ref = "") =>
  pluck((await ok("GET", `/content/tree?path=${task.path}&ref=${ref}`, undefined, ann.token)).items, "file");
const scratch = () => readdirSync(join(stack.repoRoot, ".scratch"));

/** An upload that has sent its first byte only. */
function begin(path, zip, token = ann.token) {
  const headers = { authorization: `Bearer ${token}`, "content-length": zip.length };
  const sending = request(`${stack.http}/api/v1${to(path)}`, { method: "POST", headers, agent: false });
  sending.on("error", () => {}).write(zip.subarray(0, 1));
  const answer = once(sending, "response").then(([response]) => json(response), String);
  return { answer, finish: () => sending.end(zip.subarray(1)) && answer, abort: () => sending.destroy() };
}

test("a zip becomes one commit, in the record and the webhook, with a receipt", async (t) => {
  const task = await course.task({ dueAt: new Date(0) });
  const receiver = await startReceiver(t);
  await ok("PUT", "/webhooks/grader", { url: receiver.url });
  const first = await upload(task, { "a.c": "a", 'lib/"b".c': "b" }, "message=First+try");
  assertHas(first, { branch: "main", changed: true, files: 2 });
  assert.match(first.receipt.join("\n"), /Received .*: late/);
  assertHas((await receiver.got(1))[0].json, { after: first.commit, user: ann.login, late: true });
  await ok("DELETE", "/webhooks/grader");
  assertHas(await stack.submission(task, ann.login), { commit: first.commit, late: true });
  assertHas((await ok("GET", `/pushes?path=${task.path}/${ann.login}`)).items[0], { transport: "api" });

  const clone = await ann.via("ssh").clone(task.path, ["-c", "transfer.fsckObjects=true"]);
  assert.equal(await clone.must("log", "--format=%H %ae %s"), `${first.commit} ${ann.email} First try`);
  assert.equal(readFileSync(join(clone.dir, 'lib/"b".c'), "utf8"), "b");
});

test("it replaces the tree, or merges; the same files again make no commit; a branch starts from the default", async () => {
  const task = await course.task();
  await upload(task, { a: "", b: "" });
  const { commit } = await upload(task, { b: "" });
  assertHas(await upload(task, { b: "" }), { commit, changed: false });
  await upload(task, { "c/d": "" }, "merge=true&branch=side");
  assert.deepEqual([await filesIn(task), await filesIn(task, "side")], [["b"], ["b", "c"]]);
  for (const name of ["a..b", "refs/tags/v1", "-x"])
    await refuse(400, /not a name for a branch/, task, { a: "" }, `branch=${name}`);
});

test("one wrapping folder is taken off, unless the branch has it; Windows keeps an executable bit", async () => {
  const task = await course.task();
  const script = { name: "hw1/src/run", content: "1", mode: 0o100755 };
  assertHas(await upload(task, [script]), { unwrapped: "hw1" });
  assertHas(await upload(task, { "src\\run": "2" }), { unwrapped: null });
  assertHas(await ok("GET", `/content/entry?path=${task.path}&file=src/run`, undefined, ann.token), { mode: "100755" });
  assertHas(await upload(task, [script], "unwrap=false"), { unwrapped: null });
});

test("desktop.ini does not keep a zip wrapped, nor the zips after one that it has", async () => {
  const task = await course.task();
  assertHas(await upload(task, { "hw1/a.c": "", "desktop.ini": "" }), { unwrapped: "hw1", files: 1 });
  const earlier = await course.task();
  await ann.via("https").push(earlier.path, { "hw1/a.c": "", "desktop.ini": "" });
  assertHas(await upload(earlier, { "hw1/a.c": "more" }), { unwrapped: "hw1" });
});

test("a guessed code page is named, and the right one can be given", async () => {
  const task = await course.task();
  const zip = [{ name: Buffer.from("l\x9bs.c", "latin1") }];
  const guessed = await upload(task, zip);
  assert.equal(guessed.guessedEncoding, "cp437");
  assert.match(guessed.warnings[0], /"l¢s\.c".*set encoding/);
  assertHas(await upload(task, zip, "encoding=cp850"), { guessedEncoding: null, warnings: [] });
  assert.deepEqual(await filesIn(task), ["løs.c"]);
});

test("neither wrapping nor unwrapping exposes a staff-only file", async () => {
  const task = await course.task({ staffOnlyPaths: "tests/hidden/\n/answer.c" });
  const send = (files, query = "") => upload(task, files, `publish=true&${query}`, teacher);
  const turnDown = (files, query) =>
    problem(409, /is staff-only/, "POST", to(task.path, query), zipOf(files), teacher.token);
  const hw = { "hw/main.c": "", "hw/tests/hidden/t.py": "" };
  assertHas((await send(hw)).published, { paths: ["main.c"], withheld: ["tests/hidden/t.py"] });
  assertHas((await send(hw, "merge=true")).published, {
    paths: ["hw/main.c", "main.c"],
    withheld: ["hw/tests/hidden/t.py", "tests/hidden/t.py"],
  });
  await turnDown({ "hw/answer.c": "" }, "merge=true");

  await send({ "main.c": "" });
  const tests = { "tests/hidden/t.py": "", "tests/open.py": "" };
  await turnDown(tests, "unwrap=true");
  const { unwrapped, published } = await send(tests);
  assert.deepEqual([unwrapped, published.paths, published.withheld], [null, ["tests/open.py"], ["tests/hidden/t.py"]]);
});

test("a zip that waits for its turn is never timed before the push that it builds on", async () => {
  const [task, other] = [await course.task(), await course.task()];
  await upload(task, { "main.c": "stub" });
  const holding = () => readdirSync(stack.scratch).filter((name) => name.startsWith("holding-")).length;
  // One caller gets only half of the four places.
  const queue = [bob, bob, teacher, teacher].map((who, n) => upload(other, { a: "" }, `branch=held${n}`, who));
  await until("the queue to fill", () => holding() === 4);
  const zip = zipOf({ note: "" });
  const early = ok("POST", to(task.path, "merge=true"), zip, ann.token);
  const isSpooled = (name) =>
    statSync(join(stack.repoRoot, ".scratch", name, "zip"), { throwIfNoEntry: false })?.size === zip.length;
  await until("the zip to arrive", () => scratch().some(isSpooled));
  const work = await ann.via("https").clone(task.path);
  await task.set({ dueAt: new Date() });
  await work.commit({ "main.c": "the real work" });
  succeeded(await work.push());
  writeFileSync(join(stack.scratch, "release"), "");

  const [{ commit, warnings, receipt }] = await Promise.all([early, ...queue]);
  assert.match(warnings[0], /has its time/);
  assert.match(receipt.join("\n"), /late/);
  const record = await stack.sql("SELECT after_commit, pushed_at FROM pushes WHERE task_id = ? ORDER BY id", [task.id]);
  assert.deepEqual([record[2].after_commit, record[2].pushed_at], [commit, record[1].pushed_at]);
});

test("the push rules hold, and a refused upload leaves nothing behind", async () => {
  const task = await course.task();
  await upload(task, { "tests/t": "1", a: "" });
  const refs = [{ effect: "deny", pattern: "release" }];
  await ok("PUT", `${task.api}/rules`, { refs, protectedPaths: ["tests/"], maxFileBytes: 5000, maxPushBytes: 6000 });
  const { dir } = await stack.repoOf(task, ann);
  const stored = async () => [readdirSync(dir, { recursive: true }).sort(), await stack.sql("SELECT id FROM pushes")];
  const before = await stored();

  const sound = { "tests/t": "1", why: "Not on Fridays." };
  await refuse(403, /protected path/, task, { a: "new" });
  await refuse(403, /the rule "deny/, task, sound, "branch=release");
  await refuse(403, /read-only/, task, sound, "branch=starter");
  await refuse(403, /Not on Fridays/, task, sound, "branch=vetoed");
  await refuse(409, /both main\/sub and main/, task, sound, "branch=main/sub");
  await refuse(413, /the file big is 5.1 kB/, task, { ...sound, big: Buffer.alloc(5100) });
  await refuse(413, /this push is/, task, { ...sound, x: randomBytes(4000), y: randomBytes(4000) });
  await refuse(400, /gitmodulesName/, task, { ...sound, ".gitmodules": '[submodule "../x"]\npath = x\nurl = x\n' });
  await refuse(400, /"b" does not match its checksum/, task, [{ name: "a" }, { name: "b", content: "b", sum: 1 }]);
  await refuse(400, /leaves the tree/, task, { ...sound, "../x": "" });
  await refuse(
    413,
    /more than 1000 files/,
    task,
    Array.from({ length: 1001 }, (_, n) => ({ name: `${n}`, method: 0 })),
  );
  await refuse(413, /more than 100 MB/, task, [{ name: "a", size: 100_000_001 }]);
  assert.deepEqual(await stored(), before);
  assert.deepEqual([scratch(), await stack.sql("SELECT id FROM push_intents")], [[], []]);
});

test("an upload is judged when its last byte has arrived, and refused before its first is read", async () => {
  const task = await course.task();
  const token = await ann.addToken({ name: "brief" });
  const zip = zipOf({ a: "" });
  await ok("GET", `/content/refs?path=${task.path}`, undefined, ann.token);
  const [slow, revoked, broken] = [begin(task.path, zip), begin(task.path, zip, token), begin(task.path, zip)];
  await until("all three to be admitted", () => scratch().length === 3);
  const admitted = Date.now();
  await until("the deadline", () => Date.now() > admitted + 1100);
  await task.set({ closesAt: new Date(admitted + 1000) });
  await stack.sql("DELETE FROM tokens WHERE name = 'brief'");
  broken.abort();
  assert.match((await slow.finish()).detail, /closed on/);
  assert.match((await revoked.finish()).detail, /token was removed/);
  const late = begin(task.path, zip);
  assert.match((await late.answer).detail, /closed on/);
  late.abort();
  await until("the spooled bodies to go", () => scratch().length === 0);
});

test("of uploads at once, each is in the history and the record, or refused", async () => {
  const task = await course.task();
  const send = (n) => stack.api("POST", to(task.path), zipOf({ n: `${n}` }), ann.token);
  const answers = await Promise.all([1, 2, 3, 4, 5].map(send));
  const saved = answers
    .filter(({ status }) => status !== 409)
    .map(({ body }) => body.commit)
    .sort();
  const [log, record] = await Promise.all(
    ["/content/log", "/pushes"].map((list) => ok("GET", `${list}?path=${task.path}/${ann.login}`)),
  );
  assert.deepEqual([pluck(log.items, "id").sort(), pluck(record.items, "after").sort()], [saved, saved]);
  const { dir } = await stack.repoOf(task, ann);
  assert.equal(succeeded(await run("git", ["--git-dir", dir, "fsck", "--unreachable"])).stdout, "");
});

test("staff update a task's source and publish it in one call", async () => {
  const task = await course.task({ staffOnlyPaths: "solution.c" });
  await problem(
    409,
    /No file of the zip/,
    "POST",
    to(task.path, "publish=true"),
    zipOf({ "solution.c": "" }),
    teacher.token,
  );
  const { published } = await upload(task, { "main.c": "", "solution.c": "" }, "publish=true", teacher);
  assertHas(published, { version: 1, withheld: ["solution.c"] });
  assert.deepEqual(await filesIn(task), ["main.c"]);
  await refuse(400, /not the source of a task/, task, { a: "" }, "publish=true");
  await upload(task, { "main.c": "done" });
  assert.equal((await ok("GET", `/content/diff?path=${task.path}`, undefined, ann.token)).from, published.commit);
});

test("a clone that is zipped with the zip program uploads as it is", async () => {
  const task = await course.task();
  const work = await ann.via("https").init(task.path);
  await work.commit({ "é.c": "int main;", "sub/b": "" });
  const name = work.dir.split("/").at(-1);
  const { stdout } = succeeded(await run("zip", ["-qr", "-", name], { cwd: stack.scratch, encoding: null }));
  assertHas(await ok("POST", to(task.path), stdout, ann.token), { unwrapped: name, leftOut: [`${name}/.git`] });
  assert.deepEqual(await filesIn(task), ["sub", "é.c"]);
});

test("the manual's examples run as they stand", async () => {
  await ok("PUT", "/users/ann");
  for (const part of ["", "/members/ann", "/tasks/task1"]) await ok("PUT", `/courses/graphics${part}`);
  writeFileSync(join(stack.scratch, "starter.zip"), zipOf({ "README.md": "", "src/main.c": "int main;" }));
  const [, script] = /```sh\n(.*?)```/s.exec(
    readFileSync(new URL("../../docs/backends/content.md", import.meta.url), "utf8"),
  );
  const env = { PATH: process.env.PATH, URL: stack.http, TOKEN: stack.adminToken };
  assert.match(succeeded(await run("sh", ["-ec", script], { env, cwd: stack.scratch })).stdout, /int main;$/);
});
