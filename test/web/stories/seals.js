// What comes of an instructor's link stays inside that instructor's course.
import assert from "node:assert/strict";
import { calls, pluck } from "../../api/calls.js";
import { readManual } from "../../printed/excerpts.js";
import { gitClient } from "../../support/git-client.js";
import { minutesFromNow, unique } from "../../support/provision.js";
import { stack, story } from "../shared-stack.js";
import { assertRefused, signedIn, visitor } from "../visitor.js";

const { ok, problem } = calls(stack);
const [alice, bruno] = [await stack.user("alice"), await stack.user("bruno")];
const tokenIn = (text) => /cgt_[0-9a-f]{48}/.exec(text)[0];

async function courseOf(teacher, students = []) {
  const course = await stack.course({ instructors: [teacher], students });
  return { ...course, api: `/courses/${course.name}`, task: await course.task() };
}

/** An account that Alice's roster made. */
async function newcomer(course) {
  const login = unique("new");
  await ok("POST", `${course.api}/roster`, Buffer.from(`login\n${login}\n`), alice.token);
  return (await stack.sql("SELECT id, login FROM users WHERE login = ?", [login]))[0];
}

async function enter(login, token) {
  const browser = visitor(stack);
  await browser.useLink((await ok("POST", `/users/${login}/links`, {}, token)).url);
  return browser;
}

async function change(browser, action, fields) {
  const page = await browser.submit(await browser.open("/-/account"), action, fields);
  assert.equal(page.status, 200, page.text);
  return page;
}
const makeToken = async (browser) => tokenIn((await change(browser, "make-token", { purpose: "own" })).text);
const setPassword = (browser, password) => change(browser, "/password", { password, again: password });

/** The names of the courses that a password or token reaches, or the status that refuses it. */
async function reach(login, secret) {
  const headers = { authorization: `Basic ${btoa(`${login}:${secret}`)}` };
  const response = await fetch(`${stack.http}/api/v1/courses`, { headers });
  return response.ok ? pluck((await response.json()).items, "name").sort() : response.status;
}

story("seals: nothing that comes of an instructor's link reaches another course, through any chain", async () => {
  const [other, own] = [await courseOf(bruno), await courseOf(alice)];
  const person = await newcomer(own);
  const { login } = person;
  const browser = await enter(login, await alice.addToken({ courseId: own.id, expiresAt: minutesFromNow(5) }));
  const { keyFile, publicKey } = await stack.keyPair();
  await setPassword(browser, "kept by alice");
  await change(browser, "add-key", { key: publicKey });
  const token = await makeToken(browser);
  await other.enrol(person, "instructor");
  const [plain, open] = [
    await stack.repo({ writers: [person] }),
    await stack.repo({ writers: [person], public: true }),
  ];

  const client = (transport, secret) => gitClient(stack, transport, { name: login, secret, keyFile });
  const ssh = client("ssh");
  assertRefused(await browser.get(`/${other.task.path}.git`), 404, /works only in/);
  const bySsh = visitor(stack);
  await bySsh.useLink((await ssh.ssh(["web"])).stdout);
  const browsers = [bySsh, await enter(login, token), await signedIn(stack, { login }, "kept by alice")];
  const secrets = ["kept by alice", token, (await ok("POST", `/users/${login}/tokens`, {}, token)).token];
  for (const one of browsers) {
    assertRefused(await one.get(`/${other.task.path}.git`), 404, new RegExp(`works only in ${own.name},`));
    assert.equal((await one.get(`/-/staff/${other.name}`)).status, 404);
    assert.ok(!(await one.open("/")).text.includes(other.name));
    secrets.push(await makeToken(one));
  }
  for (const secret of secrets) assert.deepEqual(await reach(login, secret), [own.name]);

  for (const git of [
    ssh,
    client("https", "kept by alice"),
    client("https", tokenIn((await ssh.ssh(["token"])).stdout)),
  ]) {
    await git.push(own.task.path);
    for (const path of [other.task.path, plain.path]) {
      assert.match((await git.git(["ls-remote", git.url(path)])).stderr, /works only in .*ask its instructor/s);
    }
  }
  assert.equal((await ssh.git(["ls-remote", ssh.url(open.path)])).status, 0);
  await problem(404, /works only in/, "PUT", other.task.api, { dueAt: null }, token);
  const answer = async (name) => (await stack.api("GET", `/courses/${name}`, undefined, token)).body.detail;
  assert.equal(await answer(other.name), await answer("no-such-course"));
  const lists = [
    (await ssh.ssh(["info"])).stdout,
    JSON.stringify(await ok("GET", "/user/repos", undefined, token)),
  ].join();
  for (const name of [other.name, plain.path, open.path]) assert.ok(!lists.includes(name), name);
  assert.equal((await ok("GET", "/courses?limit=1", undefined, token)).next, null);

  assert.deepEqual(await reach(login, await makeToken(await enter(login))), [other.name, own.name].sort());
  assert.deepEqual(await reach(login, token), [own.name]);
});

story("seals: helping a student who is locked out neither shows nor harms the rest of their account", async () => {
  const ann = await stack.user("ann", { password: "her own password" });
  const [own, other] = [await courseOf(alice, [ann]), await courseOf(bruno, [ann])];
  const both = [own.name, other.name].sort();
  const user = `/users/${ann.login}`;
  const [hers, waiting] = [await signedIn(stack, ann, ann.password), await ok("POST", `${user}/links`)];
  for (let count = 0; count < 20; count++) await ok("POST", `${user}/links`, {}, alice.token);
  const helped = await enter(ann.login, alice.token);
  await setPassword(helped, "for one course");
  const token = await makeToken(helped);

  for (const kind of ["keys", "tokens"]) {
    const [{ id }] = (await ok("GET", `${user}/${kind}`)).items;
    assert.ok(!pluck((await ok("GET", `${user}/${kind}`, undefined, token)).items, "id").includes(id));
    for (const method of ["GET", "DELETE"])
      await problem(404, /has no/, method, `${user}/${kind}/${id}`, undefined, token);
  }
  await ok("POST", `${user}/keys`, { key: ann.publicKey }, token);
  await ann.via("ssh").push(other.task.path);
  assert.deepEqual(await reach(ann.login, "for one course"), [own.name]);
  assert.deepEqual(await reach(ann.login, ann.password), both);
  assert.equal((await visitor(stack).useLink(waiting.url)).status, 200);
  const fields = { old: "for one course", password: "taken over", again: "taken over" };
  assertRefused(await hers.submit(await hers.open("/-/account"), "/password", fields), 403, /password is wrong/);

  await stack.update("users", ann.id, { passwordHash: "set by a backend" });
  assert.equal(await reach(ann.login, "for one course"), 401);
});

story("seals: a student of two instructors can use one password and one key for both courses", async () => {
  const [first, second] = [await courseOf(alice), await courseOf(bruno)];
  const { login } = await newcomer(first);
  const { keyFile, publicKey } = await stack.keyPair();
  const inFirst = await enter(login, alice.token);
  await setPassword(inFirst, "one for all");
  await change(inFirst, "add-key", { key: publicKey });
  assert.deepEqual((await ok("POST", `${first.api}/links`, {}, alice.token)).items, []);

  await ok("PUT", `${second.api}/members/${login}`, {}, bruno.token);
  const inSecond = visitor(stack);
  const [link] = (await ok("POST", `${second.api}/links`, {}, bruno.token)).items;
  assert.match((await inSecond.useLink(link.url)).text, /First, choose a password.*choose the same password/s);
  await setPassword(inSecond, "one for all");
  await change(inSecond, "add-key", { key: publicKey });
  assert.deepEqual(await reach(login, "one for all"), [first.name, second.name].sort());
  const ssh = gitClient(stack, "ssh", { keyFile });
  for (const { task } of [first, second]) await ssh.push(task.path);

  const stale = await signedIn(stack, { login }, "one for all");
  await setPassword(inFirst, "another one");
  await change(inFirst, "remove-key");
  assert.equal(await inSecond.login(), login);
  const { text } = await stale.open("/");
  assert.deepEqual([text.includes(first.name), text.includes(second.name)], [false, true]);
  assert.deepEqual(
    [await reach(login, "another one"), await reach(login, "one for all")],
    [[first.name], [second.name]],
  );
  const { stdout } = await ssh.ssh(["info"]);
  assert.deepEqual([stdout.includes(first.task.path), stdout.includes(second.task.path)], [false, true]);
});

story("seals: when the instructor leaves, students carry on, and no chain of links keeps a staff role", async () => {
  const course = await courseOf(alice);
  await course.enrol(bruno, "instructor");
  const [student, puppet, second] = [await newcomer(course), await newcomer(course), await newcomer(course)];
  for (const { login } of [puppet, second]) await ok("PUT", `${course.api}/members/${login}`, { role: "instructor" });
  const studentToken = await makeToken(await enter(student.login, alice.token));
  const puppetToken = await makeToken(await enter(puppet.login, alice.token));
  const secondToken = await makeToken(await enter(second.login, puppetToken));
  await ok("GET", `${course.api}/members`, undefined, secondToken);

  await ok("DELETE", `${course.api}/members/${alice.login}`);
  await stack.client("https", { name: student.login, secret: studentToken }).push(course.task.path);
  for (const token of [puppetToken, secondToken]) {
    await problem(403, /has left/, "GET", `${course.api}/members`, undefined, token);
  }
  await ok("GET", `${course.api}/members`, undefined, await makeToken(await enter(puppet.login, bruno.token)));
});

story("seals: enrolling a stranger shows their name and address nowhere, until they push", async () => {
  const course = await courseOf(alice);
  const [eve, zed] = [await stack.user("eve"), await stack.user("zed")];
  for (const { id } of [eve, zed]) await stack.update("users", id, { name: "Private Person" });
  const asAlice = (method, path, body) => ok(method, path, body, alice.token);
  const member = `${course.api}/members/${eve.login}`;
  const replies = [await asAlice("PUT", member, {})];
  const roster = Buffer.from(`login,name\n${zed.login},From Roster\n`);
  await asAlice("POST", `${course.api}/roster`, roster);
  const browser = await enter(eve.login, alice.token);
  const token = await makeToken(browser);
  await stack.client("https", { name: eve.login, secret: token }).push(course.task.path);
  const list = await asAlice("GET", `${course.api}/members?role=student`);
  assert.deepEqual(pluck(list.items, "name"), [null, "From Roster"]);
  const staff = await signedIn(stack, alice);
  replies.push(
    list,
    await asAlice("POST", `${course.api}/roster?remove=true&dryRun=true`, roster),
    await asAlice("POST", `/users/${eve.login}/links`, {}),
    await asAlice("GET", `${course.task.api}/submissions`),
    await ok("GET", "/user", undefined, token),
    await ok("GET", `/users/${eve.login}`, undefined, token),
    await ok("PUT", `/users/${eve.login}`, {}, token),
    (await browser.open("/")).text,
    (await browser.open("/-/account")).text,
    (await staff.open(`/-/staff/${course.task.path}`)).text,
  );
  for (const reply of replies) assert.doesNotMatch(JSON.stringify(reply), /Private Person|@uni\.example/);
  assert.equal((await ok("GET", member)).email, eve.email);

  await eve.via("ssh").push(course.task.path);
  assert.equal((await asAlice("GET", member)).name, "Private Person");
});

story("seals: the manual's query finds the accounts that were entered by an invitation without a seal", async () => {
  const course = await courseOf(alice);
  const [earlier, later] = [await newcomer(course), await newcomer(course)];
  for (const { login } of [earlier, later]) await enter(login, alice.token);
  await stack.sql("UPDATE audit_log SET credential = 'session:1' WHERE actor = ?", [earlier.login]);
  const [query] = /SELECT target AS login[^;]*/.exec(readManual("docs/operators/security.md"));
  assert.deepEqual(pluck(await stack.sql(query), "login"), [earlier.login]);
});
