// Who is credited with a group task's work, and who reaches it, while groups and accounts change.
import assert from "node:assert/strict";
import { test } from "node:test";
import { calls } from "../api/calls.js";
import { computer } from "../printed/computer.js";
import { examples } from "../printed/excerpts.js";
import { refused, until } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({}, { shareLogins: true });
const { ok, problem } = calls(stack);

/** Red, of ann and bob, has pushed. Blue, of cat, has not. dan is in no group. */
async function project(via = "https") {
  const [ann, bob, cat, dan, teacher] = await Promise.all(
    ["ann", "bob", "cat", "dan", "teacher"].map((name) => stack.user(name)),
  );
  const course = await stack.course({ students: [ann, bob, cat, dan], instructors: [teacher] });
  const [red, blue] = [await course.group("red", [ann, bob]), await course.group("blue", [cat])];
  const task = await course.task({ mode: "group" });
  const commit = await ann.via(via).push(task.path);
  const setGroup = (name, people) =>
    ok("PUT", `/courses/${course.name}/groups/${name}`, { members: people.map(({ login }) => login) });
  return { ann, bob, cat, dan, teacher, course, task, red, blue, commit, setGroup };
}

/** Like "red: ann bob 4f2a…", without the numbers that make logins unique. */
async function credit(task, at = "due") {
  const { items } = await ok("GET", `${task.api}/submissions?at=${at}`);
  const names = (members) => members.map((login) => login.replace(/\d+$/, "")).join(" ");
  return Object.fromEntries(items.map(({ owner, members, commit }) => [owner, [names(members), commit]]));
}

const move = (person, group) =>
  stack.sql("DELETE FROM group_members WHERE user_id = ?; INSERT INTO group_members VALUES (?, ?)", [
    person.id,
    group.id,
    person.id,
  ]);

onBothTransports(
  "a reshuffle by SQL after closing changes neither credit nor access, but holds for the next task",
  async (via) => {
    const { ann, bob, cat, dan, course, task, red, blue, commit } = await project(via);
    await task.set({ closesAt: new Date() });
    await move(bob, blue);
    await move(cat, red);
    await course.group("green", [dan]);

    assert.equal(await bob.via(via).head(task.path), commit);
    refused(await cat.via(via).lsRemote(`${task.path}/red`), /There is no repository/);
    assert.deepEqual(await credit(task), { blue: ["cat", null], red: ["ann bob", commit] });
    refused(await dan.via(via).lsRemote(task.path), /were fixed at its deadline, and you are in none/);

    const next = await course.task({ mode: "group" });
    const pushed = await cat.via(via).push(next.path);
    assert.equal(await ann.via(via).head(next.path), pushed);
    assert.deepEqual(await credit(next), { blue: ["bob", null], green: ["dan", null], red: ["ann cat", pushed] });
  },
);

test("a change by SQL just before the deadline counts, though nobody makes a request", async () => {
  const { dan, task, red, commit } = await project();
  await move(dan, red);
  await task.set({ dueAt: minutesFromNow(1.5) });
  await until("the record", async () => (await stack.sql("SELECT 1 FROM team_members WHERE user_id = ?", [dan.id]))[0]);
  await task.set({ dueAt: new Date() });
  await stack.sql("DELETE FROM group_members WHERE group_id = ?", [red.id]);
  assert.deepEqual((await credit(task)).red, ["ann bob dan", commit]);
});

onBothTransports(
  "groups that are deleted and made anew leave a closed task's work, members and extensions",
  async (via) => {
    const { ann, bob, cat, teacher, course, task, commit } = await project(via);
    await task.set({ closesAt: minutesFromNow(-60) });
    await ok("PUT", `${task.api}/extensions/red`, { days: 1 });
    await stack.sql("DELETE FROM course_groups WHERE course_id = ?", [course.id]);
    await course.group("red", [cat, ann]);

    assert.deepEqual(await credit(task), { blue: ["cat", null], red: ["ann bob", commit] });
    const later = await bob.via(via).push(task.path);
    assert.equal(await teacher.via(via).head(`${task.path}/red`), later);
    refused(await cat.via(via).lsRemote(`${task.path}/red`), /There is no repository/);
    await ok("DELETE", `${task.api}/extensions/red`);
    assert.deepEqual((await credit(task)).red, ["ann bob", null]);
  },
);

test("a member's extension stays with the team that they were in, even when their account is deleted", async () => {
  const { bob, task, blue, commit } = await project();
  await task.set({ closesAt: minutesFromNow(-60) });
  await ok("PUT", `${task.api}/extensions/${bob.login}`, { days: 1 });
  await move(bob, blue);
  await ok("DELETE", `/users/${bob.login}`);
  assert.deepEqual(await credit(task), { blue: ["cat", null], red: ["ann bob", commit] });
  assert.equal((await stack.submission(task, "blue")).extended, false);
});

test("while late work is taken, someone in no team can join one that has handed in nothing, and no other", async () => {
  const { ann, bob, cat, dan, task, commit, setGroup } = await project();
  await ok("PUT", task.api, { dueAt: new Date().toISOString() });
  assert.deepEqual((await setGroup("red", [ann, dan])).teamsFixedIn, [task.name]);
  refused(await dan.via("https").lsRemote(task.path), /you are in none/);
  await setGroup("blue", [bob, cat, dan]);
  await dan.via("https").push(task.path);
  assert.deepEqual(await credit(task), { blue: ["cat dan", null], red: ["ann bob", commit] });
});

test("a deadline that moves into the future opens the teams again, unless that would hand work to others", async () => {
  const { ann, bob, cat, dan, task, commit, setGroup } = await project();
  const setDue = (minutes) => ok("PUT", task.api, { dueAt: minutesFromNow(minutes).toISOString() });
  await setDue(0);
  await setGroup("red", [cat]);
  assert.equal((await setDue(60)).teamsFixed, true);
  assert.match((await ok("PUT", `${task.api}/extensions/${dan.login}`, { days: 1 })).warning, /is in no team/);
  assert.deepEqual((await credit(task)).red, ["ann bob", commit]);
  refused(await cat.via("https").lsRemote(`${task.path}/red`), /There is no repository/);

  await setGroup("red", [ann, bob]);
  assert.equal((await setGroup("red", [ann, bob, dan])).teamsFixedIn, undefined);
  assert.equal(await dan.via("https").head(task.path), commit);
});

test("staff correct a fixed team with a reason, and no group changes", async () => {
  const { ann, bob, cat, dan, teacher, course, task, commit, setGroup } = await project();
  const path = `${task.api}/teams/red`;
  const body = { members: [ann.login, bob.login, cat.login], reason: "Joined in week 2" };
  await problem(409, /still follow the groups. Change the group red/, "PUT", path, body);
  await task.set({ closesAt: new Date() });
  await problem(400, /reason is empty/, "PUT", path, { ...body, reason: " " });
  await problem(400, /has no member nobody/, "PUT", path, { ...body, members: ["nobody"] });
  await problem(404, /has no team green/, "PUT", `${task.api}/teams/green`, body);

  const team = await ok("PUT", path, body, teacher.token);
  assert.deepEqual(team, {
    name: "red",
    members: body.members,
    fixed: true,
    correction: `${teacher.login}: Joined in week 2`,
  });
  await setGroup("green", [dan]);
  await ok("PUT", `${task.api}/teams/green`, { members: [dan.login], reason: "Enrolled late" });
  assert.deepEqual(await credit(task), { green: ["dan", null], red: ["ann bob cat", commit] });
  assert.equal(await cat.via("ssh").head(task.path), commit);
  const [blue] = (await ok("GET", `${task.api}/teams`)).items;
  assert.equal(blue.correction, `${team.correction} (moved out: ${cat.login})`);
  assert.deepEqual((await ok("GET", `/courses/${course.name}/groups/red`)).members, [ann.login, bob.login]);
  const { items } = await ok("GET", `/audit?course=${course.name}&kind=change&actor=${teacher.login}`);
  assert.match(items[0].detail, /Joined in week 2/);
});

test("the manual's commands correct a team", async () => {
  const { ann, bob, teacher, course, task } = await project();
  await ok("PUT", `/courses/${course.name}/groups/red`, { members: [ann.login] });
  await ok("PUT", task.api, { dueAt: new Date().toISOString() });
  const script = examples(stack, "docs/teachers/teams.md", "Correcting a fixed team")[0]
    .replaceAll("graphics/project", task.path)
    .replace("ann bob", `${ann.login} ${bob.login}`);
  const staff = computer(stack, teacher, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: teacher.token });
  assert.match(await staff.output(script), new RegExp(`red +${ann.login} +yes.*Bob joined`, "s"));
  assert.equal((await credit(task)).red[0], "ann bob");
});

test("the work of a group that is deleted before the deadline stays listed, beside a new group of its name", async () => {
  const { ann, teacher, course, task, red, commit, setGroup } = await project();
  await ok("DELETE", `/courses/${course.name}/groups/red`);
  assert.deepEqual((await credit(task)).red, ["", commit]);
  await setGroup("red", [ann]);
  const listed = await credit(task);
  assert.deepEqual(
    [listed.red, listed[`red-${red.id}`]],
    [
      ["ann", null],
      ["", commit],
    ],
  );
  assert.equal(await teacher.via("https").head((await stack.submission(task, `red-${red.id}`)).path), commit);
});

for (const fields of [{ mode: "individual" }, { mode: "shared", studentsWrite: true }]) {
  test(`the work of a deleted user stays listed, and a new user of that login gets none of it (${fields.mode})`, async () => {
    const { ann, teacher, course, task } = await stack.classroom(fields);
    const commit = await ann.via("https").push(task.path);
    await stack.sql("DELETE FROM users WHERE id = ?", [ann.id]);
    assert.equal((await stack.submission(task, ann.login)).commit, commit);

    await course.enrol({ id: await stack.insert("users", { login: ann.login }) });
    assert.equal((await stack.submission(task, ann.login)).commit, null);
    const former = await stack.submission(task, `${ann.login}-${ann.id}`);
    assert.deepEqual([former.commit, await teacher.via("ssh").head(former.path)], [commit, commit]);
  });
}
