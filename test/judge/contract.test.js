// One test for each row of the table in docs/backends/judge.md.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import { assertHas, calls, pluck } from "../api/calls.js";
import { refused, run, succeeded } from "../support/processes.js";
import { useStack } from "../support/stack.js";
import { FAR, judgeClient } from "./client.js";

const stack = await useStack();
const { ok, snapshot } = calls(stack);
const { expect, call, user, assignment } = judgeClient(stack);
const [ann, bob] = [await user("ann"), await user("bob")];
const ZERO = "00000000-0000-0000-0000-000000000000";

/** Each request is refused, and none changes anything. */
async function refusals(...rows) {
  const before = await snapshot();
  const causes = [];
  for (const row of rows) causes.push((await expect(...row)).body.cause);
  assert.equal(await snapshot(), before);
  return causes;
}

test("only the admin token is let in", async () => {
  const course = { name: "secret", uuid: randomUUID() };
  const { token, login } = await stack.user();
  await refusals([401, "POST", "/courses", course, null], [403, "POST", "/courses", course, token, login]);
  assert.match(
    (await expect(401, "GET", `/user/${ann.email}`, undefined, "wrong")).headers.get("www-authenticate"),
    /^Basic/,
  );
  const base = stack.http.replace("//", `//oj:${stack.adminToken}@`);
  assert.equal((await run("curl", ["-sw", "%{http_code}", `${base}/api/oj/user/${ann.email}`])).stdout, "204");
});

test("broken JSON is 400, a missing or mistyped field 422, and a malformed UUID in a path 404", async () => {
  const { C, A } = await assignment();
  await refusals(
    [400, "POST", "/users", '{"email":'],
    [413, "POST", "/users", " ".repeat(1_100_000)],
    ...["/users", `/users/${ann.email}/key`, "/courses", `${C}/assignments`, `${C}/instructors`, `${A}/repos`].map(
      (path) => [422, "POST", path, {}],
    ),
    [422, "POST", "/courses", { name: 1, uuid: ZERO }],
    [422, "POST", "/courses", { name: "a", uuid: "nope" }],
    [422, "POST", `${A}/repos`, { owners: ann.email, repo_name: "a", ddl: FAR }],
    [422, "POST", `${A}/repos`, { owners: [], repo_name: "a", ddl: FAR, additional_data: {} }],
    [404, "GET", "/courses/n%C3%B6pe"],
    [404, "DELETE", `${C}/assignments/nope`],
    [404, "GET", "/nothing"],
    [404, "PUT", C],
  );
});

test("POST /users", async () => {
  const password = "12345678";
  await expect(201, "POST", "/users", { email: "Li.Lei+oj@Uni.example", password, more: 1 });
  assertHas(await ok("GET", "/users/li.lei+oj"), { email: "Li.Lei+oj@Uni.example", hasPassword: true });
  const causes = await refusals(
    [400, "POST", "/users", { email: "nobody", password }],
    [400, "POST", "/users", { email: "Admin@uni.example", password }],
    [400, "POST", "/users", { email: "new@uni.example", password: "1234567" }],
    [409, "POST", "/users", { email: ann.email, password }],
    [409, "POST", "/users", { email: `${ann.login}@other.example`, password }],
  );
  assert.deepEqual(causes.slice(0, 3), ["Invalid email", "Invalid email", "Password too short (len<8)"]);
});

test("GET /users/{email} and /user/{email}", async () => {
  for (const start of ["/users", "/user"]) {
    await expect(204, "GET", `${start}/${encodeURIComponent(ann.email.toUpperCase())}`);
    await expect(404, "GET", `${start}/${ann.login}%40other.example`);
  }
});

test("POST /users/{email}/key", async () => {
  const [eve, { publicKey: key, keyFile }] = [await user("eve"), await stack.keyPair()];
  const path = `/users/${encodeURIComponent(eve.email)}/key`;
  await refusals(
    [404, "POST", "/users/no%40uni.example/key", { key }],
    [400, "POST", path, { key: "ssh-rsa x" }],
    [409, "POST", path, { key: ann.publicKey }],
  );
  await expect(200, "POST", path, { key });
  await expect(200, "POST", path, { key });
  refused(await eve.via("ssh").ssh(["info"]), /Permission denied/);
  succeeded(await stack.client("ssh", { keyFile }).ssh(["info"]));
});

test("POST /courses and /assignments", async () => {
  await stack.repo();
  for (const list of ["/courses", `/courses/${ZERO}/assignments`]) {
    await expect(201, "POST", list, { name: "SI100", uuid: ZERO });
    const names = ["si100", "a b", "", "../x", ...(list === "/courses" ? ["api", "tools"] : [])];
    await refusals(
      [400, "POST", list, { name: "other", uuid: ZERO }],
      ...names.map((name) => [400, "POST", list, { name, uuid: randomUUID() }]),
    );
    const rivals = await Promise.all([1, 2, 3].map(() => call("POST", list, { name: "raced", uuid: randomUUID() })));
    assert.deepEqual(pluck(rivals, "status").sort(), [201, 400, 400]);
  }
  await refusals([404, "POST", `/courses/${randomUUID()}/assignments`, { name: "a", uuid: ZERO }]);
});

test("POST /instructors", async () => {
  const { C, course } = await assignment();
  const body = { instructor_name: bob.email };
  await refusals(
    [404, "POST", `/courses/${randomUUID()}/instructors`, body],
    [404, "POST", `${C}/instructors`, { instructor_name: "no@uni.example" }],
  );
  await expect(200, "POST", `${C}/instructors`, body);
  await expect(200, "POST", `${C}/instructors`, body);
  assertHas(await ok("GET", `/courses/${course.name}/members/${bob.login}`), { role: "instructor" });
});

test("POST /repos, also many at once", async () => {
  const { C, A, repo, path } = await assignment();
  assert.equal((await repo("Team1", [ann, ann])).url, `${stack.ssh}/${path.toLowerCase()}/team1.git`);
  const body = { owners: [bob.email], repo_name: "new", ddl: FAR };
  await refusals(
    [409, "POST", `${A}/repos`, { ...body, repo_name: "TEAM1" }],
    [404, "POST", `${C}/assignments/${ZERO}/repos`, body],
    [404, "POST", `${A}/repos`, { ...body, owners: [bob.email, "no@uni.example"] }],
    [400, "POST", `${A}/repos`, { ...body, repo_name: "_source" }],
    ...["soon", "2027-02-30", "2027-03-05T23:59:00", "05.03.2027", ""].map((ddl) => [
      400,
      "POST",
      `${A}/repos`,
      { ...body, ddl },
    ]),
  );
  const create = (_, n) =>
    call("POST", `${A}/repos`, { ...body, repo_name: `r${n % 30}`, ddl: "9999-12-31T23:59:59-12:00" });
  const statuses = pluck(await Promise.all(Array.from({ length: 40 }, create)), "status");
  assert.deepEqual(statuses.sort(), [...Array(30).fill(200), ...Array(10).fill(409)]);
});

test("GET and DELETE: a delete takes the children, is restorable, and frees the name for an empty one", async () => {
  const { C, A, course, uuid, repo } = await assignment();
  const { R, path } = await repo("Ann", [ann]);
  const chain = [C, A, R];
  for (const [depth, kind] of [
    [2, "repo"],
    [1, "task"],
    [0, "course"],
  ]) {
    await ann.via("https").push(path, { a: "" });
    for (const one of chain) await expect(200, "GET", one);
    await expect(200, "DELETE", chain[depth]);
    for (const [index, one] of chain.entries()) await expect(index < depth ? 200 : 404, "GET", one);
    await expect(404, "DELETE", chain[depth]);
    refused(await ann.via("https").lsRemote(path), /no repository/);
    const deleted = (await ok("GET", "/deleted")).items.find((item) => item.kind === kind);
    if (depth < 1) await expect(201, "POST", "/courses", course);
    if (depth < 2) await expect(201, "POST", `${C}/assignments`, { name: "HW1", uuid });
    await repo("Ann", [ann]);
    await expect(404, "GET", `${R}/commits`);
    if (kind !== "repo") assert.ok(deleted.restorableUntil);
    else {
      await ok("POST", `/deleted/repo/${deleted.id}/restore`);
      assert.equal((await ok("GET", `/content/log?repo=${deleted.id}`)).items.length, 1);
    }
  }
});

test("GET /download", async () => {
  const { R, path } = await (await assignment()).repo("Ann", [ann]);
  await expect(404, "GET", `${R}/download`);
  const work = await ann.via("https").init(path);
  const commit = await work.commit({ "a.c": "int main;" });
  succeeded(await work.push("HEAD:refs/heads/master"));
  const name = `ann-master-${commit}`;
  const formats = {
    "tar.gz": ["\x1f\x8b", "", "tar.gz"],
    "tar.bz2": ["BZh", "tar.bz2", "tbz", "tbz2", "tb2", "bz2"],
    tar: ["pax", "tar"],
    zip: ["PK", "zip"],
  };
  for (const [ending, [magic, ...spellings]] of Object.entries(formats)) {
    for (const format of spellings) {
      const { headers, body } = await expect(200, "GET", `${R}/download${format && `?format=${format}`}`);
      assert.equal(body.toString("latin1", 0, magic.length), magic);
      assertHas(Object.fromEntries(headers), {
        "content-type": "application/octet-stream",
        "content-transfer-encoding": "binary",
        "content-disposition": `attachment; filename="${name}.${ending}"`,
        etag: `"${commit}-wrapped.${ending}"`,
      });
      if (format === "") assert.equal((await run("tar", ["-xzO", `${name}/a.c`], { input: body })).stdout, "int main;");
    }
  }
  await expect(400, "GET", `${R}/download?format=rar`);
});

test("GET /commits", async () => {
  const { R, path } = await (await assignment()).repo("ann", [ann]);
  await expect(404, "GET", `${R}/commits`);
  const work = await ann.via("https").init(path);
  const people = "author A <a@uni.example> 1800000000 +0800\ncommitter C <c@uni.example> 1800000060 +0800";
  const input = `commit refs/heads/main\n${people}\ndata <<END\nTitle\n\nBody\nEND\n`.repeat(101);
  succeeded(await ann.via("https").git(["fast-import"], { cwd: work.dir, input }));
  succeeded(await work.push());
  const { body: first, headers } = await expect(200, "GET", `${R}/commits`);
  const id = await work.must("rev-parse", "HEAD");
  assert.deepEqual(first[0], {
    id,
    short_id: id.slice(0, 8),
    created_at: "2027-01-15T16:01:00+08:00",
    parent_ids: [first[1].id],
    title: "Title",
    message: "Title\n\nBody\n",
    author_name: "A",
    author_email: "a@uni.example",
    authored_date: "2027-01-15T16:00:00+08:00",
    committer_name: "C",
    committer_email: "c@uni.example",
    committed_date: "2027-01-15T16:01:00+08:00",
  });
  const [, next] = /^<(commits\?page=[\w-]+)>; rel="next"$/.exec(headers.get("link"));
  const last = await expect(200, "GET", `${R}/${next}`);
  assert.deepEqual([first.length, pluck(last.body, "parent_ids"), last.headers.get("link")], [100, [[]], null]);
  await expect(400, "GET", `${R}/commits?page=x`);
});

test("GET /healthcheck, and outages", async () => {
  assert.equal(String((await expect(200, "GET", "/healthcheck")).body), "OK");
  await stack.without("service", () => expect(500, "GET", "/healthcheck"));
  for (const part of ["database", "portal"]) {
    await stack.without(part, async () => {
      await expect(500, "GET", "/healthcheck");
      await expect(503, "GET", `/user/${ann.email}`);
    });
  }
});
