// What real git may do in a judge's repositories, and what the judge then hears.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { after, test } from "node:test";
import { assertHas, calls, pluck } from "../api/calls.js";
import { refused, succeeded, until } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";
import { judgeClient } from "./client.js";

const heard = [];
const backend = createServer(async (request, response) => {
  const body = await json(request);
  heard.push({ url: request.url, authorization: request.headers.authorization, body });
  if (body.additional_data === "hang up") response.destroy();
  else response.writeHead(body.additional_data === "fail" ? 500 : 201).end();
});
await once(backend.listen(0, "127.0.0.1"), "listening");
after(() => backend.close());
const { port } = backend.address();

const judge = { backendUrl: `http://127.0.0.1:${port}/oj/`, authorization: "as it=stands", timezone: "Asia/Shanghai" };
const stack = await useStack({ judge });
const { ok, problem } = calls(stack);
const { expect, user, assignment } = judgeClient(stack);
const [ann, bob, teacher] = [await user("ann"), await user("bob"), await user("teacher")];

const heardOf = ({ url }) => heard.filter(({ body }) => body.upstream === url);
const deliveries = async () => (await ok("GET", "/webhooks/_judge/deliveries?limit=1000")).items;
const settled = () =>
  until("the deliveries", async () => (await deliveries()).every(({ state }) => state !== "pending"));

onBothTransports("owners add to their history, and instructors have all of the course", async (transport) => {
  const { C, path, repo } = await assignment();
  await expect(200, "POST", `${C}/instructors`, { instructor_name: teacher.email });
  const [own, grading] = [
    await repo("Ann", [ann, teacher]),
    await repo("_grading_script", [], { additional_data: null }),
  ];
  await repo("bob", [bob]);
  const work = await ann.via(transport).init(path);
  const [first, second] = [await work.commit(), await work.commit()];
  succeeded(await work.push("main", "main:topic/a"));
  assert.equal(await ann.via(transport).head(own.path.toUpperCase()), second);
  refused(await work.push("--force", `${first}:main`), /may not rewind/);
  refused(await work.push(":topic/a"), /may not delete/);
  refused(await bob.via(transport).lsRemote(own.path), /no access/);
  refused(await ann.via(transport).lsRemote(grading.path), /no access/);
  const staff = teacher.via(transport);
  const push = (target, ...refs) => staff.git(["push", "--force", staff.url(target), ...refs], { cwd: work.dir });
  succeeded(await push(own.path, `${first}:main`, ":topic/a"));
  succeeded(await push(grading.path, "main"));
});

onBothTransports("after ddl owners read and cannot push, in that repository only", async (transport) => {
  const { path, repo } = await assignment();
  const [closed, open] = [await repo("solo", [ann], { ddl: "2020-01-01T00:00:00Z" }), await repo("team", [ann, bob])];
  const work = await ann.via(transport).clone(closed.path);
  await work.commit();
  refused(await work.push(), /closed on Wed 1 Jan.* 08:00/);
  succeeded(await work.git("push", ann.via(transport).url(open.path), "main"));
  refused(await ann.via(transport).lsRemote(path), /several groups.*solo, team/);
});

test("the SSH URL works as given, and without its leading slash", async () => {
  const { url, path } = await (await assignment()).repo("Ann", [ann]);
  succeeded(await ann.via("ssh").git(["ls-remote", url]));
  const { username, hostname, port } = new URL(url);
  const client = ann.via("ssh");
  const env = { GIT_SSH_COMMAND: `${client.env.GIT_SSH_COMMAND} -p ${port}` };
  succeeded(await client.git(["ls-remote", `${username}@${hostname}:${path}.git`], { env }));
});

test("a bare date lasts until that day has ended both in UTC and in the course's zone", async () => {
  const { course, repo } = await assignment();
  const extensionOf = (name) => ok("GET", `/courses/${course.name}/tasks/hw1/extensions/${name}`);
  // What oj-backend sends for a deadline at 02:00 in Shanghai.
  await repo("east", [ann], { ddl: new Date("2027-03-06T02:00+08:00").toISOString().slice(0, 10) });
  assertHas(await extensionOf("east"), { closesAt: "2027-03-05T23:59:59.999Z", timezone: "Asia/Shanghai" });
  await repo("exact", [ann], { ddl: "2027-03-05T02:00:00+08:00" });
  assertHas(await extensionOf("exact"), { closesAt: "2027-03-04T18:00:00.000Z" });
  await ok("PUT", `/courses/${course.name}`, { timezone: "America/Los_Angeles" });
  await repo("west", [ann], { ddl: "2027-03-05" });
  assertHas(await extensionOf("west"), { closesAt: "2027-03-06T07:59:59.999Z" });
});

test("an extension moves a ddl, and does not lift it by accident", async () => {
  const { course, repo } = await assignment();
  await repo("team", [ann], { ddl: "2027-03-05T23:59:59.999+08:00" });
  const extensions = `/courses/${course.name}/tasks/hw1/extensions`;
  const later = "2027-03-08T12:00:00.000Z";
  for (const [owner, body] of [
    ["team", { days: 2 }],
    [ann.login, { days: 2 }],
    [ann.login, { dueAt: later }],
  ]) {
    const answer = await stack.api("PUT", `${extensions}/${owner}`, body);
    assert.equal(answer.status, 409);
    assert.match(answer.body.detail, /no closing time.*closes Fri 5 Mar 2027/);
  }
  assert.equal((await ok("GET", `${extensions}/team`)).effective.closesAt, "2027-03-05T15:59:59.999Z");
  const moved = await ok("PUT", `${extensions}/${ann.login}`, { dueAt: later, closesAt: later });
  assert.deepEqual(moved.effective, { dueAt: later, closesAt: later });
});

test("the judge hears of each branch push to its repositories, and of nothing else", async () => {
  const uuid = "ABCDEF0123456789ABCDEF0123456789";
  const { C, path, repo } = await assignment(uuid);
  await expect(200, "POST", `${C}/instructors`, { instructor_name: teacher.email });
  const data = ` ["ann@uni.example", "作业😀"]\0\ud800\n${"x".repeat(70_000)}`;
  const [own, grading] = [await repo("ann", [ann], { additional_data: data }), await repo("_grading_script", [])];
  const work = await ann.via("https").init(path);
  await work.commit();
  succeeded(await work.push("main", "main:side", "main:refs/tags/v1"));
  const staff = teacher.via("https");
  for (const [target, ref] of [
    [own.path, ":side"],
    [grading.path, "main"],
    [`${path}/_source`, "main"],
  ]) {
    succeeded(await work.git("push", staff.url(target), ref));
  }
  await settled();
  const request = (body) => ({ url: "/oj/internal/submission", authorization: judge.authorization, body });
  const submission = request({ assignment_uid: uuid, upstream: own.url, additional_data: data });
  assert.deepEqual(heardOf(own), [submission, submission]);
  assert.deepEqual(heardOf(grading), [request({ assignment_uid: uuid, upstream: grading.url })]);
  assert.equal(heard.filter(({ body }) => body.assignment_uid === uuid).length, 3);
  assert.deepEqual([...new Set(pluck(await deliveries(), "state"))], ["delivered"]);
  await problem(400, /reserved/, "PUT", "/webhooks/_judge", { url: judge.backendUrl });
});

test("a submission is sent again only if it surely did not arrive", async () => {
  const { repo } = await assignment();
  const work = await ann.via("https").init("unused");
  await work.commit();
  async function submit(name, data) {
    const made = await repo(name, [ann], { additional_data: data });
    succeeded(await work.git("push", ann.via("https").url(made.path), "main"));
    return made;
  }
  const made = [await submit("a", "fail"), await submit("b", "hang up")];
  await settled();
  await once(backend.close(), "close");
  made.push(await submit("c", ""));
  await until("a refused connection", async () => /ECONNREFUSED/.test((await deliveries()).at(-1).lastResult));
  await once(backend.listen(port, "127.0.0.1"), "listening");
  await settled();
  assert.deepEqual(pluck((await deliveries()).slice(-3), "state"), ["failed", "failed", "delivered"]);
  assert.deepEqual(
    made.map((one) => heardOf(one).map(({ body }) => body.additional_data)),
    [["fail"], ["hang up"], [""]],
  );
});
