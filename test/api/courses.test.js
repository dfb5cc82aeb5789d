import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { refused, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { useStack } from "../support/stack.js";
import { assertHas, calls, pluck } from "./calls.js";

const stack = await useStack();
const { ok, problem, all } = calls(stack);

test("a course and its tasks keep what a PUT omits", async () => {
  await ok("PUT", "/courses/Graphics", { title: "Graphics", timezone: "Europe/Prague" });
  const course = await ok("PUT", "/courses/graphics", { studentsWrite: true });
  assertHas(course, { name: "graphics", title: "Graphics", timezone: "Europe/Prague", mode: "shared" });
  const task = "/courses/graphics/tasks/task1";
  await ok("PUT", task, { mode: "group", opensAt: "2030-01-01T00:00:00Z", dueAt: "2030-03-05T23:59:00+01:00" });
  await ok("PUT", task, { opensAt: null, staffOnlyPaths: ["solution/"] });
  const expected = { mode: "group", opensAt: null, dueAt: "2030-03-05T22:59:00.000Z", staffOnlyPaths: ["solution/"] };
  assertHas(await ok("GET", task), expected);
});

test("members see their courses and tasks, and only a task's staff its staff-only paths", async () => {
  const { ann, bob, course, task } = await stack.classroom({ name: "a", staffOnlyPaths: "hidden/" });
  await course.task({ name: "b", staffOnlyPaths: "secret/" });
  const C = `/courses/${course.name}`;
  assertHas((await all("/courses", ann.token))[0], { name: course.name, role: "student" });
  await (await stack.course()).enrol(ann);
  assert.equal((await all("/courses", ann.token)).length, 2);
  assert.equal((await all("/courses", await ann.addToken({ courseId: course.id }))).length, 1);
  assert.equal((await ok("GET", task.api, undefined, ann.token)).staffOnlyPaths, undefined);

  const seen = async () => pluck(await all(`${C}/tasks`, bob.token), "staffOnlyPaths");
  assert.deepEqual(await seen(), [undefined, undefined]);
  await ok("PUT", `${C}/members/${bob.login}`, { role: "assistant", tasks: ["A"] });
  assertHas(await ok("PUT", `${C}/members/${bob.login}`, { role: "assistant" }), { tasks: ["a"] });
  assert.deepEqual(await seen(), [["hidden/"], undefined]);
  await ok("PUT", `${C}/members/${bob.login}`, { tasks: [] });
  assert.deepEqual(await seen(), [undefined, undefined]);
  await ok("PUT", `${C}/members/${bob.login}`, { tasks: null });
  assert.deepEqual(await seen(), [["hidden/"], ["secret/"]]);
  assert.deepEqual(pluck(await all(`${C}/members?role=student`), "login"), [ann.login]);
  await problem(404, /no user ghost/, "PUT", `${C}/members/ghost`);
});

test("the last instructor cannot lock themselves out", async () => {
  const { ann, teacher, course } = await stack.classroom();
  const member = ({ login }) => `/courses/${course.name}/members/${login}`;
  await problem(409, /without an instructor/, "DELETE", member(teacher), undefined, teacher.token);
  await problem(409, /without an instructor/, "PUT", member(teacher), { role: "assistant" }, teacher.token);
  await ok("PUT", member(ann), { role: "instructor" }, teacher.token);
  await ok("DELETE", member(teacher), undefined, teacher.token);
  await ok("DELETE", member(ann));
});

test("joining a group leaves the other one of that course or task", async () => {
  const { ann, bob, course, task } = await stack.classroom({ mode: "group" });
  const C = `/courses/${course.name}`;
  await ok("PUT", `${C}/groups/red`, { members: [ann.login, bob.login, ann.login.toUpperCase()] });
  await ok("PUT", `${task.api}/groups/red`, { members: [bob.login] });
  await ok("PUT", `${C}/groups/blue`, { members: [bob.login] });
  await ok("PUT", `${C}/groups/blue`);
  const groups = [
    { name: "blue", members: [bob.login] },
    { name: "red", members: [ann.login] },
  ];
  assert.deepEqual(await all(`${C}/groups`), groups);
  assert.deepEqual(await all(`${task.api}/groups`), [{ name: "red", members: [bob.login] }]);
  await ok("DELETE", `${C}/members/${bob.login}`);
  assert.deepEqual((await ok("GET", `${C}/groups/blue`)).members, []);
});

test("deleting a member, user or group keeps their work, and a namesake does not get it", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom();
  const [C, team] = [`/courses/${course.name}`, await course.task({ mode: "group" })];
  await ok("PUT", `${C}/groups/red`, { members: [bob.login] });
  const commit = await ann.via("https").push(task.path, { a: "a" });
  const teamCommit = await bob.via("https").push(team.path, { b: "b" });

  await ok("DELETE", `${C}/members/${ann.login}`);
  refused(await ann.via("https").lsRemote(task.path), /no access/);
  assertHas((await all(`${task.api}/submissions`))[0], { owner: ann.login, commit });
  await ok("DELETE", `/users/${ann.login}`);
  await ok("DELETE", `${C}/groups/red`);
  await ok("PUT", `${C}/groups/red`, { members: [bob.login] });
  const orphans = await all(`/repos?course=${course.name}`);
  assert.deepEqual(pluck(orphans, "path"), [null, null]);
  assert.equal(await bob.via("https").head(team.path), null);

  for (const { id, kind } of orphans) {
    await ok("PUT", `/repos/${id}`, { path: `attic/${id}` });
    assert.equal(await teacher.via("https").head(`attic/${id}`), kind === "user" ? commit : teamCommit);
  }
});

test("a change that would strand pushed work is refused", async () => {
  const { ann, teacher, course, task } = await stack.classroom({}, { mode: "individual" });
  const C = `/courses/${course.name}`;
  await ok("PUT", `${C}/groups/red`, { members: [ann.login] });
  await teacher.via("https").push(`${task.path}/${ann.login}`, { a: "staff only so far" });
  await ok("PUT", task.api, { mode: "group" });
  await ann.via("https").push(task.path, { a: "a" });
  await ann.via("https").push(course.path, { a: "a" });

  await problem(409, /from group to shared would strand .* 1 repository/, "PUT", task.api, { mode: "shared" });
  await problem(409, /groups of its own.* would strand/, "PUT", `${task.api}/groups/new`);
  await problem(409, /would strand/, "PUT", C, { mode: "group" });
  await ok("PUT", task.api, { mode: "group" });
  await ok("PUT", C, { mode: "individual" });
});

test("a backend chooses the ID of a course's repository, and finds one by its path", async () => {
  const { ann, bob, course, task } = await stack.classroom();
  const slot = { course: course.name, task: task.name, owner: ann.login };
  assertHas(await ok("PUT", "/repos/Chosen-1", slot), { ...slot, path: `${task.path}/${ann.login}`, kind: "user" });
  await ann.via("ssh").push(task.path, { a: "a" });
  assert.ok(existsSync(join(stack.repoRoot, "Chosen-1.git")));
  assert.deepEqual(pluck(await all(`/repos?path=${task.path}.git`, ann.token), "id"), ["Chosen-1"]);
  assert.deepEqual(await all(`/repos?path=${task.path}`, bob.token), []);
  await problem(409, /already the repository Chosen-1/, "PUT", "/repos/second", slot);
  await problem(409, /exists, and is not/, "PUT", "/repos/Chosen-1", { ...slot, owner: bob.login });
  await problem(404, /No course, task, student or group/, "PUT", "/repos/second", { ...slot, owner: "ghost" });
  assertHas(await ok("PUT", "/repos/whole", { course: course.name }), { path: course.name, kind: "shared" });
  assert.deepEqual(pluck(await all(`/repos?course=${course.name}&task=${task.name}`), "id"), ["Chosen-1"]);
});

test("plain paths and courses never shadow each other", async () => {
  await ok("PUT", "/courses/algebra");
  await ok("PUT", "/repos/p1", { path: "kit_a/lint" });
  for (const path of ["algebra", "Algebra/task9"]) await problem(409, /would shadow/, "PUT", "/repos/p1", { path });
  await problem(409, /kit_a\/lint would shadow/, "PUT", "/courses/kit_a");
  await problem(409, /already the repository p1/, "PUT", "/repos/p2", { path: "kit_a/lint" });
  for (const name of ["kit", "kit__"]) await ok("PUT", `/courses/${name}`);
});

test("an instructor opens a repository to a guest or to all, before its first use", async () => {
  const { ann, bob, teacher, task } = await stack.classroom();
  const path = `${task.path}/${ann.login}`;
  const { id } = await ok("POST", "/repos", { path }, teacher.token);
  await ok("PUT", `/repos/${id}/acl/${bob.login}`, { access: "read" }, teacher.token);
  assert.deepEqual(await all(`/repos/${id}/acl`), [{ login: bob.login, access: "read" }]);
  succeeded(await bob.via("https").lsRemote(path));
  await ok("DELETE", `/repos/${id}/acl/${bob.login}`, undefined, teacher.token);
  refused(await bob.via("https").lsRemote(path), /no access/);
  await ok("PUT", `/repos/${id}`, { public: true }, teacher.token);
  succeeded(await stack.client("https").lsRemote(path));
});

test("an extension is days or times, and its reply shows what then holds", async () => {
  const times = { dueAt: new Date("2030-03-30T22:59:00Z"), closesAt: new Date("2030-04-02T21:59:00Z") };
  const { ann, course, task } = await stack.classroom({ mode: "group", ...times }, { timezone: "Europe/Prague" });
  await course.group("red", [ann]);
  const of = (owner) => `${task.api}/extensions/${owner}`;
  // The clocks go forward in that night, and 23:59 stays 23:59.
  const oneDay = { dueAt: "2030-03-31T21:59:00.000Z", closesAt: "2030-04-03T21:59:00.000Z" };
  assertHas(await ok("PUT", of("red"), { days: 1 }), { kind: "group", days: 1, dueAt: null, effective: oneDay });

  const may = "2030-05-01T00:00:00.000Z";
  await ok("PUT", of(ann.login), { days: 3 });
  const effective = { dueAt: may, closesAt: may };
  assertHas(await ok("PUT", of(ann.login), { dueAt: may }), { kind: "user", days: null, closesAt: null, effective });
  assertHas(await ok("PUT", of(ann.login), { closesAt: may }), { dueAt: may, closesAt: may });
  assert.deepEqual(pluck(await all(`${task.api}/extensions`), "effective"), [effective, effective]);
  assertHas(await ok("PUT", of(ann.login), { days: 1 }), { dueAt: null, closesAt: null, effective: oneDay });
  await problem(404, /no student or group ghost/, "PUT", of("ghost"), { days: 1 });
});

test("an extension reopens a closed task at the next push", async () => {
  const { ann, teacher, task } = await stack.classroom({ closesAt: minutesFromNow(-5) });
  const work = await ann.via("https").init(task.path);
  await work.commit();
  refused(await work.push(), /closed/);
  await ok("PUT", `${task.api}/extensions/${ann.login}`, { days: 1 }, teacher.token);
  succeeded(await work.push());
  assertHas((await all(`${task.api}/submissions`))[0], { late: false, extended: true });
  await ok("DELETE", `${task.api}/extensions/${ann.login}`, undefined, teacher.token);
  assertHas((await all(`${task.api}/submissions`))[0], { late: true, extended: false });
});

test("rules hold for git in their order, and a repository's come before its task's", async () => {
  const { ann, teacher, course, task } = await stack.classroom();
  await course.group("red", [ann]);
  const refs = [
    { effect: "allow", pattern: "{login}-*", changes: ["create"], group: "red", user: null, role: null },
    { effect: "deny", pattern: "*", changes: ["create", "delete"], group: null, user: null, role: "student" },
  ];
  await ok("PUT", `${task.api}/rules`, { refs, protectedPaths: ["tests/"] });
  const rules = await ok("PUT", `${task.api}/rules`, { maxFileBytes: 100 });
  assertHas(rules, { refs, protectedPaths: ["tests/"], maxFileBytes: 100, personalBranches: null });
  assert.deepEqual(await ok("PUT", `${task.api}/rules`, rules), rules);

  const work = await ann.via("https").init(task.path);
  await work.commit();
  refused(await work.push(), /may not create refs\/heads\/main/);
  succeeded(await work.push(`HEAD:refs/heads/${ann.login}-idea`));
  const { id } = await stack.repoOf(task, ann);
  const own = { refs: [{ effect: "allow", pattern: "main", user: ann.login }], protectedPaths: [] };
  await ok("PUT", `/repos/${id}/rules`, own, await teacher.addToken({ repoId: id }));
  await work.commit({ "tests/big": "x".repeat(101) });
  refused(await work.push(), /over the limit of 100 bytes/);
  await ok("DELETE", `${task.api}/rules`);
  assertHas(await ok("GET", `${task.api}/rules`), { refs: [], protectedPaths: null, maxFileBytes: null });
  succeeded(await work.push());
});
