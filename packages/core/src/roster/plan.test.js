import assert from "node:assert/strict";
import { test } from "node:test";
import { readEntry } from "./entry.ts";
import { findLayout } from "./layout.ts";
import { planImport } from "./plan.ts";

const layout = findLayout([{ line: 1, cells: ["login", "email", "name", "group", "role", "student number"] }], {});
const account = (login, fields) => ({ id: 1, login, email: null, name: null, role: null, ...fields });
const student = (login, fields) => account(login, { role: "student", ...fields });

/** Each row is `login|email|name|group|role|number`, and the first is line 2. */
function plan(rows, accounts = [], intent = {}) {
  const results = rows.map((row, index) => readEntry({ line: index + 2, cells: row.split("|") }, layout));
  const [entries, skipped] = [results.filter(({ reason }) => !reason), results.filter(({ reason }) => reason)];
  const state = { courseId: 1, accounts, groups: new Map(), groupsOf: new Map() };
  return planImport({ entries, skipped, warnings: [] }, state, { role: "student", ...intent });
}
const steps = ({ steps }) => steps.map(({ person, ...changes }) => [person.login, ...Object.values(changes)].join(" "));

test("one person listed twice is enrolled once", () => {
  for (const rows of [
    ["adoe||Ann Doe", "ADoe|adoe@x|DOE, Ann B."],
    ["|adoe@x", "|ADoe@X"],
    ["adoe||Ann Doe|||7", "adoe||Ann Roe|||7"],
  ]) {
    assert.deepEqual(steps(plan(rows)), ["adoe student"]);
    assert.match(plan(rows).skipped[0].reason, /repeats adoe of line 2/);
  }
});

test("two people who would share a login or an address are an error", () => {
  for (const rows of [
    ["|ann@one", "|ann@two"],
    ["ann@one", "ann@two"],
    ["ann||Ann Doe", "ann||Ann Roe"],
    ["ann||Ann Doe|||7", "ann||Ann Doe|||8"],
    ["|ann@x|Ann Doe", "|ann@x|Ann Roe"],
    ["ann|ann@x", "doe|ann@x"],
  ]) {
    assert.throws(() => plan(rows), /Lines 2 and 3/, rows.join());
  }
  assert.throws(() => plan(["ann", "ann|ann@one", "ann|ann@two"]), /Lines 2 and 4/);
});

test("a row is an existing account only where nothing speaks against it", () => {
  const doe = [account("ann", { email: "doe@x", name: "Ann Doe" })];
  assert.throws(() => plan(["ann|roe@x"], doe), /Line 2: the login ann is taken by an account with another address/);
  assert.throws(
    () => plan(["other|doe@x"], doe),
    /Line 2: "doe@x" is the address of an account whose login is not other/,
  );
  assert.throws(() => plan(["|ann@x|Ann Roe"], [account("ann", { name: "Ann Doe" })]), /another name/);
  assert.deepEqual(steps(plan(["|doe@x", "|doe@y"], doe)), ["ann student", "doe student"]);
  assert.match(plan(["ann||Ann Roe"], doe).warnings[0].message, /Check that it is the same person/);
  assert.match(plan(["|o'neil@x"]).skipped[0].reason, /No login can be made/);
  assert.match(plan(["123"], [student("00123")]).skipped[0].reason, /00123 without the leading zeros/);
});

test("roles are raised, never lowered", () => {
  const members = [student("ann"), account("ta", { role: "assistant" }), account("prof", { role: "instructor" })];
  const result = plan(["ann||||TA", "ta", "prof||||Student", "new||||Trainer/in", "both||||Teacher, Student"], members);
  assert.deepEqual(steps(result), ["ann assistant", "new instructor", "both student"]);
  assert.deepEqual(result.warnings, [{ line: 4, message: "prof stays instructor: an import never lowers a role." }]);
  assert.deepEqual(steps(plan(["new"], [], { role: "assistant" })), ["new assistant"]);
});

test("groups get names for URLs, and two never become one", () => {
  const result = plan(["a|||Équipe 1", "b|||équipe  1", "c|||red, blue", "d|||红队", "e|||No groups", "f|||red|TA"]);
  assert.deepEqual(result.newGroups, ["equipe-1"]);
  assert.deepEqual(steps(result).slice(0, 3), ["a student equipe-1", "b student equipe-1", "c student"]);
  assert.deepEqual(
    result.warnings.map(({ line }) => line),
    [4, 5],
  );
  assert.match(plan(["a|||red", "a|||blue"]).warnings[0].message, /more than one group/);
  assert.throws(() => plan(["a|||红1", "b|||蓝1"]), /would both be 1/);
});

test("a placeholder does not make strangers one team", () => {
  const labels = ["TBD", "Keine Gruppe", "No team", "Not assigned", "Sin grupo"];
  assert.deepEqual(plan(labels.map((label, index) => `s${index}|||${label}`)).newGroups, []);
});

test("only students whom no row may stand for are removed", () => {
  const members = [
    ...[student("ann"), student("gone"), student("bob"), student("cy", { name: "Cy Lee" }), student("007")],
    account("ta", { role: "assistant" }),
  ];
  const rows = ["ann", "bob|not an address", "||Lee, Cy", "7", "Total"];
  assert.deepEqual(plan(rows, members).leavers, []);
  const { leavers, warnings } = plan(rows, members, { remove: true });
  assert.deepEqual(
    leavers.map(({ login }) => login),
    ["gone"],
  );
  assert.equal(warnings.length, 3);
  assert.throws(() => plan([...rows, "go ne"], members, { remove: true }), /Line 7 cannot be read/);
  assert.throws(() => plan(["ta", "Total"], members, { remove: true }), /lists no student/);
});
