// A delegate makes and manages what is under their prefix, and nothing else.
import assert from "node:assert/strict";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { isUnder, parsePrefix } from "@coursegit/core/prefixes";
import { calls, pluck } from "../api/calls.js";
import { computer } from "../printed/computer.js";
import { examples, readManual } from "../printed/excerpts.js";
import { refused } from "../support/processes.js";
import { unique } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";
import { visitor } from "../web/visitor.js";

const stack = await useStack();
const { ok, problem, all, snapshot } = calls(stack);

async function delegate() {
  const [dean, prefix] = [await stack.user("dean"), unique("dept")];
  await ok("PUT", `/delegations/${prefix}`, { user: dean.login, prefix });
  return { dean, prefix, does: (method, path, body) => ok(method, path, body, dean.token) };
}

test("a prefix covers what the manual's table says", () => {
  const rows = [...readManual("docs/teachers/delegation.md").matchAll(/^\| `(.*?)` \|(.*)\|(.*)\|$/gm)];
  assert.equal(rows.length, 4);
  for (const [, prefix, ...cells] of rows) {
    const [covered, others] = cells.map((cell) => [...cell.matchAll(/`(.*?)`/g)].map(([, name]) => name));
    const under = [...covered, ...others].filter((name) => isUnder(name, parsePrefix(prefix)));
    assert.deepEqual(under, covered);
  }
  for (const text of ["", "/", "-", "cs*", "cs%", "/cs", "cs.git", "cs//", "api"])
    assert.equal(parsePrefix(text), null);
});

test("the manual's commands hand over a prefix and use it", async () => {
  for (const login of ["rivera", "ann"]) await ok("PUT", `/users/${login}`);
  const { token } = await ok("POST", "/users/rivera/tokens");
  const [admin, rivera] = [stack.adminToken, token].map((COURSEGIT_TOKEN) =>
    computer(stack, {}, { COURSEGIT_URL: stack.https, COURSEGIT_TOKEN }),
  );
  await admin.must(examples(stack, "docs/teachers/delegation.md", "Handing over a prefix").join("\n"));
  assert.match(
    await rivera.output(`set -e\n${examples(stack, "docs/teachers/delegation.md", "Using it").join("\n")}`),
    /prefixes +cs\n/,
  );
  assert.equal((await ok("GET", "/courses/cs-graphics/members/rivera")).role, "instructor");
  refused(await rivera.paste("coursegit courses add css"), /css is not under your prefixes: cs\./);
  await ok("DELETE", "/courses/cs-graphics", undefined, token);
  await rivera.must("coursegit courses restore cs-graphics");
});

onBothTransports("a delegate manages what is under the prefix, until it is taken back", async (via) => {
  const { dean, prefix, does } = await delegate();
  const [mine, theirs, id] = [`${prefix}-mine`, `${prefix}-theirs`, `${prefix}-id`];
  await ok("PUT", `/courses/${theirs}`);
  await does("PUT", `/courses/${prefix}-first`);
  await does("POST", `/courses/${prefix}-first/rename`, { to: mine });
  await does("PUT", `/repos/${id}`, { path: `${prefix}/old` });
  await does("PUT", `/repos/${id}`, { path: `${prefix}/tool` });
  await does("POST", "/aliases", { from: `${prefix}-tool`, to: `${prefix}/tool` });
  await does("GET", `/repos/${id}/acl`);
  await dean.via(via).push(`${prefix}/old`);
  await dean.via(via).push(theirs);
  assert.deepEqual(pluck(await all("/courses", dean.token), "name"), [mine, theirs]);
  assert.deepEqual(pluck(await all("/repos", dean.token), "path").sort(), [theirs, `${prefix}/tool`]);
  assert.equal((await all("/aliases", dean.token)).length, 3);
  await stack.insert("repos", { id: `${prefix}-pathless`, deletedAt: new Date() });
  await does("DELETE", `/repos/${id}`);
  assert.deepEqual(pluck(await all("/deleted", dean.token), "id"), [id]);
  await does("POST", `/deleted/repo/${id}/restore`);

  await ok("DELETE", `/delegations/${prefix}`);
  for (const path of [`${prefix}/tool`, theirs]) refused(await dean.via(via).lsRemote(path), /no repository/);
  await problem(403, /Only the admin/, "PUT", `/courses/${prefix}-more`, {}, dean.token);
  await does("PUT", `/courses/${mine}`, { title: "Still mine" });
});

test("a delegate gains nothing outside the prefix", async () => {
  const { dean, prefix, does } = await delegate();
  const { ann, course } = await stack.classroom();
  const C = `/courses/${prefix}-a`;
  const plain = await ok("PUT", `/repos/${prefix}-plain`, { path: "tools/plain" });
  const deleted = await ok("PUT", `/repos/${prefix}-deleted`, { path: "tools/deleted" });
  await ok("PUT", "/delegations/second", { user: dean.login, prefix: "second" });
  await ok("PUT", "/delegations/inside", { user: dean.login, prefix: `${course.name}/` });
  await does("PUT", C);
  await does("PUT", `${C}/members/${ann.login}`);
  await does("PUT", `/repos/${prefix}-own`, { path: `${prefix}/own` });
  await ok("DELETE", `/repos/${deleted.id}`);
  await ok("PUT", `/courses/${prefix}-left`);
  await ok("POST", `/courses/${prefix}-left/rename`, { to: "elsewhere" });
  const [{ id: left }] = await all("/aliases?course=elsewhere");
  mkdirSync(join(stack.repoRoot, `${prefix}-lost.git`));
  await stack.insert("delegations", { name: "invalid", userId: dean.id, prefix: "" });
  const path = `${prefix}/new`;

  const before = await snapshot();
  for (const [status, message, method, route, body] of [
    [403, /not under your prefixes/, "PUT", `/courses/${prefix}x`],
    [403, /not under your prefixes/, "PUT", `/courses/${course.name}`],
    [403, /not under your prefixes/, "POST", `${C}/rename`, { to: "outside" }],
    [403, /different prefixes/, "POST", `${C}/rename`, { to: "second-a" }],
    [404, /no such course/, "POST", `/courses/${course.name}/rename`, { to: `${prefix}-b` }],
    [403, /not under your prefixes/, "PUT", `/repos/${prefix}-own`, { path: "tools/own" }],
    [403, /different prefixes/, "PUT", `/repos/${prefix}-own`, { path: "second/own" }],
    [403, /Only the admin/, "PUT", `/repos/${prefix}-own`, { path: null }],
    [403, /Only the admin/, "PUT", `/repos/${prefix}-new`, { path, course: course.name }],
    ...[plain.id, deleted.id, `${prefix}-lost`].map((id) => [403, /is not free/, "PUT", `/repos/${id}`, { path }]),
    [404, /no deleted/, "POST", `/deleted/repo/${deleted.id}/restore`],
    [409, /would shadow/, "PUT", `/repos/${course.name}-new`, { path: `${course.name}/task` }],
    [404, /no such course/, "POST", "/aliases", { from: `${course.name}/free`, to: `${prefix}/own` }],
    [404, /no repository/, "POST", "/aliases", { from: path, to: "tools" }],
    [409, /is taken/, "PUT", `/courses/${prefix}-left`],
    [409, /is taken/, "POST", `${C}/rename`, { to: `${prefix}-left` }],
    [409, /is taken/, "PUT", `/repos/${prefix}-new`, { path: `${prefix}-left/task` }],
    [409, /is taken/, "POST", "/aliases", { from: `${prefix}-left/task`, to: `${prefix}/own` }],
    [404, /no alias/, "DELETE", `/aliases/${left}`],
    [404, /no user/, "GET", `/explain?path=${prefix}-a&user=${ann.email}`],
    [403, /Only the admin/, "GET", "/users"],
    [403, /Only the admin/, "PUT", `/users/${prefix}-user`],
    [403, /Only the admin/, "PUT", `/webhooks/${prefix}`, { url: `${stack.http}/api/health`, course: `${prefix}-a` }],
    [403, /Only the admin/, "PUT", `/delegations/${prefix}-sub`, { user: ann.login, prefix: `${prefix}-sub` }],
    [403, /Only the admin/, "POST", "/purge"],
  ]) {
    await problem(status, message, method, route, body, dean.token);
  }
  assert.equal(await snapshot(), before);
  assert.equal((await does("GET", `${C}/members/${ann.login}`)).email, null);
  await does("POST", `${C}/roster`, Buffer.from("login\nnewcomer\n"));
  assert.deepEqual((await does("POST", "/users/newcomer/links")).courses, [`${prefix}-a`]);
});

test("limited and sealed credentials get no more than they do elsewhere", async () => {
  const { dean, prefix, does } = await delegate();
  const teacher = await stack.user("teacher");
  const name = `${prefix}-taught`;
  const courseId = await stack.insert("courses", { name });
  await stack.insert("members", { courseId, userId: teacher.id, role: "instructor" });
  await ok("PUT", `/courses/${name}/members/${dean.login}`, {}, teacher.token);
  await does("PUT", `/repos/${prefix}-secret`, { path: `${prefix}/secret` });
  const sealed = await dean.addToken({ seal: `${courseId}:${teacher.id}` });
  const limits = [{ access: "read" }, { reposOnly: true }, { courseId }, { repoId: `${prefix}-secret` }];
  for (const token of [sealed, ...(await Promise.all(limits.map(dean.addToken)))]) {
    await problem(403, /token|Only the admin/, "PUT", `/courses/${prefix}-new`, {}, token);
    await problem(403, /token|Only the admin/, "PUT", `/repos/${prefix}-new`, { path: `${prefix}/new` }, token);
    await problem(403, /token|Only the admin/, "POST", `/courses/${name}/rename`, { to: `${prefix}-new` }, token);
  }
  assert.deepEqual((await ok("GET", "/user", undefined, sealed)).prefixes, []);

  const browser = visitor(stack);
  await browser.useLink((await ok("POST", `/users/${dean.login}/links`, {}, teacher.token)).url);
  assert.equal(await browser.login(), dean.login);
  for (const path of [`${prefix}/secret`, `${name}/-/_source`]) {
    assert.equal((await browser.get(`/${path}.git`)).status, 404);
  }

  // A link that the delegate makes for new staff works, though the delegate is not enrolled as an instructor.
  await ok("PUT", "/users/tutor");
  await does("PUT", `/courses/${name}/members/tutor`, { role: "assistant" });
  const tutor = visitor(stack);
  await tutor.useLink((await does("POST", "/users/tutor/links")).url);
  await tutor.open(`/${name}/-/_source.git`);
});

test("restoring does not capture a name that has become an alias of something else", async () => {
  const { dean, prefix, does } = await delegate();
  const [name, id, path] = [`${prefix}-a`, `${prefix}-tool`, `${prefix}/tool`];
  await does("PUT", `/courses/${name}`);
  await does("PUT", `/repos/${id}`, { path });
  for (const route of [`/courses/${name}`, `/repos/${id}`]) await does("DELETE", route);
  const { course: other } = await stack.classroom();
  for (const from of [name, path]) await ok("POST", "/aliases", { from, to: other.name });
  const things = (await all("/deleted", dean.token)).map(({ kind, id }) => `${kind}/${id}`);
  assert.equal(things.length, 2);
  for (const thing of things) {
    await problem(409, /is taken/, "POST", `/deleted/${thing}/restore`, undefined, dean.token);
    await ok("POST", `/deleted/${thing}/restore`);
  }
});

test("a delegate cannot take an ID that a backend will use later", async () => {
  const { dean, prefix, does } = await delegate();
  const path = `${prefix}/bait`;
  await problem(403, RegExp(`start with ${prefix}-`), "PUT", "/repos/4711", { path, public: true }, dean.token);
  await ok("PUT", "/delegations/people", { user: dean.login, prefix: "people/dean" });
  await does("PUT", "/repos/people-dean-notes", { path: "people/dean/notes" });
  await ok("PUT", "/repos/4712", { path });
  await does("PUT", "/repos/4712", { path: `${prefix}/moved` });
});
