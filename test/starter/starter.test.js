import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({}, { shareLogins: true });

onBothTransports("students get the published files, and no staff-only file or history by any means", async (via) => {
  const { ann, teacher, task } = await stack.classroom({ staffOnlyPaths: "./solutions/\n*.hidden" });
  const source = await teacher.via(via).clone(task.path);
  const draft = await source.commit({ "main.c": "the whole answer" });
  const tip = await source.commit({
    "main.c": "TODO",
    "Solutions/main.c": "the answer",
    "tests/a.hidden": "hidden",
    "tests/ä.sh": "open",
  });
  assert.match(succeeded(await source.push()).stderr, /This is the draft/);
  const { version, commit } = await stack.publish(task);
  assert.equal(version, 1);

  const work = await ann.via(via).clone(task.path);
  assert.equal(await work.must("rev-list", "--all"), commit);
  assert.equal(await work.must("ls-files", "-z"), "main.c\0tests/ä.sh\0");
  const secrets = (
    await source.must(
      "rev-parse",
      draft,
      tip,
      `${draft}:main.c`,
      "HEAD:Solutions/main.c",
      "HEAD:tests/a.hidden",
      "HEAD^{tree}",
    )
  ).split("\n");
  const { dir } = await stack.repoOf(task, ann);
  for (const object of secrets)
    assert.notEqual((await run("git", ["-C", dir, "cat-file", "-e", object])).status, 0, object);
  for (const object of [tip, secrets[3]]) refused(await work.git("fetch", "origin", object), /not our ref/);
  assert.equal((await stack.submission(task, ann.login)).commit, null);
});

onBothTransports("an update is a read-only branch to merge, and an untouched repository follows it", async (via) => {
  const { ann, bob, teacher, task } = await stack.classroom();
  await teacher.via(via).push(task.path, { "main.c": "", README: "one" });
  await stack.publish(task);
  const work = await ann.via(via).clone(task.path);
  await bob.via(via).lsRemote(task.path);
  const mine = await work.commit({ "main.c": "int main;" });
  assert.doesNotMatch(succeeded(await work.push()).stderr, /starter/);
  await teacher.via(via).push(task.path, { README: "two" });
  const second = await stack.publish(task);

  assert.equal(await bob.via(via).head(task.path), second.commit);
  assert.equal(await ann.via(via).head(task.path), mine);
  assert.match((await ann.via("ssh").ssh(["status"])).stdout, /starter update \(version 2\) is waiting/);
  assert.doesNotMatch((await bob.via("ssh").ssh(["status"])).stdout, /starter update/);
  await work.commit();
  const [, command] = /starter update \(version 2\) is waiting\. Merge it with: git (.*starter)/.exec(
    succeeded(await work.push()).stderr,
  );
  await work.must(...command.split(" "));
  assert.equal(await work.must("show", "HEAD:README"), "two");
  assert.doesNotMatch(succeeded(await work.push()).stderr, /starter/);
  refused(await work.push("HEAD:refs/heads/starter"), /refs\/heads\/starter is read-only/);
  refused(await work.push(":starter"), /read-only/);
});

onBothTransports("an update does not get in the way of a first push", async (via) => {
  const { ann, teacher, task } = await stack.classroom();
  await teacher.via(via).push(task.path);
  await stack.publish(task);
  const work = await ann.via(via).clone(task.path);
  await work.commit({ "main.c": "int main;" });
  await teacher.via(via).push(task.path);
  await stack.publish(task);
  assert.match(succeeded(await work.push()).stderr, /starter update \(version 2\)/);
});

test("starter code that comes after the first use reaches empty and started repositories", async () => {
  const { ann, bob, teacher, task } = await stack.classroom();
  await bob.via("https").lsRemote(task.path);
  await ann.via("https").push(task.path, { "mine.c": "" });
  await teacher.via("https").push(task.path, { "given.c": "" });
  const { commit } = await stack.publish(task);
  assert.equal(await stack.without("service", () => bob.via("ssh").head(task.path)), commit);
  const work = await ann.via("ssh").clone(task.path);
  const [, command] = /Merge it with: git (.*starter)/.exec((await work.git("fetch")).stderr);
  await work.must(...command.split(" "));
  assert.equal(await work.must("ls-files"), "given.c\nmine.c");
});

test("a file that is marked staff-only too late is reported as exposed", async () => {
  const { teacher, task } = await stack.classroom({ staffOnlyPaths: "*.hidden" });
  await teacher.via("https").push(task.path, { "main.c": "", "a.hidden": "", "solutions/a.c": "the answer" });
  assert.deepEqual((await stack.publish(task)).exposed, []);
  await task.set({ staffOnlyPaths: "*.hidden\nsolutions/" });
  for (let again = 0; again < 2; again++) assert.deepEqual((await stack.publish(task)).exposed, ["solutions/a.c"]);
});

test("going back to the bare starter code withdraws a submission", async () => {
  const { ann, teacher, task } = await stack.classroom();
  await teacher.via("https").push(task.path);
  await stack.publish(task);
  await ann.via("https").push(task.path);
  const work = await ann.via("https").clone(task.path);
  assert.match(succeeded(await work.push("--force", "origin/starter:main")).stderr, /not a submission/);
  assert.equal((await stack.submission(task, ann.login)).commit, null);
});

test("versions form one line, whoever publishes at once, and the same files make no new one", async () => {
  const { ann, teacher, task } = await stack.classroom();
  const source = await teacher.via("https").clone(task.path);
  const drafts = [await source.commit(), await source.commit(), await source.commit()];
  succeeded(await source.push());
  const published = await Promise.all(drafts.map((ref) => stack.publish(task, { ref })));
  const versions = published
    .map((made, index) => ({ ...made, ref: drafts[index] }))
    .sort((a, b) => b.version - a.version);
  assert.deepEqual(
    versions.map(({ version }) => version),
    [3, 2, 1],
  );
  assert.equal(
    await (await ann.via("https").clone(task.path)).must("rev-list", "HEAD"),
    versions.map(({ commit }) => commit).join("\n"),
  );
  assert.equal((await stack.publish(task, { ref: versions[0].ref })).version, 3);
});

test("repositories share the starter's objects, and none can damage another", async () => {
  const { ann, bob, teacher, task } = await stack.classroom();
  await teacher.via("https").push(task.path, { data: randomBytes(2_000_000) });
  await stack.publish(task);
  await ann.via("https").push(task.path);
  const commit = await bob.via("https").push(task.path);
  const [anns, bobs] = [await stack.repoOf(task, ann), await stack.repoOf(task, bob)];
  const store = `${stack.repoRoot}/.starters/${task.id}.git`;
  for (const dir of [anns.dir, bobs.dir, store])
    succeeded(await run("git", ["-C", dir, "gc", "--prune=now", "--aggressive"]));
  assert.ok(Number.parseInt((await run("du", ["-sk", bobs.dir])).stdout, 10) < 200);
  const [source] = await stack.sql("SELECT id FROM repos WHERE task_id = ? AND kind = 'source'", [task.id]);
  for (const dir of [anns.dir, `${stack.repoRoot}/${source.id}.git`]) rmSync(dir, { recursive: true });
  const work = await bob.via("https").clone(task.path);
  assert.equal(await work.must("rev-parse", "HEAD"), commit);
  succeeded(await run("git", ["-C", bobs.dir, "fsck", "--full"]));
});

test("publishing to 2,000 students makes no repository", async () => {
  const { teacher, course, task } = await stack.classroom();
  await stack.manyUsers("many", 2000);
  await stack.sql("INSERT INTO members (course_id, user_id) SELECT ?, id FROM users WHERE login LIKE 'many%'", [
    course.id,
  ]);
  await teacher.via("https").push(task.path);
  const { commit } = await stack.publish(task);
  assert.equal((await stack.sql("SELECT 1 FROM repos WHERE task_id = ?", [task.id])).length, 1);
  assert.equal(await teacher.via("https").head(`${task.path}/many1999`), commit);
});
