import assert from "node:assert/strict";
import { once } from "node:events";
import { request } from "node:http";
import { test } from "node:test";
import { until } from "../support/processes.js";
import { useStack } from "../support/stack.js";
import { calls, pluck } from "./calls.js";

const stack = await useStack({ maxPushBytes: 20_000_000 });
const { ok, problem, snapshot } = calls(stack);
const { ann, course, task } = await stack.classroom({ dueAt: new Date("2030-03-05T12:00:00Z") });
const [C, T, U] = [`/courses/${course.name}`, task.api, `/users/${ann.login}`];
const rule = (fields) => ({ maxFileBytes: 5, refs: [{ effect: "deny", pattern: "main", ...fields }] });

const BAD = [
  [/Unrecognized key: "emial"/, "PUT", "/users/new", { emial: "a@b" }],
  [/Unrecognized key: "__proto__"/, "PUT", U, Buffer.from('{"__proto__": {"disabled": true}}')],
  [/expected object/, "PUT", U, []],
  [/expected object/, "PUT", U, Buffer.from("null")],
  [/disabled: .*expected boolean/, "PUT", U, { disabled: "true" }],
  [/not valid JSON/, "PUT", U, Buffer.from('{"password": hunter22}')],
  [/not UTF-8/, "PUT", U, Buffer.from('{"name": "José"}', "latin1")],
  [/not UTF-8/, "PUT", U, Buffer.from('{"name": "Jo"}', "utf16le")],
  ...["a b", "-a", "josé", "a%2Fb", "a%0A", "%ff", "x.git", "x".repeat(65), "%E2%84%AA"].map((login) => [
    /not a valid login/,
    "PUT",
    `/users/${login}`,
  ]),
  [/reserved/, "PUT", "/users/_source"],
  [/reserved/, "PUT", "/courses/api"],
  ...["a\nb", "\u001b[2J", "\ud800", "a\0"].map((name) => [/name holds a control/, "PUT", U, { name }]),
  [/longer than 255/, "PUT", U, { name: "x".repeat(256) }],
  ...["", "ann", "a b@c", "a:b@c"].map((email) => [/not an e-mail/, "PUT", U, { email }]),
  ...["", "1234567"].map((password) => [/too short/, "PUT", U, { password }]),
  [/too long/, "PUT", U, { password: "x".repeat(513) }],
  [/cannot start with cgt_/, "PUT", U, { password: "cgt_12345678" }],
  [/surrogate/, "PUT", U, { password: "12345678\udc00" }],
  [/key: .*expected string/, "POST", `${U}/keys`],
  [/in the past/, "POST", `${U}/tokens`, { expiresAt: "2020-01-01T00:00:00Z" }],
  [/Give course too/, "POST", `${U}/tokens`, { task: task.name }],
  [/one limit/, "POST", `${U}/tokens`, { course: course.name, repo: "x" }],
  ...["Mars/Base", "+01:00", "BST", ""].map((timezone) => [/not a time zone/, "PUT", C, { timezone }]),
  [/mode: /, "PUT", C, { mode: null }],
  ...["2030-03-05", "2030-03-05T12:00:00", "2030-02-30T00:00:00Z", "2030-03-05T25:00:00Z", "soon"].map((dueAt) => [
    /dueAt: must be an RFC 3339 time/,
    "PUT",
    T,
    { dueAt },
  ]),
  ...["0001-01-01T00:00:00Z", "9999-12-31T23:00:00-05:00"].map((dueAt) => [/years 1970 to 9999/, "PUT", T, { dueAt }]),
  [/closesAt .* would be before dueAt/, "PUT", T, { title: "x", closesAt: "2030-03-05T12:59:00+01:00" }],
  [/dueAt .* would be before opensAt/, "PUT", T, { opensAt: "2031-01-01T00:00:00Z" }],
  [/before opensAt/, "PUT", `${C}/tasks/new`, { opensAt: "2031-01-01T00:00:00Z", closesAt: "2030-01-01T00:00:00Z" }],
  ...["", "#x", "tests\\hidden"].map((pattern) => [/not a pattern/, "PUT", T, { staffOnlyPaths: [pattern] }]),
  [/control/, "PUT", T, { staffOnlyPaths: ["a\nb"] }],
  [/16000 bytes/, "PUT", T, { staffOnlyPaths: Array(100).fill("x".repeat(200)) }],
  [/Only an assistant/, "PUT", `${C}/members/${ann.login}`, { tasks: [task.name] }],
  [/no task nope/, "PUT", `${C}/members/${ann.login}`, { role: "assistant", tasks: ["nope"] }],
  [/no member ghost/, "PUT", `${C}/groups/red`, { members: [ann.login, "ghost"] }],
  ...[
    [/either days or new times/, { days: 1, dueAt: "2031-01-01T00:00:00Z" }],
    [/extend nothing/, {}],
    [/days: /, { days: 1.5 }],
    [/days: /, { days: -1 }],
    [/before dueAt/, { closesAt: "2030-01-01T00:00:00Z" }],
  ].map(([detail, body]) => [detail, "PUT", `${T}/extensions/${ann.login}`, body]),
  ...["^main$", "a b", "", "{user}/*"].map((pattern) => [
    /not a pattern for refs/,
    "PUT",
    `${T}/rules`,
    rule({ pattern }),
  ]),
  [/unknown ghost/, "PUT", `${T}/rules`, rule({ user: "ghost" })],
  [/more than one/, "PUT", `${T}/rules`, rule({ user: ann.login, role: "student" })],
  [/refs.0.changes/, "PUT", `${T}/rules`, rule({ changes: [] })],
  [/refs.0: Unrecognized key/, "PUT", `${T}/rules`, rule({ users: [] })],
  ...["a..b", ".x", "a%2Fb"].map((id) => [/not the ID/, "PUT", `/repos/${id}`]),
  ...["../x", "api/x", ""].map((path) => [/not the path/, "PUT", "/repos/r", { path }]),
  [/Give owner/, "PUT", "/repos/r", { course: course.name, task: task.name }],
  ...["0", "1001", "x", "1&limit=2"].map((limit) => [/limit: /, "GET", `/users?limit=${limit}`]),
  [/cursor is not from this list/, "GET", "/users?cursor=w6k"],
  [/cursor is not from this list/, "GET", "/pushes?cursor=YW5u"],
  [/Unrecognized key: "coruse"/, "GET", "/pushes?coruse=x"],
  [/at: must be an RFC 3339/, "GET", `${T}/submissions?at=yesterday`],
];

test("bad input gets a clear error and changes nothing", async () => {
  const before = await snapshot();
  for (const [detail, method, path, body] of BAD) {
    assert.doesNotMatch((await problem(400, detail, method, path, body)).detail, /hunter22/);
  }
  assert.equal(await snapshot(), before);
});

test("JSON is read as editors and curl send it", async () => {
  const body = Buffer.from('\ufeff{\r\n  "dueAt": "2030-03-05 13:00:00.000000+01:00"\r\n}\r\n');
  assert.equal((await ok("PUT", T, body)).dueAt, "2030-03-05T12:00:00.000Z");
});

test("unknown routes and methods are problems too", async () => {
  await problem(404, /no such route/, "GET", "/nothing");
  await problem(404, /no such route/, "GET", `${T}/nothing`, undefined, null);
  await problem(405, /takes GET, PUT, DELETE, not PATCH/, "PATCH", U, {});
  assert.equal((await stack.api("POST", "/users")).headers.get("allow"), "GET");
});

/** Sends the headers and part of a body that never ends. */
async function unfinishedPut(headers, part) {
  const put = request(`${stack.http}/api/v1${U}`, { method: "PUT", headers }).on("error", () => {});
  put.write(part);
  const [response] = await once(put, "response");
  put.destroy();
  return [response.statusCode, response.headers["content-type"]];
}

test("credentials are checked before the body is read, and a large body is cut short", async () => {
  const admin = { authorization: `Bearer ${stack.adminToken}` };
  const type = "application/problem+json";
  assert.deepEqual(await unfinishedPut({}, "{"), [401, type]);
  assert.deepEqual(await unfinishedPut({ authorization: "Bearer cgt_wrong" }, "{"), [401, type]);
  assert.deepEqual(await unfinishedPut(admin, " ".repeat(1_000_001)), [413, type]);
  for (const size of [1_000_001, 20_000_001]) {
    assert.deepEqual(await unfinishedPut({ ...admin, "content-length": size }, "{"), [413, type]);
  }
  await problem(413, /over 1 MB/, "PUT", U, Buffer.alloc(15_000_000, " "));
  await problem(401, /Bearer/, "PUT", U, Buffer.alloc(15_000_000, " "), null);
});

test("the same PUT many times at once creates once, and always succeeds", async () => {
  const puts = [
    ["/users/twin", { email: "twin@uni.example" }],
    ["/courses/twins", {}],
    ["/courses/twins/members/twin", { role: "student" }],
    ["/courses/twins/tasks/t", { mode: "group" }],
    ["/courses/twins/groups/g", { members: ["twin"] }],
    ["/courses/twins/tasks/t/extensions/g", { days: 2 }],
    ["/repos/twin", { path: "twin" }],
    ["/repos/twin-slot", { course: "twins", task: "t", owner: "g" }],
    ["/repos/twin/acl/twin", { access: "read" }],
  ];
  for (const [path, body] of puts) {
    const replies = await Promise.all(Array.from({ length: 15 }, () => stack.api("PUT", path, body)));
    assert.deepEqual(pluck(replies, "status").sort(), [...Array(14).fill(200), 201], path);
  }
});

test("of a course and a path that want one name at once, one gets it", async () => {
  for (let round = 0; round < 15; round++) {
    const name = `rival${round}`;
    const replies = await Promise.all([
      stack.api("PUT", `/courses/${name}`),
      stack.api("PUT", `/repos/${name}`, { path: `${name}/task1` }),
    ]);
    assert.deepEqual(pluck(replies, "status").sort(), [201, 409]);
  }
});

test("with the database down the answer is 503, never 401, and it recovers", async () => {
  const health = async () => (await fetch(`${stack.http}/api/health`)).status;
  assert.equal(await health(), 200);
  await stack.without("database", async () => {
    assert.equal(await health(), 503);
    for (const token of [ann.token, stack.adminToken, "cgt_unknown"]) {
      await problem(503, /credentials are not the cause/, "GET", U, undefined, token);
    }
  });
  await until("the API to recover", async () => (await health()) === 200);
  await ok("GET", U, undefined, ann.token);
});

test("the OpenAPI document says what the validators take", async () => {
  const { paths } = await ok("GET", "/openapi.json", undefined, null);
  const { schema } = paths["/courses/{course}/tasks/{task}"].put.requestBody.content["application/json"];
  assert.equal(schema.additionalProperties, false);
  assert.deepEqual(schema.properties.dueAt, { type: ["string", "null"], format: "date-time" });
  assert.deepEqual(schema.properties.mode.enum, ["individual", "group", "shared"]);
});
