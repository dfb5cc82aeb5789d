import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { refused, succeeded, until } from "../support/processes.js";
import { unique } from "../support/provision.js";
import { useStack } from "../support/stack.js";
import { laptop } from "./laptop.js";

const stack = await useStack();
const admin = laptop(stack, stack.adminToken);
const { ann, bob, teacher, course, task } = await stack.classroom({}, { timezone: "Europe/Berlin" });
const staff = laptop(stack, teacher.token);
const get = async (path) => (await stack.api("GET", path)).body;

test("accounts: a login of digits stays text, and a password comes from stdin", async () => {
  const added = await admin.json("users add 00123 --name 1e5 --password", { input: "\ufeffcorrect horse\r\n" });
  assert.deepEqual([added.login, added.name], ["00123", "1e5"]);
  const authorization = `Basic ${btoa("00123:correct horse")}`;
  assert.equal((await fetch(`${stack.http}/api/v1/user`, { headers: { authorization } })).status, 200);
  refused(await admin.cli("users add 00123 --name Other"), /00123 is there already/);
  const changed = await admin.json("users set 00123 --name none --disabled --no-password");
  assert.deepEqual([changed.name, changed.disabled, changed.hasPassword], [null, true, false]);
  await admin.must("users delete 00123 --yes");
  assert.equal(refused(await admin.cli("users set 00123 --name Typo"), /no user 00123/).status, 1);
});

test("keys and tokens are the caller's own unless a user is named", async () => {
  const { keyFile, publicKey } = await stack.keyPair();
  writeFileSync(join(staff.home, "key.pub"), Buffer.from(`\ufeff${publicKey}\r\n`, "utf16le"));
  const { fingerprint } = await staff.json("keys add key.pub");
  assert.ok((await admin.must(`keys list --user ${teacher.login}`)).stdout.includes(fingerprint));
  await staff.must(`keys remove ${fingerprint} -y`);
  assert.equal((await get(`/users/${teacher.login}/keys`)).items.length, 1);
  // The service is stopped, so the refusal cannot be the server's.
  const offline = await stack.without("portal", () => admin.cli(`keys add ${keyFile} --user ${ann.login}`));
  refused(offline, /private key/);

  const token = (await staff.must(`tokens add --only ${task.path} --expires 2099-01-01T12:00`)).stdout.trim();
  const { id, task: limit, expiresAt } = (await stack.api("GET", "/user", null, token)).body.token;
  assert.deepEqual([limit, expiresAt], [task.name, "2099-01-01T11:00:00.000Z"]);
  assert.match((await laptop(stack, token).must(`submissions ${task.path}`)).stdout, /^OWNER/);
  await staff.must(`tokens revoke ${id} --yes`);
  assert.equal((await stack.api("GET", "/user", null, token)).status, 401);
});

test("a time is in the course's zone and is echoed, and an ambiguous one changes nothing", async () => {
  const path = `${course.name}/timed`;
  const { stdout, stderr } = await staff.must(["tasks", "add", path, "--opens=2027-03-01", "--due=2027-07-05 23:59"]);
  assert.match(stderr, /--due is Mon 5 Jul 2027 at 23:59 CEST \(Europe\/Berlin\)/);
  assert.match(stdout, /^opens +Mon 1 Mar 2027 at 00:00 CET$/m);
  refused(await staff.cli(`tasks set ${path} --due 2027-10-31T02:30`), /happens twice.*\+02:00 or \+01:00/);
  refused(await staff.cli(`tasks set ${path} --due 03/04/2027`), /year first/);
  assert.equal((await get(`/courses/${course.name}/tasks/timed`)).dueAt, "2027-07-05T21:59:00.000Z");

  const extended = await staff.must(`extensions set ${path} ${ann.login} --days 2`);
  assert.match(extended.stdout, /^due +Wed 7 Jul 2027 at 23:59 CEST$/m);
  await staff.must(`extensions remove ${path} ${ann.login} --yes`);
  assert.deepEqual(await staff.json(`extensions list ${path}`), []);
});

test("members and groups, within the caller's roles", async () => {
  const { name } = await admin.json(`courses add ${unique("c")} --timezone Asia/Tokyo`);
  await admin.must(`members add ${name} ${teacher.login} --role instructor`);
  const helper = await staff.json(
    `members add ${course.name} ${(await stack.user()).login} --role assistant --tasks ${task.name}`,
  );
  assert.deepEqual(helper.tasks, [task.name]);
  await staff.must(`groups set ${task.path} 007 ${ann.login} ${bob.login}`);
  assert.deepEqual((await get(`${task.api}/groups`)).items, [{ name: "007", members: [ann.login, bob.login] }]);
  assert.deepEqual(await staff.json(`groups list ${course.name}`), []);
  assert.equal(refused(await laptop(stack, ann.token).cli(`members list ${name}`), /not a member/).status, 1);
  assert.equal(refused(await staff.cli(`members remove ${name} .. --yes`), /not a name/).status, 2);
  assert.equal((await get(`/courses/${name}`)).timezone, "Asia/Tokyo");
});

test("a roster is imported, and takes people out only after asking", async () => {
  const { name } = await stack.course({ instructors: [teacher], students: [bob] });
  const input = "Who,Mail\nzed,zed@uni.example\n,\n!!,\n";
  refused(await staff.cli(`roster import ${name} --login-column Nope`, { input }), /--login-column names/);
  const line = `roster import ${name} --login-column Who`;
  const { stdout } = await staff.must(`${line} --dry-run`, { input });
  assert.match(stdout, /^added +2 +zed .*\nSkipped line 4: .*\n1 added.*dry run/m);
  const removing = { input: "Who\nzed\n" };
  refused(await staff.cli(`${line} --remove`, removing), new RegExp(`${bob.login}[^]*--yes`));
  assert.equal((await get(`/courses/${name}/members`)).items.length, 2);
  const report = await staff.json(`${line} --remove --yes`, removing);
  assert.deepEqual([report.added[0].login, report.removed[0].login], ["zed", bob.login]);
});

test("rules, publishing, the push record and the audit log", async () => {
  await teacher.via("https").push(task.path, { "main.c": "one" });
  await staff.must(`publish ${task.path}`);
  succeeded(await staff.bash(`echo 2 > b.c; zip -q b.zip b.c; coursegit repos upload ${task.path} --merge < b.zip`));
  assert.equal((await stack.publish(task)).files, 2);
  assert.equal((await staff.json(`versions rollback ${task.path} 1`)).version, 3);
  assert.match((await staff.must(`versions list ${task.path}`)).stdout, /^3 +\w{7} +\w{7} +1 .* CES?T/m);

  const limits = await staff.json(`rules set ${task.path} --protect tests/ --protect a,b --max-file 1.5MB`);
  assert.deepEqual([limits.protectedPaths, limits.maxFileBytes], [["tests/", "a,b"], 1_500_000]);
  await staff.must(`rules deny ${task.path} * --changes rewind,delete`);
  const { stdout } = await staff.must(`rules allow ${task.path} wip/* --role student --position 1`);
  assert.match(stdout, /^1 +allow .*wip\/\* .*student\n2 +deny .* rewind, delete/m);
  const left = await staff.json(`rules remove ${task.path} 1 --yes`);
  assert.deepEqual([left.refs.map(({ effect }) => effect), left.maxFileBytes], [["deny"], 1_500_000]);

  const commit = await ann.via("https").push(task.path, { "main.c": "mine" });
  const pushes = await staff.json(`pushes list --repo ${task.path}/${ann.login} --user ${ann.login}`);
  assert.deepEqual(
    pushes.map(({ after }) => after),
    [commit],
  );
  assert.match((await staff.must(`audit list ${course.name} --kind change --since 2020-01-01`)).stdout, /set rules/);
});

test("a repository is named by its path or its ID, even before its first use", async () => {
  const own = `${(await course.task()).path}/${bob.login}`;
  await staff.must(`acl set ${own} ${ann.login} read`);
  assert.equal((await ann.via("https").lsRemote(own)).status, 0);
  assert.equal((await staff.json(`rules set ${own} --repo --max-push 1kB`)).maxPushBytes, 1000);
  await admin.must("repos add 0042 --path tools/grader --public");
  assert.equal((await admin.json("repos show tools/grader.git")).id, "0042");
  refused(await admin.cli("rules show tools/grader"), /is a repository.*same command with --repo$/m);
  assert.match((await admin.must("rules show tools/grader --repo")).stdout, /No ref rules/);
});

test("one word is a path, unless it is an ID", async () => {
  await stack.api("PUT", "/repos/r1", { path: "exams" });
  assert.equal((await admin.json("repos set exams --public")).id, "r1");
  await admin.must("repos delete exams --yes");
  await admin.must("repos restore exams");
  refused(await admin.cli("acl list nowhere"), /no repository/);
  assert.equal((await admin.json("repos add exams")).path, null);
  assert.equal((await admin.json("repos show exams")).id, "exams");
  assert.equal((await admin.json("repos show exams.git")).id, "r1");
});

test("rules are cleared after asking, a task's group is renamed, and dots are no name", async () => {
  const { path } = await course.task({ mode: "group" });
  await staff.must(`rules deny ${path} main --role student`);
  refused(await staff.cli(`rules clear ${path}`), new RegExp(`limits of ${path}\\?`));
  assert.equal(await staff.json(`rules clear ${path} --yes`), null);
  assert.match((await staff.must(`rules show ${path}`)).stdout, /No ref rules/);
  await staff.must(`groups set ${path} red ${ann.login}`);
  assert.match((await staff.must(`groups rename ${path} red blue`)).stdout, /^Renamed \S*red to \S*blue\./);
  assert.equal(refused(await staff.cli(`members remove ${course.name} .. --yes`), /"\.\." is not a name/).status, 2);
});

test("webhooks, their deliveries and a redelivery", async () => {
  // The stack's own nginx stands in for a receiver: what it answers does not matter here.
  const { stdout } = await admin.must(`webhooks add judge --url ${stack.http}/api/health --course ${course.name}`);
  assert.match(stdout, /^secret +\S{20}/m);
  assert.equal((await admin.json("webhooks show judge")).course, course.name);
  const commit = await bob.via("https").push((await course.task()).path, { "a.c": "b" });
  await until("an attempt", async () => (await get("/webhooks/judge/deliveries")).items[0]?.attempts > 0);
  const [delivery] = await admin.json("webhooks deliveries judge");
  assert.equal(delivery.after, commit);
  const redelivery = await until("a pause between attempts", async () => {
    const result = await admin.cli(`webhooks redeliver judge ${delivery.id} --json`);
    return !/being sent just now/.test(result.stderr) && succeeded(result);
  });
  assert.equal(JSON.parse(redelivery.stdout).state, "pending");
  await admin.must("webhooks delete judge --yes");
  assert.deepEqual((await get("/webhooks")).items, []);
});

test("deleting asks first, and what is deleted can be restored or purged", async () => {
  const { path, api } = await course.task();
  const exists = async () => (await stack.api("GET", api)).status === 200;
  assert.equal(refused(await staff.cli(`tasks delete ${path}`, { input: "y\n" }), /--yes/).status, 2);
  assert.equal((await staff.atTerminal(`coursegit tasks delete ${path}`, [["[y/N]", ""]])).status, 1);
  assert.ok(await exists());
  assert.equal((await staff.atTerminal(`coursegit tasks delete ${path}`, [["[y/N]", "y"]])).status, 0);
  assert.ok(!(await exists()));

  await stack.api("PUT", api, { title: "Second life" });
  await stack.api("DELETE", api);
  const [first, second] = (await staff.json(`deleted list ${course.name}`)).toSorted((a, b) => a.id - b.id);
  refused(await staff.cli(`tasks restore ${path}`), new RegExp(`--id ${first.id}`));
  await staff.must(`tasks restore ${path} --id ${second.id}`);
  assert.equal((await get(api)).title, "Second life");
  await admin.must(`tasks purge ${path} --yes`);
  assert.deepEqual((await get("/deleted")).items, []);

  const repo = await stack.repo();
  await admin.must(`repos delete ${repo.path} --yes`);
  await stack.update("repos", repo.id, { deletedAt: new Date("2001-01-01") });
  assert.deepEqual(await admin.json("deleted purge --yes"), [{ kind: "repo", id: repo.id, name: repo.path }]);
});

test("a long list is followed through its pages, and may be cut short by its reader", async () => {
  const logins = Array.from({ length: 2100 }, (_, number) => [`many${number}`, "x".repeat(100)]);
  await stack.sql("INSERT INTO users (login, name) VALUES ?", [logins]);
  assert.equal((await admin.json("users list")).filter(({ login }) => login.startsWith("many")).length, 2100);
  const { status, stdout, stderr } = await admin.bash("coursegit users list | head -1");
  assert.deepEqual([status, stdout.slice(0, 5), stderr], [0, "LOGIN", ""]);
});

test("wide characters line up, and control characters never reach the terminal", async () => {
  const evil = "\x1b[2J\u009b\u202e\n";
  const students = [await stack.user("a", { name: "山田太郎" }), await stack.user("b", { name: evil })];
  const { name } = await stack.course({ students });
  const [, wide, hostile] = (await admin.must(`members list ${name}`)).stdout.split("\n");
  assert.match(hostile, / \?\[2J\?\?\? /);
  assert.equal(wide.indexOf("student") + 4, hostile.indexOf("student"));
  const { stdout } = await admin.must(`members list ${name} --json`);
  assert.doesNotMatch(stdout, /[\u009b\u202e]/);
  assert.equal(JSON.parse(stdout)[1].name, evil);
});

test("the reference names every command", async () => {
  const { COMMANDS } = await import("@coursegit/staff/commands");
  const rows = readFileSync(new URL("../../docs/teachers/cli.md", import.meta.url), "utf8").split("\n");
  for (const { usage } of COMMANDS) {
    const [noun, verb] = usage.replace(/ [<[].*/, "").split(" ");
    assert.ok(
      rows.some((row) => row.split("|")[1]?.includes(`\`${noun}\``) && row.includes(`\`${verb ?? noun}\``)),
      usage,
    );
  }
});
