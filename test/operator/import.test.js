import assert from "node:assert/strict";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const { ann, bob, course, task } = await stack.classroom();
const old = join(stack.scratch, "old server");
const ran = join(stack.scratch, "ran");
const at = (name) => join(old, name);

const work = await ann.via("https").init("unused");
const commit = await work.commit({ "main.c": "int main;" });
await work.must("branch", "-m", "trünk");
await work.must("tag", "-a", "-m", "First", "v1");
await work.must("clone", "--bare", ".", at("Tools/deep/Grader.git"));
await work.must("clone", "--bare", "--shared", ".", at("fork.git"));
await work.must("init", "--bare", at("empty.git"));
await work.must("init", "--bare", "--object-format=sha256", at("modern.git"));
await work.must("init", at("checkout"));
const copies = [
  `${task.path}/${ann.login}`,
  `${task.path}/${bob.login}`,
  `${task.path}/stranger`,
  `${course.name}/other`,
];
for (const name of [...copies, "tools/deep/grader", "bad name", "broken"])
  cpSync(at("Tools/deep/Grader.git"), at(`${name}.git`), { recursive: true });
writeFileSync(at("broken.git/refs/heads/lost"), `${"1".repeat(40)}\n`);
symlinkSync(at("fork.git"), at("alias.git"));
mkdirSync(at("fork.git/hooks"), { recursive: true });
writeFileSync(at("fork.git/hooks/update"), `#!/bin/sh\ntouch ${ran}\n`, { mode: 0o755 });
appendFileSync(at("fork.git/config"), "[gitweb]\n\towner = someone\nthis is no config at all\n");
const bobsOwn = await bob.via("https").push(task.path);

const listing = async () => (await run("find", [old, "-printf", "%p %T@ %n\n"])).stdout;
const before = await listing();
const SKIPPED = [
  /^alias.git: skipped: it is a symbolic link/m,
  /^bad name.git: skipped: its path cannot be one here/m,
  /^broken.git: skipped: .*refs\/heads\/lost/m,
  /^checkout: skipped: it has a work tree/m,
  /^modern.git: skipped: it uses SHA-256/m,
  /other.git: skipped: .*would shadow/m,
  /stranger.git: skipped: its course has no such student/m,
  /bob\d+.git: skipped: a repository with other contents/m,
  /^tools\/deep\/grader.git: skipped: it has the same path as Tools\/deep\/Grader.git/m,
];

test("a dry run says what would happen, and changes nothing", async () => {
  const { stdout, status } = await stack.cli(["import", "--dry-run", old]);
  for (const line of [
    ...SKIPPED,
    /^fork.git: would import as fork \(plain\)/m,
    /^4 to import, 0 already there, 9 skipped/m,
  ])
    assert.match(stdout, line);
  assert.equal(status, 1);
  assert.equal((await stack.sql("SELECT 1 FROM repos")).length, 1);
  assert.equal(readdirSync(stack.repoRoot).filter((name) => name.endsWith(".git")).length, 1);
  refused(await stack.cli(["import", at("fork.git")]), /is itself a repository/);
  refused(await stack.cli(["import", stack.dir]), /overlaps/);
});

test("repositories are copied to plain paths and course slots, without hooks, config or alternates", async () => {
  const { stdout } = await stack.cli(["import", old]);
  for (const line of [...SKIPPED, /^4 imported/m]) assert.match(stdout, line);
  assert.equal(await listing(), before);
  assert.equal(await bob.via("https").head(task.path), bobsOwn);

  const clone = await ann.via("ssh").clone(task.path);
  assert.deepEqual(
    [await clone.must("rev-parse", "v1^{}"), await clone.must("branch", "--show-current")],
    [commit, "trünk"],
  );
  refused(await ann.via("https").lsRemote("tools/deep/grader"), /not found/);

  const [{ id }] = await stack.sql("SELECT id FROM repos WHERE path = 'fork'");
  const dir = join(stack.repoRoot, `${id}.git`);
  await stack.insert("acl", { userId: ann.id, repoId: id, access: "write" });
  succeeded(await run("git", ["-C", dir, "fsck", "--full"]));
  await ann.via("https").push("fork");
  assert.deepEqual([ran, join(dir, "hooks"), join(dir, "objects/info/alternates")].filter(existsSync), []);
  assert.doesNotMatch(readFileSync(join(dir, "config"), "utf8"), /someone/);
});

test("a second run copies nothing, and overwrites no push", async () => {
  const head = await ann.via("https").head("fork");
  assert.match((await stack.cli(["import", old])).stdout, /^0 imported, 4 already there, 9 skipped/m);
  assert.equal(await ann.via("https").head("fork"), head);
  assert.notEqual(head, commit);
});
