import assert from "node:assert/strict";
import { existsSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { retiredId } from "@coursegit/portal/repositories/reused-ids";
import { refused } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { TRANSPORTS, useStack } from "../support/stack.js";
import { assertHas, calls, pluck } from "./calls.js";

const stack = await useStack({ deletedRetentionDays: 2 });
const { ok, problem, all } = calls(stack);
const daysAgo = (days) => minutesFromNow(-days * 1440);
const storeOf = (task) => join(stack.repoRoot, ".starters", `${task.id}.git`);
const count = async (table, where) => (await stack.sql("SELECT COUNT(*) AS n FROM ?? WHERE ?", [table, where]))[0].n;

/** Ann has pushed on top of published starter code. */
async function classWithWork() {
  const room = await stack.classroom();
  await room.teacher.via("https").push(room.task.path, { "main.c": "" });
  await ok("POST", `${room.task.api}/publish`);
  const commit = await room.ann.via("https").push(room.task.path, { "main.c": "mine" });
  return { ...room, commit, repo: await stack.repoOf(room.task, room.ann) };
}

/** Ann has pushed to a plain repository. */
async function plainWork() {
  const ann = await stack.user("ann");
  const repo = await stack.repo({ writers: [ann] });
  return { ann, repo, commit: await ann.via("https").push(repo.path, { a: "a" }) };
}

test("a deleted course, task or repository is out of service at once, and comes back whole", async () => {
  const { ann, teacher, course, task, repo, commit } = await classWithWork();
  const path = `${task.path}/${ann.login}`;
  const things = [
    ["course", course.id, course.name, `/courses/${course.name}`, stack.adminToken],
    ["task", task.id, task.path, task.api, teacher.token],
    ["repo", repo.id, path, `/repos/${repo.id}`, teacher.token],
  ];
  for (const [kind, id, name, route, token] of things) {
    await ok("DELETE", route, undefined, teacher.token);
    for (const gone of [route, `/repos/${repo.id}`]) await problem(404, /no /, "GET", gone);
    assert.ok(!pluck(await all("/pushes"), "repoId").includes(repo.id));
    assert.ok(!pluck(await all("/repos"), "id").includes(repo.id));
    for (const transport of kind === "repo" ? [] : TRANSPORTS) {
      refused(await ann.via(transport).lsRemote(path), /no repository/);
    }
    const [listed, ...more] = await all(kind === "course" ? "/deleted" : `/deleted?course=${course.name}`, token);
    assertHas({ ...listed, more }, { kind, id, name, more: [] });
    assert.equal(Date.parse(listed.restorableUntil) - Date.parse(listed.deletedAt), 2 * 86_400_000);
    await ok("POST", `/deleted/${kind}/${id}/restore`, undefined, token);
    assert.equal(await ann.via("https").head(task.path), commit);
    assert.equal((await all(`${task.api}/submissions`))[0].commit, commit);
  }
});

test("a name that is made again starts empty, and stands in the way of a restore", async () => {
  const { ann, course, task, repo, commit } = await classWithWork();
  await ok("DELETE", `/repos/${repo.id}`);
  assert.notEqual(await ann.via("ssh").head(task.path), commit);
  await problem(409, /has been taken/, "POST", `/deleted/repo/${repo.id}/restore`);

  const forOldTask = await ann.addToken({ courseId: course.id, taskId: task.id });
  await ok("DELETE", task.api);
  await ok("PUT", task.api);
  assert.equal(await ann.via("https").head(task.path), null);
  refused(await ann.via("https", forOldTask).lsRemote(task.path), /limited to one task/);
  assert.deepEqual(await all(`/pushes?course=${course.name}`), []);
  await problem(409, /has been taken/, "POST", `/deleted/task/${task.id}/restore`);

  const C = `/courses/${course.name}`;
  await ok("DELETE", C);
  await ok("PUT", "/repos/squatter", { path: `${course.name}/x` });
  await problem(409, /would shadow/, "POST", `/deleted/course/${course.id}/restore`);
  await ok("DELETE", "/repos/squatter");
  await ok("PUT", C);
  assert.deepEqual([await all(`${C}/members`), await all(`${C}/tasks`)], [[], []]);
  await problem(409, /has been taken/, "POST", `/deleted/course/${course.id}/restore`);
  await problem(409, /would shadow/, "POST", "/deleted/repo/squatter/restore");
});

test("an ID that is made again inherits no data, acl row, rule, record or token", async () => {
  const { ann, repo, commit } = await plainWork();
  const R = `/repos/${repo.id}`;
  const limited = ann.via("https", await ann.addToken({ repoId: repo.id }));
  await ok("PUT", `${R}/rules`, { refs: [{ effect: "deny", pattern: "*" }] });
  await ok("DELETE", R);
  for (const transport of TRANSPORTS) refused(await ann.via(transport).lsRemote(repo.path), /no repository/);
  await Promise.all([1, 2, 3].map(() => ok("PUT", R, { path: repo.path })));

  assert.deepEqual([await all(`${R}/acl`), await all(`/pushes?repo=${repo.id}`)], [[], []]);
  assert.deepEqual((await ok("GET", `${R}/rules`)).refs, []);
  await ok("PUT", `${R}/acl/${ann.login}`, { access: "write" });
  assert.equal(await ann.via("ssh").head(repo.path), null);
  refused(await limited.lsRemote(repo.path), /limited to one repository/);

  const old = (await all("/deleted")).find(({ name }) => name === repo.path);
  await problem(409, /has been taken/, "POST", `/deleted/repo/${old.id}/restore`);
  await ok("PUT", R, { path: null });
  await ok("POST", `/deleted/repo/${old.id}/restore`);
  assert.equal(await limited.head(repo.path), commit);
  assert.deepEqual(pluck(await all(`/pushes?repo=${old.id}`), "after"), [commit]);
});

test("the same holds for the ID and path of a deleted task's repository, and of a row removed by SQL", async () => {
  const { ann, task, repo, commit } = await classWithWork();
  await ok("PUT", `/repos/${repo.id}`, { path: "alias/one" });
  await ok("DELETE", task.api);
  await ok("PUT", `/repos/${repo.id}`, { path: "alias/one" });
  await ok("PUT", `/repos/${repo.id}/acl/${ann.login}`, { access: "write" });
  assert.equal(await ann.via("https").head("alias/one"), null);
  await ann.via("https").push("alias/one", { b: "b" });

  await stack.sql("DELETE FROM repos WHERE id = ?", [repo.id]);
  await ok("PUT", `/repos/${repo.id}`, { path: "alias/two", public: true });
  assert.equal(await ann.via("https").head("alias/two"), null);
  await ok("POST", `/deleted/task/${task.id}/restore`);
  assert.equal(await ann.via("https").head("alias/one"), commit);
});

test("a crash between moving a folder aside and the commit loses nothing", async () => {
  const { ann, repo, commit } = await plainWork();
  const [{ created_at: createdAt }] = await stack.sql("SELECT created_at FROM repos WHERE id = ?", [repo.id]);
  const aside = retiredId({ id: repo.id, createdAt });
  async function crash() {
    await ok("DELETE", `/repos/${repo.id}`);
    renameSync(repo.dir, join(stack.repoRoot, `${aside}.git`));
  }
  await crash();
  await ok("POST", `/deleted/repo/${repo.id}/restore`);
  assert.equal(await ann.via("https").head(repo.path), commit);
  await crash();
  await ok("PUT", `/repos/${repo.id}`);
  await ok("POST", `/deleted/repo/${aside}/restore`);
  assert.equal(await ann.via("https").head(repo.path), commit);
});

test("a purge removes what is past its time, folders and rows, and nothing else", async () => {
  const [{ course, task, repo }, recent] = [await classWithWork(), await plainWork()];
  const [{ id: pushId }] = await all(`/pushes?repo=${repo.id}`);
  const webhookId = await stack.insert("webhooks", {
    name: "idle",
    url: stack.http,
    secret: "s",
    courseId: (await stack.course()).id,
  });
  await stack.insert("deliveries", { uid: "u1", webhookId, pushId, repoId: repo.id, state: "delivered" });
  const [{ on_default_branch: _, ...push }] = await stack.sql("SELECT * FROM pushes WHERE id = ?", [pushId]);
  await stack.insert("push_intents", { ...push, request_id: "unsettled", after_commit: "1".repeat(40) });
  await stack.update("courses", course.id, { deletedAt: daysAgo(2.1) });
  await stack.update("repos", recent.repo.id, { deletedAt: daysAgo(1.9) });
  await problem(409, /past the time/, "POST", `/deleted/course/${course.id}/restore`);

  assert.deepEqual((await ok("POST", "/purge")).purged, [{ kind: "course", id: course.id, name: course.name }]);
  assert.deepEqual([repo.dir, storeOf(task), recent.repo.dir].map(existsSync), [false, false, true]);
  assert.deepEqual(readdirSync(join(stack.repoRoot, ".trash")), []);
  for (const table of ["repos", "pushes", "push_intents", "tasks", "members"]) {
    assert.equal(await count(table, { course_id: course.id }), 0, table);
  }
  assert.equal(await count("deliveries", { repo_id: repo.id }), 0);
  assert.deepEqual((await ok("POST", "/purge")).purged, []);

  const token = await recent.ann.addToken({ repoId: recent.repo.id });
  await ok("DELETE", `/deleted/repo/${recent.repo.id}`);
  assert.ok(!existsSync(recent.repo.dir));
  await problem(401, /revoked/, "GET", "/user", undefined, token);
});

test("what is in service cannot be purged", async () => {
  const { course, task } = await stack.classroom();
  const repo = await stack.repo();
  for (const thing of [`course/${course.id}`, `task/${task.id}`, `repo/${repo.id}`, "user/1", "task/x"]) {
    await problem(404, /no deleted/, "DELETE", `/deleted/${thing}`);
  }
});

test("a purge that was cut short bars a restore, and the next one finishes it", async () => {
  const { task, repo } = await classWithWork();
  await ok("DELETE", task.api);
  await stack.sql("RENAME TABLE tokens TO tokens_away");
  await problem(503, /outage/, "DELETE", `/deleted/task/${task.id}`).finally(() =>
    stack.sql("RENAME TABLE tokens_away TO tokens"),
  );
  assert.equal(readdirSync(join(stack.repoRoot, ".trash")).length, 1);
  await problem(409, /being purged/, "POST", `/deleted/task/${task.id}/restore`);
  assert.deepEqual(pluck((await ok("POST", "/purge")).purged, "name"), [task.path]);
  assert.deepEqual([repo.dir, storeOf(task)].map(existsSync), [false, false]);
  assert.deepEqual(readdirSync(join(stack.repoRoot, ".trash")), []);
});

test("a starter store stays while a repository borrows from it", async () => {
  const { ann, task, repo } = await classWithWork();
  await stack.update("repos", repo.id, { courseId: null, taskId: null, kind: null, path: "kept/work", public: true });
  await ok("DELETE", task.api);
  await ok("DELETE", `/deleted/task/${task.id}`);
  await (await ann.via("https").clone("kept/work")).must("fsck");
  await ok("DELETE", `/repos/${repo.id}`);
  await ok("DELETE", `/deleted/repo/${repo.id}`);
  assert.ok(!existsSync(storeOf(task)));
});
