import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { useStack } from "../support/stack.js";
import { assertHas, calls, pluck } from "./calls.js";

const stack = await useStack();
const { ok, problem, all } = calls(stack);
const basic = (name, secret) => ({ authorization: `Basic ${Buffer.from(`${name}:${secret}`).toString("base64")}` });
const whoAmI = (headers) => fetch(`${stack.http}/api/v1/user`, { headers });

/** A well-formed Ed25519 key, for which nobody needs the private half. */
function madeUpKey(seed) {
  const blob = Buffer.concat([Buffer.from("\0\0\0\vssh-ed25519\0\0\0 "), Buffer.alloc(32, `${seed};`)]);
  return `ssh-ed25519 ${blob.toString("base64")}`;
}

test("the API alone gives a working repository on both transports", async () => {
  const { keyFile, publicKey } = await stack.keyPair();
  await ok("PUT", "/users/zoe", { email: "zoe@uni.example", password: "pässword: 1\t%" });
  const { fingerprint } = await ok("POST", "/users/zoe/keys", { key: publicKey });
  assert.ok((await run("ssh-keygen", ["-lf", keyFile])).stdout.includes(fingerprint));
  const { token } = await ok("POST", "/users/zoe/tokens");
  await ok("PUT", "/repos/b7e1", { path: "Tools/Grader.git" });
  await ok("PUT", "/repos/b7e1/acl/zoe", { access: "write" });

  const commit = await stack.client("ssh", { keyFile }).push("tools/grader", { "a.txt": "a" });
  for (const secret of [token, "pässword: 1\t%"]) {
    assert.equal(await stack.client("https", { name: "zoe", secret }).head("tools/grader"), commit);
  }
});

test("PUT creates, keeps what it omits, and clears with null", async () => {
  const made = await stack.api("PUT", "/users/Eva", { name: "Éva 🙂", email: "eva@uni.example", password: "12345678" });
  assert.equal(made.status, 201);
  const again = await stack.api("PUT", "/users/eva", {});
  assert.deepEqual([again.status, again.body], [200, made.body]);
  await ok("PUT", "/users/eva", { name: null, password: null, disabled: true });
  const expected = { login: "eva", name: null, email: "eva@uni.example", hasPassword: false, disabled: true };
  assertHas(await ok("GET", "/users/EVA"), expected);
  assert.deepEqual(pluck(await all("/users?email=EVA@uni.example"), "login"), ["eva"]);
  await problem(409, /eva already has the address/, "PUT", "/users/other", { email: "Eva@Uni.example" });
  await ok("DELETE", "/users/eva");
  await problem(404, /no user eva/, "DELETE", "/users/eva");
});

test("pages hold each user once, whatever is added meanwhile", async () => {
  const logins = ["p-1", "p.2", "p_3", "p+4", "p5", "pz"];
  for (const login of logins) await ok("PUT", `/users/${login}`);
  const listed = pluck(await all("/users"), "login");
  assert.deepEqual(listed.toSorted(), pluck(await stack.sql("SELECT login FROM users"), "login").toSorted());
  const { next } = await ok("GET", "/users?limit=1");
  await ok("PUT", "/users/0first");
  assert.deepEqual(pluck((await ok("GET", `/users?limit=1000&cursor=${next}`)).items, "login"), listed.slice(1));
});

test("users change their own password, and nothing else about themselves", async () => {
  const ann = await stack.user("ann", { password: "old password" });
  assertHas(await (await whoAmI(basic(ann.email, "old password"))).json(), { login: ann.login, token: null });
  await ok("PUT", `/users/${ann.login}`, { password: "new password" }, ann.token);
  assert.equal((await whoAmI(basic(ann.login, "old password"))).status, 401);
  assert.equal((await whoAmI(basic(ann.login, "new password"))).status, 200);
  assert.equal((await whoAmI({ ...basic(ann.login, "new password"), origin: stack.http })).status, 403);
  for (const body of [{ email: "x@uni.example" }, { name: null }, { disabled: false }]) {
    await problem(403, /Only the admin/, "PUT", `/users/${ann.login}`, body, ann.token);
  }
  await ok("PUT", `/users/${ann.login}`, { disabled: true });
  await problem(403, /is disabled/, "GET", "/user", undefined, ann.token);
});

test("a key is added once, has one holder, and goes by ID or by fingerprint", async () => {
  const [ann, bob] = [await stack.user("ann"), await stack.user("bob")];
  const keys = `/users/${ann.login}/keys`;
  const again = await stack.api("POST", keys, { key: `${ann.publicKey}\r\n` }, ann.token);
  assert.equal(again.status, 200);
  const { detail } = await problem(409, /Another account/, "POST", keys, { key: bob.publicKey }, ann.token);
  assert.ok(!detail.includes(bob.login));
  await problem(400, /private key/, "POST", keys, { key: readFileSync(ann.keyFile, "utf8") });
  const [bobs] = await all(`/users/${bob.login}/keys`);
  await problem(404, /has no key/, "DELETE", `${keys}/${bobs.id}`, undefined, ann.token);

  let awkward;
  for (let seed = 0; !awkward; seed++) {
    const key = await ok("POST", keys, { key: madeUpKey(seed) });
    if (key.fingerprint.includes("/") && key.fingerprint.includes("+")) awkward = key;
  }
  assert.deepEqual(await ok("GET", `${keys}/${awkward.id}`), awkward);
  await ok("DELETE", `${keys}/${encodeURIComponent(awkward.fingerprint)}`, undefined, ann.token);
  await ok("DELETE", `${keys}/${again.body.id}`, undefined, ann.token);
  assert.ok(!pluck(await all(keys), "id").includes(awkward.id));
  refused(await ann.via("ssh").ssh(["info"]), /Permission denied/);
});

test("keys and tokens are limited in number, also when asked for at once", async () => {
  const ann = await stack.user("ann");
  const many = (count, row) => [Array.from({ length: count }, (_, index) => [ann.id, row(index)])];
  await stack.sql(
    "INSERT INTO ssh_keys (user_id, public_key) VALUES ?",
    many(97, (index) => madeUpKey(`n${index}`)),
  );
  await stack.sql(
    "INSERT INTO tokens (user_id, hash) VALUES ?",
    many(197, (index) => `hash${index}`),
  );
  for (const [what, body] of Object.entries({ keys: (seed) => ({ key: madeUpKey(seed) }), tokens: () => ({}) })) {
    const replies = await Promise.all(
      [..."abcd"].map((seed) => stack.api("POST", `/users/${ann.login}/${what}`, body(seed))),
    );
    assert.deepEqual(pluck(replies, "status").sort(), [201, 201, 409, 409]);
  }
  await stack.sql("UPDATE tokens SET expires_at = '2020-01-01' WHERE hash = 'hash0'");
  await ok("POST", `/users/${ann.login}/tokens`);
});

test("a token is shown once, reaches what it was limited to, and can be revoked", async () => {
  const { ann, course, task } = await stack.classroom();
  const [other, repo] = [await course.task(), await stack.repo({ writers: [ann] })];
  const tokens = `/users/${ann.login}/tokens`;
  const make = (body) => ok("POST", tokens, body, ann.token);
  const { token, ...shown } = await make({ name: "ci", access: "read", course: course.name, task: task.name });
  assertHas(shown, { name: "ci", access: "read", course: course.name, task: task.name, repo: null, expiresAt: null });
  assert.deepEqual((await all(tokens, ann.token)).at(-1), shown);
  succeeded(await ann.via("https", token).lsRemote(task.path));
  refused(await ann.via("https", token).lsRemote(other.path), /limited to one task/);
  assert.deepEqual(pluck(await all("/user/repos", token), "path"), [task.path]);
  assert.deepEqual((await ok("GET", "/user", undefined, token)).token, shown);

  const forRepo = ann.via("https", (await make({ repo: repo.id })).token);
  succeeded(await forRepo.lsRemote(repo.path));
  refused(await forRepo.lsRemote(task.path), /limited to one repository/);
  await problem(404, /no such course/, "POST", tokens, { course: (await stack.course()).name }, ann.token);

  await ok("DELETE", `${tokens}/${shown.id}`, undefined, ann.token);
  await problem(401, /revoked/, "GET", "/user", undefined, token);
});

test("no token makes a wider or longer-lived credential", async () => {
  const { ann, course, task } = await stack.classroom();
  const user = `/users/${ann.login}`;
  const expiresAt = minutesFromNow(60);
  const limits = [
    { access: "read" },
    { courseId: course.id },
    { taskId: task.id },
    { repoId: "x" },
    { reposOnly: true },
  ];
  for (const limit of [...limits, { expiresAt }]) {
    const token = await ann.addToken(limit);
    await problem(403, /This token/, "POST", `${user}/tokens`, { expiresAt: null }, token);
    await problem(403, /This token/, "POST", `${user}/tokens`, { expiresAt: minutesFromNow(61) }, token);
    await problem(403, /This token/, "POST", `${user}/keys`, { key: madeUpKey("wider") }, token);
    await problem(403, /This token/, "PUT", user, { password: "longer-lived" }, token);
  }
  const child = await ok("POST", `${user}/tokens`, {}, await ann.addToken({ expiresAt }));
  assert.equal(child.expiresAt, expiresAt.toISOString());
  await problem(401, /expired/, "GET", "/user", undefined, await ann.addToken({ expiresAt: minutesFromNow(-1) }));
});

test("changes are in the audit log, and secrets are in no log", async () => {
  await ok("PUT", "/users/kim", { password: "a secret phrase" });
  const { token, id } = await ok("POST", "/users/kim/tokens");
  await ok("PUT", "/users/kim", { password: "another secret" }, token);
  const { items } = await ok("GET", "/audit?kind=change&limit=1000");
  const kims = items.filter(({ target }) => target === "kim");
  assert.deepEqual(pluck(kims, "action"), ["add user", "add token", "change user"]);
  assertHas(kims[2], { actor: "kim", credential: `token:${id}`, transport: "api", address: "127.0.0.1" });
  assert.doesNotMatch(JSON.stringify(items) + stack.serviceLogs(), /secret|cgt_|argon2/);
});

test("a change that cannot be logged is not made", async () => {
  await stack.sql("RENAME TABLE audit_log TO audit_log_away");
  await problem(503, /outage/, "PUT", "/users/unlogged").finally(() =>
    stack.sql("RENAME TABLE audit_log_away TO audit_log"),
  );
  await problem(404, /no user/, "GET", "/users/unlogged");
});
