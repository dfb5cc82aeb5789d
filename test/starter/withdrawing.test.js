// A version that was published by mistake is taken back.
import assert from "node:assert/strict";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertHas, calls, pluck } from "../api/calls.js";
import { zipOf } from "../content/zips.js";
import { refused, run, succeeded, until } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";
import { signedIn } from "../web/visitor.js";

/** A push to the branch `held` waits for a file, after git has checked its objects. */
function settings(scratch) {
  const wait = `: > ${scratch}/holding; until [ -e ${scratch}/release ]; do sleep 0.1; done`;
  writeFileSync(join(scratch, "hold"), `#!/bin/sh\nif grep -q heads/held; then ${wait}; fi\n`, { mode: 0o755 });
  return { dumbHttp: true, triggerTimeoutSeconds: 60, triggers: { "before-refs": [join(scratch, "hold")] } };
}
const [stack, target] = await Promise.all([useStack(settings, { shareLogins: true }), useStack()]);
const { ok, problem } = calls(stack);
const GOOD = { "main.c": "TODO" };
const MISTAKE = { ...GOOD, "key.c": "the answer", "empty.h": "" };

const publish = async (task, files) =>
  (await ok("POST", `/content/upload?path=${task.path}/_source&publish=true`, zipOf(files))).published;
const withdraw = (task, version) => ok("POST", `${task.api}/withdraw`, { version });
const inRepo = (dir, ...args) => run("git", ["-C", dir, ...args]);
const everything = async (dir) => succeeded(await inRepo(dir, "cat-file", "--batch-all-objects", "--batch")).stdout;

function dumb(person) {
  const git = person.via("https");
  git.env.GIT_SMART_HTTP = "0";
  return git;
}

onBothTransports("who has not fetched it cannot reach it, and who has is named and goes on working", async (via) => {
  const { ann, bob, teacher, task } = await stack.classroom();
  const first = await publish(task, GOOD);
  const bobs = await bob.via(via).clone(task.path);
  const { commit } = await publish(task, MISTAKE);
  const anns = await ann.via(via).clone(task.path);
  // Staff's reading puts the version in Bob's repository, as a ref and as a linked pack, but gives him nothing.
  // He is named all the same, since the connection of his clone could still have been open.
  await dumb(teacher).clone(`${task.path}/${bob.login}`);
  await stack.sql("DELETE FROM audit_log");

  const reply = await withdraw(task, 2);
  assertHas(reply, {
    withdrawn: [2],
    current: 1,
    fetchedBy: [ann.login, bob.login],
    keptIn: [`${task.path}/${ann.login}`],
  });
  assert.deepEqual(await withdraw(task, 2), reply);
  assert.equal((await stack.sql("SELECT 1 FROM audit_log WHERE action = 'withdraw'")).length, 1);
  await problem(409, /was withdrawn/, "POST", `${task.api}/rollback`, { version: 2 });
  await problem(404, /no version 9/, "POST", `${task.api}/withdraw`, { version: 9 });
  assert.deepEqual(pluck((await ok("GET", `${task.api}/versions`)).items, "withdrawnAt").map(Boolean), [false, true]);

  assert.equal(await bob.via(via).head(task.path), first.commit);
  refused(await bobs.git("fetch", "origin", commit), /not our ref/);
  await problem(404, /no branch/, "GET", `/content/archive?path=${task.path}&ref=${commit}`, undefined, bob.token);
  const third = await publish(task, { ...GOOD, README: "more" });
  assert.equal(third.version, 3);
  assert.equal(await (await dumb(bob).clone(task.path)).must("rev-list", "--all"), `${third.commit}\n${first.commit}`);
  assert.doesNotMatch(await everything((await stack.repoOf(task, bob)).dir), /the answer/);

  await anns.commit({ "main.c": "mine" });
  const [, command] = /Merge it with: git (.*starter)/.exec(succeeded(await anns.push()).stderr);
  await anns.must(...command.split(" "));
  assert.equal(await anns.must("show", "HEAD:README"), "more");
  succeeded(await anns.push());
  succeeded(await inRepo((await stack.repoOf(task, ann)).dir, "fsck", "--full"));
});

test("later versions lose it as an ancestor, and readers of pages and the API are named", async () => {
  const { ann, bob, task } = await stack.classroom();
  await publish(task, MISTAKE);
  await publish(task, GOOD);
  await ok("GET", `/content/tree?path=${task.path}`, undefined, ann.token);
  await (await signedIn(stack, bob)).open(`/${task.path}/${bob.login}`);
  const reply = await withdraw(task, 1);
  assertHas(reply, { withdrawn: [1, 2], current: 3, fetchedBy: [ann.login, bob.login], keptIn: [] });
  assert.match(reply.warnings[0], /version 3, which still has these files of version 1: main\.c\./);
  for (const student of [ann, bob]) {
    assert.equal(await (await student.via("https").clone(task.path)).must("rev-list", "--all"), reply.published.commit);
    assert.doesNotMatch(await everything((await stack.repoOf(task, student)).dir), /the answer/);
  }
});

test("a shared repository gives it up though one student has fetched it", async () => {
  const { ann, bob, task } = await stack.classroom({ mode: "shared" });
  await publish(task, MISTAKE);
  await ann.via("ssh").clone(task.path);
  assertHas(await withdraw(task, 1), { current: null, fetchedBy: [ann.login], keptIn: [] });
  assert.equal(await (await bob.via("ssh").clone(task.path)).must("rev-list", "--all"), "");
  assert.equal((await publish(task, GOOD)).commit, await bob.via("ssh").head(task.path));
});

test("where its readers are not known, whoever was offered it is named", async () => {
  const { ann, task } = await stack.classroom();
  const { commit } = await publish(task, MISTAKE);
  await ann.via("https").clone(task.path);
  await stack.sql("DELETE FROM starter_reads; UPDATE starter_versions SET reads_known = 0 WHERE task_id = ?", [
    task.id,
  ]);
  assertHas(await withdraw(task, 1), { fetchedBy: [ann.login], keptIn: [`${task.path}/${ann.login}`] });
  assert.equal(await (await ann.via("https").clone(task.path)).must("rev-parse", "HEAD"), commit);
});

test("a push that is under way keeps the objects that it leans on", async () => {
  const { bob, task } = await stack.classroom();
  await publish(task, GOOD);
  const work = await bob.via("ssh").clone(task.path);
  await publish(task, MISTAKE);
  await work.commit({ "mine.h": "" });
  const pushing = work.push("HEAD:refs/heads/held");
  await until("the push to wait", () => existsSync(join(stack.scratch, "holding")));
  const withdrawing = withdraw(task, 2);
  await until("the version to leave the store", () =>
    existsSync(`${stack.repoRoot}/.starters/${task.id}.git/withdrawn`),
  );
  writeFileSync(join(stack.scratch, "release"), "");
  succeeded(await pushing);
  await withdrawing;
  succeeded(await inRepo((await stack.repoOf(task, bob)).dir, "fsck", "--full"));
});

test("every repository stays whole through gc, backup and restore", async () => {
  const { ann, bob, task } = await stack.classroom();
  await publish(task, GOOD);
  const bobs = await bob.via("https").clone(task.path);
  await publish(task, MISTAKE);
  // Git does not store Bob's empty file, because the mistake has one too.
  await bobs.commit({ "mine.h": "" });
  succeeded(await bobs.push());
  await ok("POST", `/content/upload?path=${task.path}&merge=true`, zipOf({ "mine.c": "work" }), ann.token);
  const repos = [await stack.repoOf(task, ann), await stack.repoOf(task, bob)];
  for (const { dir } of repos) succeeded(await inRepo(dir, "gc", "--prune=now"));

  assertHas(await withdraw(task, 2), { fetchedBy: [ann.login, bob.login] });
  assert.doesNotMatch(await everything(repos[1].dir), /the answer/);
  for (const { dir } of repos) succeeded(await inRepo(dir, "gc", "--prune=now", "--aggressive"));
  const backup = join(stack.scratch, "backup");
  succeeded(await stack.cli(["backup", backup]));
  succeeded(await target.cli(["restore", backup]));
  for (const { repoRoot } of [stack, target]) {
    const folders = readdirSync(repoRoot).filter((name) => name.endsWith(".git"));
    for (const name of [...folders, `.starters/${task.id}.git`]) succeeded(await inRepo(join(repoRoot, name), "fsck"));
    assert.doesNotMatch(await everything(join(repoRoot, `.starters/${task.id}.git`)), /the answer/);
  }
});
