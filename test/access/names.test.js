import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();

onBothTransports("two students clone one URL, and each pushes to a repository of their own", async (via) => {
  const { ann, bob, teacher, task } = await stack.classroom();
  const anns = await ann.via(via).push(task.path);
  assert.equal(await bob.via(via).head(task.path), null);
  const bobs = await bob.via(via).push(task.path);
  assert.equal(await ann.via(via).head(task.path), anns);
  assert.equal(await ann.via(via).head(`${task.path}/${ann.login}`), anns);
  assert.equal(await teacher.via(via).head(`${task.path}/${bob.login}`), bobs);
});

onBothTransports("a teammate sees the push, and another team does not", async (via) => {
  const { ann, bob, teacher, course, task } = await stack.classroom({ mode: "group" });
  const eve = await stack.user("eve");
  await course.enrol(eve);
  await course.group("red", [ann, bob]);
  await course.group("blue", [eve]);
  const commit = await ann.via(via).push(task.path);
  assert.equal(await bob.via(via).head(task.path), commit);
  assert.equal(await teacher.via(via).head(`${task.path}/red`), commit);
  assert.equal(await eve.via(via).head(task.path), null);
});

onBothTransports("a task's own groups replace the course's", async (via) => {
  const { ann, bob, course, task } = await stack.classroom({ mode: "group" });
  await course.group("red", [ann, bob]);
  await course.group("red", [ann], task);
  const other = await course.task({ mode: "group" });
  await ann.via(via).push(task.path);
  refused(await bob.via(via).lsRemote(task.path), /not in a group yet/);
  refused(await bob.via(via).lsRemote(`${task.path}/red`), /no repository/);
  assert.equal(await bob.via(via).head(other.path), null);
});

onBothTransports("a student with no group, or with two, is told so, and a change holds at once", async (via) => {
  const { ann, bob, course, task } = await stack.classroom({ mode: "group" });
  refused(
    await ann.via(via).lsRemote(task.path),
    /is group work, and you are not in a group yet\.\s.*Ask your instructor/,
  );
  const [red, blue] = [await course.group("red", [ann]), await course.group("blue", [bob])];
  const [reds, blues] = [await ann.via(via).push(task.path), await bob.via(via).push(task.path)];
  await stack.insert("group_members", { groupId: blue.id, userId: ann.id });
  refused(await ann.via(via).lsRemote(task.path), /several groups .*: blue, red/);
  assert.equal(await ann.via(via).head(`${task.path}/red`), reds);
  await stack.sql("DELETE FROM group_members WHERE group_id = ?", [red.id]);
  assert.equal(await ann.via(via).head(task.path), blues);
  refused(await ann.via(via).lsRemote(`${task.path}/red`), /no repository/);
});

onBothTransports("staff reach the source by the short name", async (via) => {
  const { ann, teacher, task } = await stack.classroom();
  const draft = await teacher.via(via).push(task.path);
  assert.equal(await teacher.via(via).head(`${task.path}/_source`), draft);
  assert.equal(await ann.via(via).head(task.path), null);
});

onBothTransports("a course-wide repository follows the course's mode", async (via) => {
  const solo = await stack.classroom({}, { mode: "individual" });
  const own = await solo.ann.via(via).push(solo.course.path);
  assert.equal(await solo.bob.via(via).head(solo.course.path), null);
  assert.equal(await solo.teacher.via(via).head(`${solo.course.path}/-/${solo.ann.login}`), own);

  const teams = await stack.classroom({}, { mode: "group" });
  await teams.course.group("red", [teams.ann, teams.bob]);
  const ours = await teams.ann.via(via).push(teams.course.path);
  assert.equal(await teams.bob.via(via).head(`${teams.course.path}/-/red`), ours);

  const all = await stack.classroom();
  const notes = await all.teacher.via(via).push(all.course.path);
  assert.equal(await all.ann.via(via).head(all.course.path), notes);
});

onBothTransports("case, .git and a final slash make no difference", async (via) => {
  const { ann, course, task } = await stack.classroom({ name: "c++.1" });
  const git = ann.via(via);
  const commit = await git.push(task.path);
  const base = git.url("").slice(0, -".git".length);
  for (const path of [
    task.path,
    `${task.path}/`,
    `${task.path}.git/`,
    `${task.path}.git`.toUpperCase(),
    `${course.name}/c%2B%2b.1`,
  ]) {
    assert.match(succeeded(await git.git(["ls-remote", base + path])).stdout, new RegExp(commit), path);
  }
});

onBothTransports("a missing repository and a forbidden one give the same answer", async (via) => {
  const { ann, bob, task } = await stack.classroom();
  const other = await stack.classroom();
  await bob.via(via).push(task.path);
  const paths = [
    `${task.path}/${bob.login}`,
    `${task.path}/nobody`,
    `${task.path}/_source`,
    other.task.path,
    other.course.path,
    (await stack.repo()).path,
    "no/such",
  ];
  const answers = [];
  for (const path of paths)
    answers.push(refused(await ann.via(via).lsRemote(path), /There is no repository/).stderr.replaceAll(path, "PATH"));
  assert.equal(new Set(answers).size, 1, answers.join("\n"));
});

onBothTransports("renaming moves no data, and a name that is made again inherits none", async (via) => {
  const { ann, course, task } = await stack.classroom();
  const commit = await ann.via(via).push(task.path);
  await task.set({ name: "renamed" });
  assert.equal(await ann.via(via).head(`${course.name}/renamed`), commit);
  await stack.sql("DELETE FROM tasks WHERE id = ?", [task.id]);
  const again = await course.task({ name: "renamed" });
  assert.equal(await ann.via(via).head(again.path), null);
  await ann.via(via).push(again.path);
  await stack.sql("DELETE FROM repos WHERE task_id = ?", [again.id]);
  assert.equal(await ann.via(via).head(again.path), null);
});

onBothTransports("a backend may choose the ID of a student's repository", async (via) => {
  const { ann, course, task } = await stack.classroom();
  await stack.insert("repos", {
    id: `chosen-${via}`,
    courseId: course.id,
    taskId: task.id,
    kind: "user",
    ownerId: ann.id,
  });
  const commit = await ann.via(via).push(task.path);
  assert.equal(
    (await run("git", ["-C", `${stack.repoRoot}/chosen-${via}.git`, "rev-parse", "HEAD"])).stdout.trim(),
    commit,
  );
});

onBothTransports(
  "a disabled user, a removed member and a removed credential are out from the next request",
  async (via) => {
    const { ann, teacher, course, task } = await stack.classroom();
    const commit = await ann.via(via).push(task.path);
    await stack.update("users", ann.id, { disabled: true });
    refused(await ann.via(via).lsRemote(task.path), /account ann\d+ is disabled/);
    await stack.update("users", ann.id, { disabled: false });
    await stack.sql("DELETE FROM members WHERE user_id = ?", [ann.id]);
    refused(await ann.via(via).lsRemote(`${task.path}/${ann.login}`), /no repository/);
    assert.equal(await teacher.via(via).head(`${task.path}/${ann.login}`), commit);
    await course.enrol(ann);
    assert.equal(await ann.via(via).head(task.path), commit);
    await stack.sql("DELETE FROM ssh_keys WHERE user_id = ?; DELETE FROM tokens WHERE user_id = ?", [ann.id, ann.id]);
    refused(await ann.via(via).lsRemote(task.path), /Permission denied|token is unknown/);
  },
);

onBothTransports("a first push to another branch than main is what a later clone checks out", async (via) => {
  const { ann, task } = await stack.classroom();
  const work = await ann.via(via).init(task.path);
  const commit = await work.commit();
  succeeded(await work.push("HEAD:refs/heads/trunk"));
  const later = await ann.via(via).clone(task.path);
  assert.equal(await later.must("rev-parse", "HEAD"), commit);
  assert.equal(await later.must("branch", "--show-current"), "trunk");
});

test("twenty first clones at once make one whole repository", async () => {
  const { ann, task } = await stack.classroom();
  await Promise.all(Array.from({ length: 20 }, (_, index) => ann.via(index % 2 ? "ssh" : "https").clone(task.path)));
  const { id, dir } = await stack.repoOf(task, ann);
  assert.deepEqual(
    readdirSync(stack.repoRoot).filter((name) => name.includes(`-t${task.id}-`)),
    [`${id}.git`],
  );
  assert.deepEqual(readdirSync(`${stack.repoRoot}/.scratch`), []);
  succeeded(await run("git", ["-C", dir, "fsck"]));
});
