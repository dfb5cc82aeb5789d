import assert from "node:assert/strict";
import { test } from "node:test";
import { parseOwnerName } from "@coursegit/core/names";
import { readEntry } from "../reading/entry.ts";
import { findLayout } from "../reading/layout.ts";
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
const personChanges = ({ personChanges }) =>
  personChanges.map(({ person, ...changes }) => [person.login, ...Object.values(changes)].join(" "));

test("one person listed twice is enrolled once", () => {
  for (const rows of [
    ["adoe||Ann Doe", "ADoe|adoe@x|DOE, Ann B."],
    ["|adoe@x", "|ADoe@X"],
    ["adoe||Ann Doe|||7", "adoe||Ann Roe|||7"],
  ]) {
    assert.match(personChanges(plan(rows)).join(), /^adoe student( 7)?$/);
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

test("a row is matched to an existing account only if nothing in it contradicts that account", () => {
  const doe = [account("ann", { email: "doe@x", name: "Ann Doe" })];
  assert.throws(() => plan(["ann|roe@x"], doe), /Line 2: the login ann is taken by an account with another address/);
  assert.throws(
    () => plan(["other|doe@x"], doe),
    /Line 2: "doe@x" is the address of an account whose login is not other/,
  );
  assert.throws(() => plan(["|ann@x|Ann Roe"], [account("ann", { name: "Ann Doe" })]), /another name/);
  assert.deepEqual(personChanges(plan(["|doe@x", "|doe@y"], doe)), ["ann student", "doe student"]);
  assert.match(plan(["ann||Ann Roe"], doe).warnings[0].message, /Check that it is the same person/);
  assert.match(plan(["123", "bob"], [student("00123")]).skipped[0].reason, /00123 without the leading zeros/);
});

test("roles are raised, never lowered", () => {
  const members = [student("ann"), account("ta", { role: "assistant" }), account("prof", { role: "instructor" })];
  const result = plan(["ann||||TA", "ta", "prof||||Student", "new||||Trainer/in", "both||||Teacher, Student"], members);
  assert.deepEqual(personChanges(result), ["ann assistant", "new instructor", "both student"]);
  assert.deepEqual(result.warnings, [{ line: 4, message: "prof stays instructor: an import never lowers a role." }]);
  assert.deepEqual(personChanges(plan(["new"], [], { role: "assistant" })), ["new assistant"]);
});

test("groups get names for URLs, and two never become one", () => {
  const result = plan(["a|||Équipe 1", "b|||équipe  1", "c|||red, équipe 1", "d|||?", "e|||No groups", "f|||red|TA"]);
  assert.deepEqual(result.newGroups, ["equipe-1"]);
  assert.deepEqual(personChanges(result).slice(0, 3), ["a student equipe-1", "b student equipe-1", "c student"]);
  assert.deepEqual(
    result.warnings.map(({ line }) => line),
    [4, 5],
  );
  assert.match(plan(["a|||red", "a|||blue"]).warnings[0].message, /more than one group/);
  assert.throws(() => plan(["a|||A & B", "b|||A / B"]), /would both be a-b/);
});

test("a team may be named in any script, and gets the same name in every import", () => {
  const labels = ["红队", "蓝队", "红1", "蓝1", "Команда 1", "فريق", "Team 🦊", "Team 🐼", "x".repeat(80)];
  const { newGroups, warnings } = plan(labels.map((label, index) => `s${index}|||${label}`));
  assert.deepEqual(
    newGroups,
    labels.map((label) => plan([`a|||${label}`]).newGroups[0]),
  );
  for (const [index, name] of newGroups.entries()) {
    assert.equal(parseOwnerName(name), name);
    assert.ok(warnings[index].message.includes(labels[index]) && warnings[index].message.includes(name));
  }
  assert.deepEqual(plan(["a|||Blåbær Łódź"]).newGroups, ["blabaer-lodz"]);
  assert.deepEqual(regroup({ 1: "a b" }, { 第1组: "a b c" }), ["c to 1"]);
});

test("any valid address gives a login, and the report names one that is not its start", () => {
  const { personChanges, warnings } = plan(["|o'neil@x", "|josé@x", "|张伟@例子.中国", "|a+b@x"]);
  assert.match(personChanges.map(({ person }) => person.login).join(" "), /^oneil jose user-[0-9a-f]{8} a\+b$/);
  assert.deepEqual(
    warnings.map(({ line }) => line),
    [2, 3, 4],
  );
});

test("a student number is stored as written, and not replaced by a damaged one", () => {
  const members = ["a", "b", "c", "d"].map((login, index) => student(login, { studentNumber: `00${index + 1}` }));
  const result = plan(["a|||||1", "b|||||1.2E+11", "c", "d|||||009", "e|||||007"], members);
  assert.deepEqual(personChanges(result), ["d 009", "e student 007"]);
  assert.match(result.warnings[0].message, /of b was rounded/);
});

test("an import that skips every row fails, and names an option", () => {
  assert.throws(() => plan(["Ann Doe", "Bo Li"]), /Every row was skipped.*Line 2.*loginColumn/);
  assert.throws(() => plan(["ann||||Observer"]), /Every row was skipped.*roleColumn/);
});

/** Both are like `{red: "a b"}`. Gives the renamings and the moves. */
function regroup(before, after, intent = {}) {
  const rowsOf = (groups) =>
    Object.entries(groups).flatMap(([name, logins]) => logins.split(" ").map((login) => [login, name]));
  const accounts = rowsOf(before).map(([login], id) => student(login, { id: id + 1 }));
  const groups = new Map(Object.keys(before).map((name, id) => [name, id]));
  const groupsOf = new Map(rowsOf(before).map(([, name], id) => [id + 1, [name]]));
  const entries = rowsOf(after).map(([login, name], line) =>
    readEntry({ line: line + 2, cells: [login, "", "", name] }, layout),
  );
  const result = planImport(
    { entries, skipped: [], warnings: [] },
    { accounts, groups, groupsOf },
    { role: "student", ...intent },
  );
  return [
    ...result.renamedGroups.map(({ from, to }) => `${from} is ${to}`).sort(),
    ...result.personChanges.map(({ person, group }) => `${person.login} to ${group}`),
  ];
}

test("the same team under a new name is a renamed group", () => {
  const pairs = { red: "a b", blue: "c d" };
  assert.deepEqual(regroup(pairs, { rose: "a b", blue: "c d" }), ["red is rose"]);
  assert.deepEqual(regroup(pairs, { blue: "a b", red: "c d" }), ["blue is red", "red is blue"]);
  assert.deepEqual(regroup(pairs, { blue: "a b", navy: "c d" }), ["blue is navy", "red is blue"]);
  assert.deepEqual(regroup(pairs, { rose: "a b new" }), ["red is rose", "new to rose"]);
  assert.deepEqual(regroup(pairs, { rose: "a", blue: "c d" }, { remove: true }), ["red is rose"]);
  assert.deepEqual(regroup({ red: "a b c", blue: "d e" }, { rose: "a b", navy: "c d e" }), [
    "blue is navy",
    "red is rose",
    "c to navy",
  ]);
});

test("a move, a split, a merger and a reshuffle rename nothing", () => {
  const [pairs, triples] = [
    { red: "a b", blue: "c d" },
    { red: "a b c", blue: "d e f" },
  ];
  for (const [before, after] of [
    [pairs, { green: "a" }],
    [pairs, { x: "a", y: "b" }],
    [pairs, { x: "a b c d" }],
    [pairs, { blue: "a b" }],
    [pairs, { x: "a c", y: "b d" }],
    [triples, { x: "a b d", y: "c e f" }],
    [triples, { x: "a b", red: "c" }],
    [
      { ...triples, green: "g h i" },
      { x: "a b", y: "c d g", z: "e h", w: "f i" },
    ],
  ]) {
    assert.deepEqual(
      regroup(before, after).filter((change) => change.includes(" is ")),
      [],
      JSON.stringify(after),
    );
  }
});

test("a placeholder does not make strangers one team", () => {
  const labels = ["TBD", "Keine Gruppe", "No team", "Not assigned", "Sin grupo"];
  assert.deepEqual(plan(labels.map((label, index) => `s${index}|||${label}`)).newGroups, []);
});

test("a student is removed only if no row, skipped or not, may be theirs", () => {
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
