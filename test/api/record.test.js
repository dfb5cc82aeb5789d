import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { refused } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { useStack } from "../support/stack.js";
import { assertHas, calls, pluck } from "./calls.js";

const stack = await useStack();
const { ok, problem, all } = calls(stack);

test("starter code is published, listed and rolled back", async () => {
  const { ann, teacher, task } = await stack.classroom();
  const post = (what, body) => ok("POST", `${task.api}/${what}`, body, teacher.token);
  await problem(409, /Push the starter code/, "POST", `${task.api}/publish`);
  await ok("PUT", task.api, { staffOnlyPaths: ["solution/"] });
  const first = await teacher.via("https").push(task.path, { "main.c": "one", "solution/main.c": "secret" });
  await teacher.via("https").push(task.path, { "main.c": "two" });
  const published = await post("publish", { ref: first });
  assertHas(published, { version: 1, withheld: ["solution/main.c"] });
  assertHas(await post("publish"), { version: 2, changed: true });
  assertHas(await post("publish"), { version: 2, changed: false });
  await problem(404, /no version 9/, "POST", `${task.api}/rollback`, { version: 9 });
  await problem(409, /no commit at --all/, "POST", `${task.api}/publish`, { ref: "--all" });
  await post("rollback", { version: 1 });

  const versions = await all(`${task.api}/versions`);
  assert.deepEqual(pluck(versions, "restores"), [null, null, 1]);
  assertHas(versions[0], { commit: published.commit, sourceCommit: first, publishedBy: teacher.login });
  const { dir } = await ann.via("https").clone(task.path);
  assert.deepEqual(readdirSync(dir).sort(), [".git", "main.c"]);
  assert.equal(readFileSync(join(dir, "main.c"), "utf8"), "one");
});

test("submissions are told as of now, a time or the deadline, to staff and to the student", async () => {
  const { ann, bob, course, task } = await stack.classroom();
  await course.enrol(await stack.user("zed"));
  const onTime = await ann.via("ssh").push(task.path, { a: "1" });
  const late = await ann.via("https").push(task.path, { a: "2" });
  const [{ pushedAt }] = await all(`/pushes?course=${course.name}&task=${task.name}`);
  await ok("PUT", task.api, { dueAt: pushedAt });

  const latest = await all(`${task.api}/submissions`);
  assert.equal(latest.length, 3);
  const { id: repoId } = await stack.repoOf(task, ann);
  const path = `${task.path}/${ann.login}`;
  assertHas(latest[0], {
    owner: ann.login,
    commit: late,
    late: true,
    members: [ann.login],
    path,
    repoId,
    dueAt: pushedAt,
  });
  assertHas(latest[1], { owner: bob.login, commit: null, pushedAt: null, late: false, repoId: null });
  const inPrague = new Date(Date.parse(pushedAt) + 3_600_000).toISOString().replace("Z", "+01:00");
  for (const at of ["due", pushedAt, inPrague, encodeURIComponent(inPrague)]) {
    assertHas((await all(`${task.api}/submissions?at=${at}`))[0], { commit: onTime, pushedAt, late: false });
  }
  assert.equal((await all(`${task.api}/submissions?at=2020-01-01T00:00:00Z`))[0].commit, null);

  const [mine] = await all("/user/repos", ann.token);
  assertHas(mine, { path: task.path, access: "write", dueAt: pushedAt, repoId });
  assert.deepEqual([mine.submission.commit, mine.onTime.commit], [late, onTime]);
  assert.equal(mine.urls.ssh, `${stack.ssh}/${task.path}.git`);
});

test("the push record is filtered, and hides where teammates pushed from", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom({ mode: "group" });
  await course.group("red", [ann, bob]);
  const first = await ann.via("ssh").push(task.path, { a: "1" });
  const second = await bob.via("https").push(task.path, { a: "2" });
  await teacher.via("https").push(course.path, { notes: "" });

  const pushes = await all(`/pushes?course=${course.name}&task=`, teacher.token);
  assert.deepEqual(pluck(pushes, "user"), [ann.login, bob.login, teacher.login]);
  const where = { path: `${task.path}/red`, course: course.name, task: task.name, ref: "refs/heads/main" };
  assertHas(pushes[1], {
    ...where,
    before: first,
    after: second,
    transport: "http",
    address: "127.0.0.1",
    rewound: false,
  });
  assert.deepEqual(await all(`/pushes?course=${course.name}&task=${task.name}`), pushes.slice(0, 2));
  assert.deepEqual(await all(`/pushes?user=${bob.login}`), [pushes[1]]);
  const forAnn = [pushes[0], { ...pushes[1], credential: null, address: null }];
  assert.deepEqual(await all(`/pushes?repo=${pushes[0].repoId}`, ann.token), forAnn);
  assert.deepEqual(await all(`/pushes?path=${task.path}`, ann.token), forAnn);
});

test("a push whose hook never reported is in the record when it is asked for", async () => {
  const { ann, task } = await stack.classroom();
  const commit = await ann.via("https").push(task.path, { a: "1" });
  const { id } = await stack.repoOf(task, ann);
  const [{ on_default_branch: _, ...intent }] = await stack.sql("SELECT * FROM pushes WHERE repo_id = ?", [id]);
  await stack.sql("DELETE FROM pushes WHERE repo_id = ?; INSERT INTO push_intents SET ?", [id, intent]);
  assert.deepEqual(pluck(await all(`/pushes?repo=${id}`), "after"), [commit]);
});

test("an instructor reads their course's audit log, up to the last moment", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom();
  await ok("PUT", task.api, { title: "Lines" }, teacher.token);
  await ann.via("https").clone(task.path);
  refused(await bob.via("https").lsRemote(`${task.path}/${ann.login}`), /no access/);
  await stack.api("DELETE", task.api, undefined, ann.token);
  const log = `/audit?course=${course.name}`;
  const entries = await all(log, teacher.token);
  const expected = [`change ${teacher.login}`, `read ${ann.login}`, `refusal ${bob.login}`, `refusal ${ann.login}`];
  assert.deepEqual([...new Set(entries.map(({ kind, actor }) => `${kind} ${actor}`))], expected);
  assertHas(entries[0], { action: "change task", target: task.path, detail: '{"title":"Lines"}' });
  assert.deepEqual(await all(`${log}&actor=${teacher.login}`), [entries[0]]);
  assert.deepEqual(await all(`${log}&since=${minutesFromNow(60).toISOString()}`), []);
});

test("explain names the repository, the verdict and the rule", async () => {
  const { ann, teacher, course, task } = await stack.classroom({ closesAt: new Date("2090-01-01T12:00:00Z") });
  const ask = (query) => ok("GET", `/explain?user=${ann.login}&${query}`, undefined, teacher.token);
  const now = await ask(`path=${task.path}&ref=starter`);
  assertHas(now, { role: "student", repository: { name: `${task.path}/${ann.login}`, id: null } });
  assert.match(now.write.rule, /their own repository/);
  assert.match(now.ref.update.why, /read-only/);
  assert.equal((await ask(`path=${task.path}&at=2090-01-01T13:00:00+01:00`)).write.kind, "allowed");
  assert.match((await ask(`path=${task.path}&at=2090-01-01 12:01`)).write.why, /closed/);
  assert.equal((await ask(`path=${course.name}/typo`)).repository, null);
});
