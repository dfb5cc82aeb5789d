import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { assertHas, calls, pluck } from "../api/calls.js";
import { computer } from "../printed/computer.js";
import { refused } from "../support/processes.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const { ok, problem, snapshot } = calls(stack);

const route = (course, query = "") => `/courses/${course.name}/roster?${query}`;
const load = (course, file, query, by) => ok("POST", route(course, query), Buffer.from(file), by?.token);
const refuse = (status, why, course, file, query, by) =>
  problem(status, why, "POST", route(course, query), Buffer.from(file), by?.token);
const list = async (path) => (await ok("GET", path)).items;
const logins = async (course) => pluck(await list(`/courses/${course.name}/members`), "login");

for (const name of [
  "github-classroom.csv",
  "canvas.csv",
  "blackboard.xls",
  "moodle-bom.csv",
  "excel-1252.csv",
  "workbook.xlsx",
]) {
  test(`${name} enrols its two students, and a second import changes nothing`, async () => {
    const [course, file] = [
      await stack.course(),
      readFileSync(new URL(`../fixtures/rosters/${name}`, import.meta.url)),
    ];
    assert.deepEqual(pluck((await load(course, file)).added, "login"), ["adoe", "jnunez"]);
    const members = await list(`/courses/${course.name}/members`);
    assert.deepEqual(pluck(members, "name"), ["Ann Doe", name.startsWith("github") ? null : "José Núñez"]);
    const before = await snapshot();
    assertHas(await load(course, file), { added: [], changed: [], unchanged: 2, newGroups: [] });
    assert.equal(await snapshot(), before);
  });
}

test("a dry run reports what the import then does, which is audited", async () => {
  const { ann, bob, teacher, course } = await stack.classroom();
  await course.group("old", [ann]);
  const file = `Kennung;Wer;Team\nneu;"Neu, Zoë";Team 1\n${ann.login};;Team 1\n;;Team 2\n`;
  const before = await snapshot();
  const dry = await load(course, file, "dryRun=true&remove=true&nameColumn=Wer", teacher);
  assert.equal(await snapshot(), before);
  assertHas(dry, {
    added: [
      { line: 2, login: "neu", name: "Zoë Neu", email: null, role: "student", group: "team-1", newAccount: true },
    ],
    changed: [{ line: 3, login: ann.login, group: "team-1" }],
    removed: [{ login: bob.login, name: null, email: bob.email }],
    skipped: [{ line: 4, reason: "It names nobody." }],
  });

  assert.deepEqual(await load(course, file, "remove=true&nameColumn=Wer", teacher), { ...dry, dryRun: false });
  assert.deepEqual(await list(`/courses/${course.name}/groups`), [
    { name: "old", members: [] },
    { name: "team-1", members: [ann.login, "neu"] },
  ]);
  const origins = "SELECT login, imported_by_user_id AS importer FROM users WHERE imported_for_course_id = ?";
  assert.deepEqual(await stack.sql(origins, [course.id]), [{ login: "neu", importer: teacher.id }]);
  const audited = "SELECT action, target, actor FROM audit_log WHERE kind = 'change' AND course_id = ? ORDER BY id";
  assert.deepEqual((await stack.sql(audited, [course.id])).map(Object.values), [
    ["set member", `${course.name}/neu`, teacher.login],
    ["set member", `${course.name}/${ann.login}`, teacher.login],
    ["delete member", `${course.name}/${bob.login}`, teacher.login],
    ["import roster", course.name, teacher.login],
  ]);
});

test("removal is only on request, spares staff, and keeps the work", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom();
  const commit = await bob.via("https").push(task.path, { "main.c": "int main;" });
  await load(course, `login\n${ann.login}`, "", teacher);
  for (const file of ["", "login\n", "login\n?!\n", "\0\x01\x02"]) await refuse(400, /./, course, file, "remove=true");
  assert.equal((await logins(course)).length, 3);

  await load(course, `login,role\n${ann.login}\n${teacher.login},student`, "remove=true", teacher);
  assert.deepEqual(pluck(await list(`/courses/${course.name}/members`), "role"), ["student", "instructor"]);
  await assert.rejects(bob.via("https").head(task.path));
  await load(course, `email\n${bob.email}`, "", teacher);
  assert.equal(await bob.via("https").head(task.path), commit);
});

test("an instructor's import neither alters nor reveals an existing account", async () => {
  const { teacher, course } = await stack.classroom();
  const known = await stack.user("known", { email: "Secret@Uni.example", name: "Hidden Name", password: "a password" });
  const bare = await stack.user("bare", { email: null });
  const accounts = () => stack.sql("SELECT * FROM users");
  const before = await accounts();

  const taken = await refuse(
    409,
    /Line 3/,
    course,
    `login,email\nfine,\n${known.login},mine@evil.example`,
    "",
    teacher,
  );
  const held = await refuse(409, /Line 2/, course, "login,email\nother,secret@uni.example", "", teacher);
  const file = `login,email,name,password\n${known.login},,New Name,hunter22\n${bare.login},mine@evil.example,Bare,hunter22`;
  const report = await load(course, file, "", teacher);
  assert.deepEqual(pluck(report.added, "newAccount"), [false, false]);
  assert.deepEqual(await accounts(), before);
  assert.doesNotMatch(JSON.stringify([taken, report]), /secret@|hidden/i);
  const enrolled = await refuse(
    409,
    /rename OLD-LOGIN other/,
    course,
    "login,email\nother,secret@uni.example",
    "",
    teacher,
  );
  for (const { detail } of [held, enrolled]) assert.ok(!detail.includes(known.login));

  await load(course, `login,email\n${bare.login},bare@uni.example\n`);
  assert.equal((await ok("GET", `/users/${bare.login}`)).email, "bare@uni.example");
});

const groups = async (course) =>
  Object.fromEntries((await list(`/courses/${course.name}/groups`)).map(({ name, members }) => [name, members]));
const cli = (token) => computer(stack, {}, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN: token });

test("a comma is part of a team's name, but not in Moodle's list of groups; student numbers are stored", async () => {
  const course = await stack.course();
  await load(course, readFileSync(new URL("../fixtures/rosters/canvas-groups.csv", import.meta.url)));
  const teams = { "maps-routes-and-tiles": ["ngh"], "salt-pepper-co": ["brandto"], "team-10-kites": ["okoron"] };
  assert.deepEqual(await groups(course), teams);
  const { changed, warnings } = await load(course, 'Username,Groups,Nr\nvegal,"red, blue",0042', "numberColumn=Nr");
  assert.deepEqual(changed, [{ line: 2, login: "vegal", studentNumber: "0042" }]);
  assert.match(warnings[0].message, /more than one group/);
  assert.deepEqual(pluck(await list(`/courses/${course.name}/members`), "studentNumber"), [
    "9002",
    "9004",
    "9001",
    "0042",
  ]);
});

/** Red, of ann and bob, has pushed to a task that is due and to one that is not. Blue has not pushed. */
async function teamwork() {
  const { ann, bob, teacher, course, task } = await stack.classroom({ mode: "group" });
  const [cat, dan] = [await stack.user("cat"), await stack.user("dan")];
  for (const person of [cat, dan]) await course.enrol(person);
  await course.group("red", [ann, bob]);
  await course.group("blue", [cat, dan]);
  const due = await course.task({ mode: "group" });
  const [commit, dueCommit] = [await ann.via("https").push(task.path), await ann.via("https").push(due.path)];
  await due.set({ dueAt: new Date() });
  const file = (...names) =>
    `login,team\n${[ann, bob, cat, dan].map(({ login }, at) => `${login},${names[at]}\n`).join("")}`;
  return { ann, bob, cat, teacher, course, task, due, commit, dueCommit, file };
}

test("work follows a team to its new name, also when names are swapped and a member moves", async () => {
  const { ann, bob, cat, teacher, course, task, due, commit, dueCommit, file } = await teamwork();
  const swapped = file("Blue", "Blue", "Red", "Red");
  const before = await snapshot();
  const dry = await load(course, swapped, "dryRun=true", teacher);
  assert.equal(await snapshot(), before);
  assert.deepEqual(dry.renamedGroups.map(({ from, to }) => `${from} ${to}`).sort(), ["blue red", "red blue"]);
  assertHas(dry, { changed: [], newGroups: [], warnings: [] });
  assert.deepEqual(await load(course, swapped, "", teacher), { ...dry, dryRun: false });
  assertHas(await stack.submission(task, "blue"), { commit, members: [ann.login, bob.login] });
  assertHas(await load(course, swapped, "", teacher), { renamedGroups: [], changed: [] });

  const staff = cli(teacher.token);
  staff.write("teams.csv", file("Kites", "Kites", "Kites", "Red"));
  const report = await staff.output(`coursegit roster import ${course.name} teams.csv`);
  assert.match(report, new RegExp(`group blue is renamed to kites.*\nThe task ${due.name} has fixed teams`));
  assert.equal(await cat.via("https").head(task.path), commit);
  assertHas(await stack.submission(due, "kites"), { commit: dueCommit, members: [ann.login, bob.login] });
  const audited = "SELECT target FROM audit_log WHERE action = 'rename group' AND course_id = ?";
  assert.equal((await stack.sql(audited, [course.id])).length, 3);
});

test("a reshuffle renames nothing, and the report warns of work that is left behind or handed to others", async () => {
  const { ann, bob, cat, course, task, due, dueCommit, file } = await teamwork();
  const warned = async (text, more = "") =>
    pluck((await load(course, text, `dryRun=true${more}`)).warnings, "message").join();
  assert.match(
    await warned(file("x", "y", "red", "y")),
    new RegExp(`red has work in ${task.path}, and none of its members stays`),
  );
  assert.match(await warned(`login\n${cat.login}`, "&remove=true"), /red has work .* left without members/);
  assert.equal(await warned(file("red", "blue", "red", "blue")), "");

  const report = await load(course, file("x", "y", "x", "y"));
  assertHas(report, { renamedGroups: [], newGroups: ["x", "y"], teamsFixedIn: [due.name] });
  assert.match(
    pluck(report.warnings, "message").join(),
    new RegExp(`^The group red has work in ${task.path}, and is left without members`),
  );
  assertHas(await stack.submission(due, "red"), { commit: dueCommit, members: [ann.login, bob.login] });
});

test("when logins change, the refusal's command renames the students, and the import then works", async () => {
  const { ann, bob, teacher, course, task } = await stack.classroom();
  const commit = await ann.via("https").push(task.path);
  await load(course, `login,student number\n${bob.login},007`);
  const staff = cli(teacher.token);
  staff.write("new.csv", `login,email,student number\nalee,${ann.email},\nboneil,b.o'neil@uni.example,007\n`);
  const line = `coursegit roster import ${course.name} new.csv`;
  const [command] = /coursegit users rename .*/.exec(refused(await staff.paste(line), /login has changed/).stderr);
  await cli(stack.adminToken).must(command);
  assert.match(await staff.output(line), /0 added, 0 changed, 2 unchanged/);
  assert.equal((await stack.submission(task, "alee")).commit, commit);
  assert.equal((await ok("GET", "/users/boneil")).email, "b.o'neil@uni.example");
});

test("a fault half-way leaves nothing behind", async () => {
  const course = await stack.course();
  const before = await snapshot();
  await stack.sql("ALTER TABLE users ADD CONSTRAINT breaks CHECK (login <> 'half600')");
  const file = `login,group\n${Array.from({ length: 601 }, (_, index) => `half${index},red\n`).join("")}`;
  const { status } = await stack.api("POST", route(course), Buffer.from(file));
  await stack.sql("ALTER TABLE users DROP CONSTRAINT breaks");
  assert.ok(status >= 500);
  assert.equal(await snapshot(), before);
});

test("a task gets groups of its own, unless that strands work", async () => {
  const { ann, teacher, course, task } = await stack.classroom({ mode: "group" });
  const next = await course.task({ mode: "group" });
  await load(course, `login,group\n${ann.login},red`, "", teacher);
  await ann.via("https").push(task.path, { "main.c": "" });
  const file = `login,group\n${ann.login},blue`;
  await refuse(409, /would strand/, course, file, `task=${task.name}&dryRun=true`, teacher);
  await load(course, file, `task=${next.name}`, teacher);
  assert.deepEqual(await list(`${next.api}/groups`), [{ name: "blue", members: [ann.login] }]);
  assert.deepEqual(await list(`/courses/${course.name}/groups`), [{ name: "red", members: [ann.login] }]);
});

test("imports of the same people at once make each account once", async () => {
  const [one, two] = [await stack.course(), await stack.course()];
  const reports = await Promise.all([one, one, two].map((course) => load(course, "login\nrace1\nrace2")));
  assert.deepEqual(
    pluck(
      reports.flatMap(({ added }) => added),
      "newAccount",
    ).sort(),
    [false, false, true, true],
  );
});

test("the Content-Type does not matter, and a mistyped option or a huge file is refused", async () => {
  const course = await stack.course();
  const headers = { authorization: `Bearer ${stack.adminToken}`, "content-type": "application/x-www-form-urlencoded" };
  await fetch(`${stack.http}/api/v1${route(course)}`, { method: "POST", headers, body: "login\na+b" });
  await refuse(400, /dryrun/, course, "login\nc", "dryrun=true");
  await refuse(400, /dryRun/, course, "login\nc", "dryRun=maybe");
  await refuse(413, /10 MB/, course, Buffer.alloc(10_000_001, "a"));
  assert.deepEqual(await logins(course), ["a+b"]);
});

test("10,000 rows are imported", async () => {
  const course = await stack.course();
  const rows = Array.from({ length: 10_000 }, (_, index) => `Student ${index},many${index}@uni.example,g${index >> 2}`);
  const { added, newGroups } = await load(course, `name,email,group\n${rows.join("\n")}`);
  assert.deepEqual([added.length, newGroups.length], [10_000, 2500]);
  const last = await ok("GET", `/courses/${course.name}/groups/g2499`);
  assert.deepEqual(last.members, ["many9996", "many9997", "many9998", "many9999"]);
});
