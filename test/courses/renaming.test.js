// Users, courses, tasks and groups get new names, and lose nothing.
import assert from "node:assert/strict";
import { test } from "node:test";
import { calls } from "../api/calls.js";
import { FAR, judgeClient } from "../judge/client.js";
import { computer } from "../printed/computer.js";
import { examples } from "../printed/excerpts.js";
import { refused, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({}, { shareLogins: true });
const { ok, snapshot } = calls(stack);

const rename = (path, to, token) => ok("POST", `${path}/rename`, { to }, token);
const record = () => stack.sql("SELECT * FROM pushes ORDER BY id");
const staffComputer = (token) => computer(stack, {}, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: token });

async function classroom(settings) {
  const [ann, bob, teacher] = await Promise.all(["ann", "bob", "teacher"].map((name) => stack.user(name)));
  const course = await stack.course({ students: [ann, bob], instructors: [teacher] });
  await course.group("red", [ann, bob]);
  return { ann, bob, teacher, course, C: `/courses/${course.name}`, task: await course.task(settings) };
}

onBothTransports(
  "a renamed user keeps work, record and rights, and the old login's next holder gets none",
  async (via) => {
    const { ann, bob, course, C, task } = await classroom();
    const [old, login] = [ann.login, `new-${ann.login}`];
    const project = await course.task({ mode: "group" });
    const commit = await ann.via(via).push(task.path);
    const bobs = await bob.via(via).push(task.path);
    await ann.via(via).push(project.path);
    await project.set({ dueAt: new Date() });
    await ok("GET", `${project.api}/teams`);
    await ok("PUT", `${task.api}/extensions/${old}`, { dueAt: minutesFromNow(60) });
    await ok("PUT", `/repos/${(await stack.repoOf(task, bob)).id}/acl/${old}`, { access: "read" });
    const before = await record();

    const { clones } = await rename(`/users/${old}`, login.toUpperCase());
    assert.deepEqual(
      clones.map(({ from, to }) => [from, to]),
      [[`${task.path}/${old}`, `${task.path}/${login}`]],
    );
    const copies = await stack.sql("SELECT login FROM team_members WHERE user_id = ?", [ann.id]);
    assert.deepEqual(
      copies.map((row) => row.login),
      [login],
    );
    await ok("PUT", `/users/${old}`);
    await ok("PUT", `${C}/members/${old}`);

    const renamed = stack.client(via, { name: login, secret: ann.token, keyFile: ann.keyFile });
    assert.equal(await renamed.head(task.path), commit);
    assert.equal(await renamed.head(`${task.path}/${bob.login}`), bobs);
    assert.equal((await stack.submission(task, login)).commit, commit);
    assert.equal((await stack.submission(task, old)).commit, null);
    await ok("GET", `${task.api}/extensions/${login}`);
    const pushesOf = async (user) => (await ok("GET", `/pushes?user=${user}`)).items.length;
    assert.deepEqual([await pushesOf(login), await pushesOf(old)], [2, 0]);
    assert.deepEqual(await record(), before);
  },
);

onBothTransports("clones follow each kind of renaming with the command that the CLI prints", async (via) => {
  const { ann, teacher, course, task } = await classroom({ mode: "group" });
  const solo = await course.task();
  const commit = await ann.via(via).push(task.path);
  await ann.via(via).push(solo.path);
  await task.set({ dueAt: new Date() });
  const [admin, pc] = [staffComputer(stack.adminToken), computer(stack, ann)];
  const server = via === "ssh" ? stack.ssh : stack.https;
  await pc.must(
    `git clone ${server}/${task.path}/red.git team && git clone ${server}/${solo.path}/${ann.login}.git solo`,
  );

  async function follow(command, folder, path, env) {
    const lines = (await admin.output(`coursegit ${command}`)).split("\n");
    const heading = lines.findIndex((line) => line.startsWith(`To update a clone of ${path},`));
    await pc.must("git fetch", { folder, env });
    const updated = await pc.must(`${lines[heading + (via === "ssh" ? 2 : 1)]} && git fetch`, { folder, env });
    assert.doesNotMatch(updated.stderr, /has moved/);
  }
  await follow(`groups rename ${course.name} red crimson`, "team", `${task.path}/red`);
  await follow(`tasks rename ${task.path} project`, "team", task.path);
  const env = { LOGIN: `new-${ann.login}` };
  await follow(`users rename ${ann.login} ${env.LOGIN}`, "solo", `${solo.path}/${ann.login}`, env);
  await follow(`courses rename ${course.name} new-${course.name}`, "team", `${course.name}/project`, env);

  assert.equal(await teacher.via(via).head(`new-${course.name}/project/crimson`), commit);
  assert.equal(await teacher.via(via).head(`${task.path}/red`), commit);
  const { items } = await ok("GET", `/audit?course=new-${course.name}&kind=change`);
  const audited = items
    .filter(({ action }) => action.startsWith("rename"))
    .map(({ target, detail }) => [target, detail]);
  assert.deepEqual(audited, [
    [`${course.name}/red`, '{"to":"crimson"}'],
    [task.path, '{"to":"project"}'],
    [course.name, `{"to":"new-${course.name}"}`],
  ]);
});

test("a name that is taken, reserved or would shadow a plain repository is refused, and nothing changes", async () => {
  const { ann, bob, teacher, course, C, task } = await classroom();
  const [other, otherTask] = [await stack.course({}), await course.task()];
  await course.group("blue", []);
  await ok("PUT", "/repos/plain", { path: "tools/grader" });
  const taskToken = await teacher.addToken({ courseId: course.id, taskId: task.id });
  const before = await snapshot();
  for (const [path, to, status, message, token] of [
    [`/users/${ann.login}`, bob.login, 409, /There is a user/],
    [`/users/${ann.login}`, ann.login.toUpperCase(), 400, /has that name already/],
    [`/users/${ann.login}`, "_source", 400, /reserved/],
    ["/users/nobody", "somebody", 404, /no user nobody/],
    [C, other.name, 409, /There is a course/],
    [C, "api", 400, /reserved/],
    [C, "tools", 409, /plain repository tools\/grader/],
    [C, "mine", 403, /Only the admin/, teacher.token],
    [task.api, otherTask.name, 409, /has a task/],
    [task.api, "a/b", 400, /not a valid task name/],
    [task.api, "free", 403, /token/, taskToken],
    [`${C}/groups/red`, "blue", 409, /has a group blue/],
    [`${C}/groups/red`, "_source", 400, /reserved/],
    [`${task.api}/groups/red`, "green", 404, /has no group red/],
  ]) {
    const { status: got, body } = await stack.api("POST", `${path}/rename`, { to }, token);
    assert.equal(got, status, `${path} to ${to}`);
    assert.match(body.detail, message);
  }
  assert.equal(await snapshot(), before);
});

test("the manual's commands rename", async () => {
  await ok("PUT", "/users/ann");
  for (const path of ["", "/tasks/task1", "/groups/red"]) await ok("PUT", `/courses/graphics${path}`);
  await staffComputer(stack.adminToken).must(examples(stack, "docs/teachers/renaming.md", "Renaming").join("\n"));
  for (const path of ["tasks/raytracer", "groups/crimson"]) await ok("GET", `/courses/graphics-2027/${path}`);
  await ok("GET", "/users/ann.lee");
});

onBothTransports("branches that are named after a login stay with the renamed user", async (via) => {
  const { ann, bob, task } = await classroom({ mode: "shared", studentsWrite: true, personalBranches: true });
  const changes = ["create", "update", "rewind", "delete"];
  const refs = [
    { effect: "allow", pattern: "dev/{login}", changes },
    { effect: "deny", pattern: "dev/*", changes },
  ];
  await ok("PUT", `${task.api}/rules`, { refs });
  const branches = [`personal/${ann.login}/idea`, `dev/${ann.login}`].map((name) => `refs/heads/${name}`);
  async function push(person, login, refs) {
    const work = await stack
      .client(via, { name: login, secret: person.token, keyFile: person.keyFile })
      .init(task.path);
    await work.commit();
    return work.push(...refs);
  }
  const forced = branches.map((ref) => `+HEAD:${ref}`);
  succeeded(await push(ann, ann.login, ["HEAD:refs/heads/main", ...forced]));
  await rename(`/users/${ann.login}`, `new-${ann.login}`);
  await rename(`/users/${bob.login}`, ann.login);

  const takeover = await push(bob, ann.login, forced);
  for (const why of [/had your login before you/, /deny .* on dev/]) refused(takeover, why);
  succeeded(await push(ann, `new-${ann.login}`, forced));
  succeeded(
    await push(
      ann,
      `new-${ann.login}`,
      branches.map((ref) => `:${ref}`),
    ),
  );
  succeeded(await push(bob, ann.login, forced));
  refused(await push(ann, `new-${ann.login}`, forced), /personal branches belong/);
});

test("a judge finds its repository after its course, task, group and owner are renamed", async () => {
  const { expect, user, assignment } = judgeClient(stack);
  const [owner, { A, course, repo }] = [await user("cat"), await assignment()];
  const { R, path } = await repo("first", [owner]);
  const commit = await owner.via("https").push(path);
  const T = `/courses/${course.name}/tasks/hw1`;
  await rename(`${T}/groups/first`, "second");
  await rename(`${T}/groups/second`, "third");
  await rename(T, "homework");
  await rename(`/courses/${course.name}`, "judged");
  await rename(`/users/${owner.login}`, "cathy");

  const url = `${stack.ssh}/judged/homework/third.git`;
  assert.deepEqual((await expect(200, "GET", R)).body, { name: "first", ssh_url_to_repo: url });
  assert.equal((await expect(200, "GET", `${R}/commits`)).body[0].id, commit);
  await expect(409, "POST", `${A}/repos`, { repo_name: "first", owners: [], ddl: FAR });
});

test("a second collect into one folder does not pass a renamed student's work off as the next holder's", async () => {
  const { ann, bob, teacher, task } = await classroom();
  await ann.via("https").push(task.path, { "who.txt": "ann" });
  await bob.via("https").push(task.path, { "who.txt": "bob" });
  const staff = staffComputer(teacher.token);
  await staff.must(`coursegit collect ${task.path} out`);
  await rename(`/users/${ann.login}`, "first");
  await rename(`/users/${bob.login}`, ann.login);
  assert.match(
    await staff.output(`coursegit collect ${task.path} out`),
    new RegExp(`first .*Renamed from ${ann.login}`),
  );
  assert.deepEqual([staff.read("out/first/who.txt"), staff.read(`out/${ann.login}/who.txt`)], ["ann", "bob"]);
  assert.equal(await staff.output("ls out"), [ann.login, "first", "manifest.csv"].join("\n"));
  await rename(task.api, "other");
  assert.match(await staff.output(`coursegit collect ${task.path.replace(task.name, "other")} out`), /2 unchanged/);
});
