// Old paths lead to new ones, for those who may see them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { calls } from "../api/calls.js";
import { laptop } from "../cli/laptop.js";
import { computer } from "../printed/computer.js";
import { copiedFrom, examples, restOfLine } from "../printed/excerpts.js";
import { checkedOut, largeFile, lfsClient, TRACK_BIN } from "../support/lfs.js";
import { refused, succeeded } from "../support/processes.js";
import { unique } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";
import { signedIn } from "../web/visitor.js";

const stack = await useStack();
const { ok, problem, all, snapshot } = calls(stack);

const rename = (path, to) => ok("POST", `${path}/rename`, { to });
const alias = (from, to, token) => ok("POST", "/aliases", { from, to }, token);
const explain = (person, path, token) => ok("GET", `/explain?user=${person.login}&path=${path}`, undefined, token);
const reached = async (person, path) => (await explain(person, path)).repository?.name ?? null;

onBothTransports("an old clone pushes, and is told a command that works; others learn nothing", async (via) => {
  const { ann, bob, course, task } = await stack.classroom();
  const old = `${task.path}/${ann.login}`;
  const pc = computer(stack, ann);
  await pc.must(`git clone ${via === "ssh" ? stack.ssh : stack.https}/${old}.git work`);
  const answers = async () => [
    refused(await bob.via(via).lsRemote(`${course.name}/${task.name}/${ann.login}`), /no repository/).stderr,
    (await stack.api("GET", `/content/refs?path=${old}`, undefined, bob.token)).body,
    (await stack.api("GET", `/content/refs?path=${old}`, undefined, null)).body,
  ];
  const before = await answers();
  await rename(task.api, "second");
  await rename(`/courses/${course.name}/tasks/second`, "third");
  await rename(`/courses/${course.name}`, `new-${course.name}`);
  assert.deepEqual(await answers(), before);

  const push = "git -c user.name=A -c user.email=a@b commit --allow-empty -m Work && git push origin HEAD:main";
  const { stderr } = await pc.must(push, { folder: "work" });
  assert.equal(stderr.split(`${old} has moved to new-${course.name}/third/${ann.login}.`).length, 2, stderr);
  const again = await pc.must(`${restOfLine(stderr, "git remote set-url")} && ${push}`, { folder: "work" });
  assert.doesNotMatch(again.stderr, /has moved/);
  const commit = await pc.output("git rev-parse HEAD", { folder: "work" });
  assert.equal((await ok("GET", `/content/log?path=${old}`, undefined, ann.token)).items[0].id, commit);

  const page = await (await signedIn(stack, ann)).open(`/${old}.git`);
  const command = copiedFrom(page, /^git remote set-url/)[via === "ssh" ? 1 : 0];
  await pc.must(`git remote set-url origin nowhere && ${command} && git fetch`, { folder: "work" });

  await task.set({ closesAt: new Date() });
  const late = await ann.via(via).clone(task.path);
  await late.commit();
  refused(await late.push(), /closed on/);
});

onBothTransports("large files go up and down by an old path", async (via) => {
  const { ann, task } = await stack.classroom();
  const [client, file] = [lfsClient(stack, via, ann), largeFile()];
  await rename(task.api, "moved");
  await client.push(task.path, { ...TRACK_BIN, "big.bin": file.bytes });
  assert.deepEqual(checkedOut(await client.clone(task.path), "big.bin"), file.bytes);
});

test("staff who use an old name are told the new one, and strangers are not", async () => {
  const { ann, teacher, course, task } = await stack.classroom();
  const stranger = await stack.user("eve");
  const [theirs, staffs] = [await signedIn(stack, stranger), await signedIn(stack, teacher)];
  const answers = async () => [
    (await stack.api("GET", task.api, undefined, stranger.token)).body,
    (await stack.api("GET", `/repos?path=${task.path}/${ann.login}`, undefined, stranger.token)).body,
    (await theirs.get(`/-/staff/${task.path}`)).text,
  ];
  const before = await answers();
  await rename(task.api, "second");
  await problem(404, RegExp(`has moved to ${course.name}/second\\.`), "GET", task.api, undefined, teacher.token);
  await rename(`/courses/${course.name}`, `new-${course.name}`);
  assert.deepEqual(await answers(), before);

  const { bash } = laptop(stack, teacher.token);
  const corrected = async (command) => {
    const [, from, to] = /(\S+) has moved to (\S+)\./.exec(refused(await bash(command), /has moved to/).stderr);
    return command.replace(from, to);
  };
  // `collect` asks for the course first, and then for the task.
  succeeded(await bash(await corrected(await corrected(`coursegit collect ${task.path} collected`))));
  succeeded(await bash(await corrected(`coursegit locks list ${task.path}/${ann.login}`)));
  const page = await staffs.open(`/-/staff/${task.path}?find=ann`);
  assert.ok(page.path.endsWith(`/-/staff/new-${course.name}/second?find=ann`), page.path);
  assert.ok((await staffs.open(`/-/staff/${course.name}`)).path.endsWith(`/new-${course.name}`));
});

test("owners' old names, renaming back, real names, and deleted targets", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom();
  const C = `/courses/${course.name}`;
  const [project, own] = [await course.task({ mode: "group" }), await course.task({ mode: "group" })];
  await course.group("red", [ann]);
  await course.group("crimson", [bob], own);
  await rename(`${C}/groups/red`, "crimson");
  await rename(`${own.api}/groups/crimson`, "blue");
  await rename(`/users/${bob.login}`, "robert");
  assert.equal(await reached(ann, `${project.path}/red`), `${project.path}/crimson`);
  assert.equal(await reached(teacher, `${own.path}/crimson`), `${own.path}/blue`);
  assert.equal(await reached(teacher, `${task.path}/${bob.login}`), `${task.path}/robert`);
  await rename(`${own.api}/groups/blue`, "crimson");
  assert.equal(await reached(teacher, `${own.path}/red`), null);
  assert.deepEqual(
    (await all(`/aliases?course=${course.name}`, teacher.token)).map(({ from, to }) => [from, to]),
    [
      [`${course.name}/*/red`, `${course.name}/*/crimson`],
      [`${own.path}/blue`, `${own.path}/crimson`],
    ],
  );
  const hidden = await explain(ann, `${task.path}/${bob.login}`);
  assert.deepEqual([hidden.aliasOf, hidden.read.kind], [`${task.path}/robert`, "refused"]);

  await rename(task.api, "moved");
  await ok("DELETE", `${C}/tasks/moved`);
  await ok("PUT", `${C}/tasks/moved`);
  assert.equal(await reached(ann, task.path), null);
  await ok("DELETE", `${C}/tasks/moved`);
  await ok("POST", `/deleted/task/${task.id}/restore`);
  assert.equal(await reached(ann, task.path), `${course.name}/moved/${ann.login}`);

  await rename(C, "last-year");
  assert.equal(await reached(ann, task.path), `last-year/moved/${ann.login}`);
  await ok("PUT", C);
  assert.equal(await reached(ann, task.path), null);
  await ok("DELETE", "/courses/last-year");
  await ok("DELETE", `/deleted/course/${course.id}`);
  assert.deepEqual(await stack.sql("SELECT id FROM aliases WHERE ? IN (course_id, in_course_id)", [course.id]), []);
});

test("a plain repository, and a folder of them, are followed to the same repositories only", async () => {
  const ann = await stack.user("ann");
  async function make(id, path) {
    await ok("PUT", `/repos/${id}`, { path });
    await ok("PUT", `/repos/${id}/acl/${ann.login}`, { access: "write" });
  }
  await make("one", "lab/one");
  await make("two", "lab/two");
  await make("spare", "spare");
  assert.equal((await alias("attic", "lab")).to, "lab");
  assert.equal((await alias("first", "attic/one")).to, "lab/one");
  await ok("PUT", "/repos/one", { path: "shelf/one" });
  const commit = await ann.via("https").push("attic/one");
  assert.equal(await ann.via("ssh").head("lab/one"), commit);
  await problem(404, /lab\/one has moved to shelf\/one/, "GET", "/repos?path=lab/one");

  await ok("DELETE", "/repos/two");
  await ok("PUT", "/repos/spare", { path: "lab/two" });
  assert.equal(await reached(ann, "attic/two"), null);
  await ok("DELETE", "/repos/one");
  await make("one", "shelf/one");
  for (const path of ["lab/one", "attic/one", "first"]) assert.equal(await reached(ann, path), null);
  await make("newer", "lab/one");
  assert.deepEqual([await reached(ann, "lab/one"), await reached(ann, "attic/one")], ["lab/one", null]);
});

test("nobody captures a name, or learns of a target, outside what they manage", async () => {
  const { ann, teacher, course, task } = await stack.classroom();
  const other = await stack.course({ students: [ann] });
  const exam = await other.task();
  const { id } = await alias(`${course.name}/exam`, exam.path);
  const before = await snapshot();
  for (const [from, to, status, message, token = teacher.token] of [
    ["free", task.path, 403, /Only the admin/],
    [`${other.name}/free`, task.path, 403, /Only the admin/],
    [`${course.name}/free`, exam.path, 404, /no repository/],
    [`${course.name}/free`, "missing/task", 404, /no repository/],
    [`${course.name}/free`, task.path, 403, /Only an instructor/, ann.token],
    [`${task.path}/${ann.login}`, task.path, 409, /real name/],
    [`${course.name}/exam`, task.path, 409, /alias already/],
    ["api/v1", task.path, 400, /not the path/],
  ]) {
    await problem(status, message, "POST", "/aliases", { from, to }, token);
  }
  await problem(404, /no alias/, "GET", `/aliases/${id}`, undefined, teacher.token);
  assert.deepEqual(await all(`/aliases?course=${course.name}`, teacher.token), []);
  assert.doesNotMatch(JSON.stringify(await explain(ann, `${course.name}/exam`, teacher.token)), RegExp(exam.path));
  assert.equal(await snapshot(), before);

  await alias(`${task.path}/demo`, `${task.path}/_source`, teacher.token);
  await rename(task.api, "renamed");
  assert.equal(await reached(teacher, `${task.path}/demo`), `${course.name}/renamed/_source`);
  assert.equal(await reached(ann, `${task.path}/demo`), null);
});

test("rows by SQL work, and those that are invalid or form a circle lead nowhere", async () => {
  const { ann, course, task } = await stack.classroom();
  const [good, both] = [unique("good"), unique("both")];
  await stack.insert("aliases", { path: good, courseId: course.id });
  await stack.insert("aliases", { path: both, courseId: course.id, taskId: task.id });
  await stack.insert("aliases", { path: "ping", folder: "pong" });
  await stack.insert("aliases", { path: "pong", folder: "ping" });
  await stack.insert("aliases", { inCourseId: course.id, path: "again", courseId: course.id });
  succeeded(await ann.via("https").lsRemote(`${good}/${task.name}`));
  assert.equal(await reached(ann, `${good}${"/again".repeat(7)}`), course.name);
  for (const path of [`${both}/${task.name}`, "ping/a"]) {
    assert.equal(await reached(ann, path), null);
  }
});

test("the manual's commands add and list an alias", async () => {
  for (const path of ["", "/tasks/task1"]) await ok("PUT", `/courses/graphics${path}`);
  const pc = computer(stack, {}, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: stack.adminToken });
  const listed = await pc.output(examples(stack, "docs/teachers/aliases.md", "Aliases").join("\n"));
  await pc.must(`coursegit aliases delete ${/^(\d+) +graphics\/hw1 +graphics\/task1/m.exec(listed)[1]} --yes`);
  assert.deepEqual(await all("/aliases?course=graphics"), []);
});
