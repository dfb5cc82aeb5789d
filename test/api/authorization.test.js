import assert from "node:assert/strict";
import { test } from "node:test";
import { zipOf } from "../content/zips.js";
import { useStack } from "../support/stack.js";
import { calls } from "./calls.js";

const stack = await useStack();
const { ok, snapshot } = calls(stack);

const names = ["owner", "classmate", "assistant", "limited", "elsewhere", "instructor", "outsider", "guest"];
const people = Object.fromEntries(await Promise.all(names.map(async (name) => [name, await stack.user(name)])));
const { owner, classmate, assistant, limited, elsewhere, instructor, outsider, guest } = people;
const course = await stack.course({ students: [owner, classmate], assistants: [assistant], instructors: [instructor] });
const otherCourse = await stack.course({ instructors: [outsider], students: [instructor] });
const [task, otherTask] = [await course.task(), await course.task()];
const [C, T] = [`/courses/${course.name}`, task.api];
await ok("PUT", `${C}/members/${limited.login}`, { role: "assistant", tasks: [task.name] });
await ok("PUT", `${C}/members/${elsewhere.login}`, { role: "assistant", tasks: [otherTask.name] });
await ok("PUT", "/repos/work", { course: course.name, task: task.name, owner: owner.login });
await instructor.via("https").push(task.path, { "main.c": "" });
const { publicKey } = await stack.keyPair();

/** `limited` assists with this task only, `elsewhere` with another, and `outsider` teaches another course. */
const TOKENS = {
  anonymous: null,
  ...Object.fromEntries(Object.entries(people).map(([name, { token }]) => [name, token])),
  readToken: await instructor.addToken({ access: "read" }),
  labToken: await instructor.addToken({ reposOnly: true }),
  sealedToken: await instructor.addToken({ seal: `${otherCourse.id}:${outsider.id}` }),
  admin: stack.adminToken,
};

const ADMIN = ["admin"];
const SELF = [...ADMIN, "owner"];
const INSTRUCTORS = [...ADMIN, "instructor"];
const AUDITORS = [...INSTRUCTORS, "readToken"];
const COURSE_STAFF = [...AUDITORS, "assistant"];
const TASK_STAFF = [...COURSE_STAFF, "limited"];
const READERS = [...TASK_STAFF, "labToken", "owner"];
const MEMBERS = [...READERS, "classmate", "elsewhere"];
const SIGNED_IN = [...MEMBERS, "outsider", "guest", "sealedToken"];

const values = {
  login: owner.login,
  course: course.name,
  task: task.name,
  group: "red",
  owner: owner.login,
  id: "work",
  name: "grader",
};
const put = (path, body) => async () => {
  await ok("PUT", path, body);
};
const newKey = async () => ({ key: (await ok("POST", `/users/${owner.login}/keys`, { key: publicKey })).id });
const newToken = async () => ({ id: (await ok("POST", `/users/${owner.login}/tokens`)).id });
const spareTask = async () => ({ task: (await course.task()).name });
const spareUser = async () => ({ login: (await stack.user("spare")).login });
/** Deletes what an earlier success has renamed. */
const freeing = (list, setUp) => async () => {
  await stack.api("DELETE", `${list}/renamed`);
  return setUp();
};
async function fixedTeams() {
  const due = await course.task({ mode: "group", dueAt: new Date() });
  await course.group("blue", [owner], due);
  await owner.via("https").lsRemote(due.path);
  await ok("GET", `${due.api}/teams`);
  return { task: due.name, team: "blue" };
}
const acceptance = { commit: "main", reason: "Agreed" };
const handedIn = await course.task();
await owner.via("https").push(handedIn.path);
const accepting = { params: { task: handedIn.name }, body: acceptance };
const accepted = { params: accepting.params, setUp: put(`${handedIn.api}/submissions/${owner.login}`, acceptance) };
const spareCourse = async () => ({
  course: (await stack.course({ instructors: [instructor], students: [owner] })).name,
});
async function deletedTask() {
  const { id, api } = await course.task();
  await ok("DELETE", api);
  return { kind: "task", id };
}

const oldName = { from: `${course.name}/old`, to: task.path };
async function newAlias() {
  await stack.sql("DELETE FROM aliases");
  return { id: (await ok("POST", "/aliases", oldName)).id };
}

const webhook = { url: `${stack.http}/api/health`, secret: "a secret of some length" };
async function sentDelivery() {
  await ok("PUT", "/webhooks/grader", webhook);
  const uid = "d".repeat(32);
  await stack.sql(
    `INSERT INTO deliveries (uid, webhook_id, push_id, repo_id, state)
     SELECT ?, webhooks.id, pushes.id, repo_id, 'delivered' FROM webhooks, pushes LIMIT 1`,
    [uid],
  );
  return { id: uid };
}

const [COURSE, TASK] = ["/courses/{course}", "/courses/{course}/tasks/{task}"];
const inCourse = { query: `course=${course.name}` };
const inTask = { query: `course=${course.name}&task=${task.name}` };
const byId = { query: "repo=work" };
const ownersLock = { repo: "work", file: "logo.png", user: owner.login };
const locked = async () => {
  await ok("POST", "/locks", ownersLock);
};
const ofGuest = { login: guest.login };
const spareRepo = put("/repos/spare", { course: course.name, task: otherTask.name, owner: "_source" });

/** The route, who may call it, and what it needs. `setUp` runs before each success, and may return parameters. */
const TABLE = [
  ["GET /user", SIGNED_IN],
  ["GET /user/repos", SIGNED_IN],
  ["GET /users", ADMIN],
  ["GET /users/{login}", SELF],
  ["PUT /users/{login}", SELF, { body: { password: "a password" } }],
  ["PUT /users/{login}", ADMIN, { body: { name: "Name" } }],
  ["PUT /users/{login}", ADMIN, { params: { login: "newcomer" } }],
  ["DELETE /users/{login}", ADMIN, { params: { login: "newcomer" } }],
  ["GET /users/{login}/keys", SELF],
  ["POST /users/{login}/keys", SELF, { body: { key: publicKey } }],
  ["GET /users/{login}/keys/{key}", SELF, { setUp: newKey }],
  ["DELETE /users/{login}/keys/{key}", SELF, { setUp: newKey }],
  ["GET /users/{login}/tokens", SELF],
  ["POST /users/{login}/tokens", SELF],
  ["GET /users/{login}/tokens/{id}", SELF, { setUp: newToken }],
  ["DELETE /users/{login}/tokens/{id}", SELF, { setUp: newToken }],
  ["POST /users/{login}/links", [...SELF, "instructor"]],
  [`POST ${COURSE}/links`, INSTRUCTORS],
  ["GET /courses", SIGNED_IN],
  [`GET ${COURSE}`, MEMBERS],
  [`PUT ${COURSE}`, INSTRUCTORS],
  [`PUT ${COURSE}`, ADMIN, { params: { course: "brand-new" } }],
  [`DELETE ${COURSE}`, INSTRUCTORS, { setUp: spareCourse }],
  [`GET ${COURSE}/members`, COURSE_STAFF],
  [`GET ${COURSE}/members/{login}`, COURSE_STAFF],
  [`PUT ${COURSE}/members/{login}`, INSTRUCTORS],
  [`DELETE ${COURSE}/members/{login}`, INSTRUCTORS, { params: ofGuest, setUp: put(`${C}/members/${guest.login}`) }],
  [`POST ${COURSE}/roster`, INSTRUCTORS, { body: Buffer.from("login\nenrolled\n") }],
  [`GET ${COURSE}/tasks`, MEMBERS],
  [`GET ${TASK}`, MEMBERS],
  [`PUT ${TASK}`, INSTRUCTORS],
  [`PUT ${TASK}`, INSTRUCTORS, { params: { task: "brand-new" } }],
  [`DELETE ${TASK}`, INSTRUCTORS, { setUp: spareTask }],
  ["POST /users/{login}/rename", ADMIN, { setUp: spareUser, body: { to: "renamed" } }],
  [`POST ${COURSE}/rename`, ADMIN, { setUp: spareCourse, body: { to: "renamed" } }],
  [`POST ${TASK}/rename`, INSTRUCTORS, { setUp: freeing(`${C}/tasks`, spareTask), body: { to: "renamed" } }],
  ...[
    [COURSE, C],
    [TASK, T],
  ].map(([place, path]) => [
    `POST ${place}/groups/{group}/rename`,
    INSTRUCTORS,
    { setUp: freeing(`${path}/groups`, put(`${path}/groups/red`)), body: { to: "renamed" } },
  ]),
  [`GET ${TASK}/teams`, COURSE_STAFF, { setUp: fixedTeams }],
  [`PUT ${TASK}/teams/{team}`, INSTRUCTORS, { setUp: fixedTeams, body: { members: [], reason: "Left" } }],
  ...[
    [`${COURSE}/groups`, "group", COURSE_STAFF, `${C}/groups/red`],
    [`${TASK}/groups`, "group", TASK_STAFF, `${T}/groups/red`],
    [`${TASK}/extensions`, "owner", TASK_STAFF, `${T}/extensions/${owner.login}`, { days: 1 }],
    ["/repos/{id}/acl", "login", TASK_STAFF, `/repos/work/acl/${owner.login}`, { access: "write" }],
  ].flatMap(([list, name, staff, one, body]) => [
    [`PUT ${list}/{${name}}`, INSTRUCTORS, { body }],
    [`GET ${list}`, staff],
    [`GET ${list}/{${name}}`, staff],
    [`DELETE ${list}/{${name}}`, INSTRUCTORS, { setUp: put(one, body) }],
  ]),
  ...[TASK, "/repos/{id}"].flatMap((holder) => [
    [`GET ${holder}/rules`, TASK_STAFF],
    [`PUT ${holder}/rules`, INSTRUCTORS],
    [`DELETE ${holder}/rules`, INSTRUCTORS],
  ]),
  [`POST ${TASK}/publish`, INSTRUCTORS],
  [`POST ${TASK}/rollback`, INSTRUCTORS, { body: { version: 1 } }],
  [`POST ${TASK}/withdraw`, INSTRUCTORS, { body: { version: 1 } }],
  [`GET ${TASK}/versions`, TASK_STAFF],
  [`GET ${TASK}/submissions`, TASK_STAFF],
  [`PUT ${TASK}/submissions/{owner}`, INSTRUCTORS, accepting],
  [`DELETE ${TASK}/submissions/{owner}`, INSTRUCTORS, accepted],
  ["PUT /repos/{id}", INSTRUCTORS, { body: { defaultBranch: "main" } }],
  ...["GET /repos", "GET /pushes"].flatMap((list) => [
    [list, ADMIN],
    [list, COURSE_STAFF, inCourse],
    [list, TASK_STAFF, inTask],
    [list, READERS, { query: `path=${task.path}/${owner.login}` }],
  ]),
  ["GET /pushes", READERS, { query: "repo=work" }],
  ["POST /repos", INSTRUCTORS, { body: { path: `${task.path}/${classmate.login}` } }],
  ["GET /repos/{id}", READERS],
  ["PUT /repos/{id}", INSTRUCTORS, { body: { public: false } }],
  ["PUT /repos/{id}", ADMIN, { body: { path: null } }],
  ["PUT /repos/{id}", ADMIN, { params: { id: "brand-new" } }],
  ["DELETE /repos/{id}", INSTRUCTORS, { params: { id: "spare" }, setUp: spareRepo }],
  ["POST /content/upload", [...INSTRUCTORS, "labToken", "owner"], { query: "repo=work", body: zipOf({ a: "" }) }],
  ...["refs", "log", "tree", "diff", "patch", "archive"].map((what) => [`GET /content/${what}`, READERS, byId]),
  ...["entry", "file"].map((what) => [
    `GET /content/${what}`,
    READERS,
    { query: `path=${task.path}/${owner.login}&file=a` },
  ]),
  ["GET /locks", READERS, byId],
  ["POST /locks", INSTRUCTORS, { body: ownersLock }],
  ["DELETE /locks", [...INSTRUCTORS, "owner"], { setUp: locked, query: "repo=work&file=logo.png&force=true" }],
  ["GET /audit", ADMIN],
  ["GET /audit", AUDITORS, inCourse],
  ["GET /explain", TASK_STAFF, { query: `user=${owner.login}&path=${task.path}` }],
  ["GET /explain", ADMIN, { query: `user=${owner.login}&path=tools/anything` }],
  ["GET /deleted", ADMIN],
  ["GET /deleted", COURSE_STAFF, inCourse],
  ["POST /deleted/{kind}/{id}/restore", INSTRUCTORS, { setUp: deletedTask }],
  ["DELETE /deleted/{kind}/{id}", ADMIN, { setUp: deletedTask }],
  ["POST /purge", ADMIN],
  ["POST /aliases", INSTRUCTORS, { body: oldName, setUp: () => stack.sql("DELETE FROM aliases").then(() => ({})) }],
  ["POST /aliases", ADMIN, { body: { ...oldName, from: "outside" } }],
  ["GET /aliases", ADMIN],
  ["GET /aliases", AUDITORS, inCourse],
  ["GET /aliases/{id}", AUDITORS, { setUp: newAlias }],
  ["DELETE /aliases/{id}", INSTRUCTORS, { setUp: newAlias }],
  ["PUT /delegations/{name}", ADMIN, { body: { user: guest.login, prefix: "guests" } }],
  ["GET /delegations", ADMIN],
  ["GET /delegations/{name}", ADMIN],
  ["DELETE /delegations/{name}", ADMIN],
  ["PUT /webhooks/{name}", ADMIN, { body: webhook }],
  ["GET /webhooks", ADMIN],
  ["GET /webhooks/{name}", ADMIN],
  ["GET /webhooks/{name}/deliveries", ADMIN],
  ["DELETE /webhooks/{name}", ADMIN],
  ["PUT /mirrors/{name}", ADMIN, { body: { url: `${stack.https}/{path}.git`, course: otherCourse.name } }],
  ["GET /mirrors", ADMIN],
  ["GET /mirrors/{name}", ADMIN],
  ["GET /mirrors/{name}/repos", ADMIN],
  ["POST /mirrors/{name}/retry", ADMIN, { body: {} }],
  ["DELETE /mirrors/{name}", ADMIN],
  // Last, because the delivery then changes rows in the background.
  ["POST /webhooks/{name}/deliveries/{id}/redeliver", ADMIN, { setUp: sentDelivery }],
];

for (const [line, allowed, { body, query, params, setUp } = {}] of TABLE) {
  test(`${line}${query ? `?${query}` : ""} is for ${allowed.join(", ")}`, async () => {
    const [method, template] = line.split(" ");
    async function prepare() {
      const all = { ...values, ...(await setUp?.()), ...params };
      return template.replace(/{(\w+)}/g, (_, name) => all[name]) + (query ? `?${query}` : "");
    }
    let path = await prepare();
    const before = method === "GET" ? null : await snapshot();
    for (const [who, token] of Object.entries(TOKENS).filter(([name]) => !allowed.includes(name))) {
      const { status } = await stack.api(method, path, body, token);
      assert.ok(who === "anonymous" ? status === 401 : status === 403 || status === 404, `${who} got ${status}`);
    }
    if (before) assert.equal(await snapshot(), before);
    for (const [index, who] of allowed.entries()) {
      if (index > 0) path = await prepare();
      await ok(method, path, body, TOKENS[who]);
    }
  });
}

test("the table covers every route of the OpenAPI document", async () => {
  const { paths } = await ok("GET", "/openapi.json", undefined, null);
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `${method.toUpperCase()} ${path}`),
  );
  assert.deepEqual([...new Set(TABLE.map(([line]) => line))].sort(), routes.sort());
});

test("what is missing and what is hidden get the same answer", async () => {
  const asked = [
    ["GET", "/courses/", course.name],
    ["PUT", "/courses/", course.name],
    ["GET", "/repos/", "work"],
    ["PUT", "/repos/", "work"],
    ["GET", "/users/", owner.login],
    ["GET", `/explain?user=${owner.login}&path=`, course.name],
  ];
  for (const [method, start, name] of asked) {
    const answer = async (last) =>
      (await stack.api(method, start + last, undefined, outsider.token)).body.detail.replace(last, "");
    assert.equal(await answer(name), await answer("missing"));
  }
});
