import assert from "node:assert/strict";
import { once } from "node:events";
import { cpSync, readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { test } from "node:test";
import { refused, run, succeeded } from "../support/processes.js";
import { advertisement, basic, bearer, openRequest, rawRequest } from "../support/raw-http.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();

test("IDs, hashes and refs are compared byte for byte", async () => {
  const ann = await stack.user("ann");
  await stack.sql(
    "INSERT INTO repos (id, path) VALUES ('abc', 'ids/lower'), ('ABC', 'ids/upper'), ('abc ', 'ids/spaced')",
  );
  await stack.insert("acl", { userId: ann.id, repoId: "abc", access: "write" });
  const status = async (path, token = ann.token) =>
    (await rawRequest(stack, advertisement(path), { headers: bearer(token) })).status;
  assert.deepEqual([await status("ids/lower"), await status("ids/upper"), await status("ids/spaced")], [200, 404, 404]);
  assert.equal(await status("ids/lower", ann.token.toUpperCase()), 401);
  const work = await ann.via("https").init("ids/lower");
  await work.commit();
  succeeded(await work.push("HEAD:refs/heads/jose", "HEAD:refs/heads/josé", "HEAD:refs/heads/JOSE"));
  assert.equal((await stack.sql("SELECT 1 FROM pushes WHERE repo_id = 'abc'")).length, 3);
});

test("a login is one login in any case, and has no look-alike", async () => {
  const jose = await stack.user("Jose");
  const { path } = await stack.repo({ readers: [jose] });
  assert.equal(
    (await rawRequest(stack, advertisement(path), { headers: basic(jose.login.toLowerCase(), jose.token) })).status,
    200,
  );
  for (const twin of [jose.login.toUpperCase(), `${jose.login} `, jose.login.replace("e", "é")]) {
    await assert.rejects(stack.insert("users", { login: twin }), /Duplicate entry|Incorrect string value/);
  }
  const odd = await stack.user("../$(id)\x1b");
  refused(await odd.via("ssh").ssh(["info"]), /Permission denied/);
});

test("the database computes the fingerprint that ssh-keygen does", async () => {
  const ann = await stack.user("ann");
  const [{ fingerprint }] = await stack.sql("SELECT fingerprint FROM ssh_keys WHERE user_id = ?", [ann.id]);
  assert.equal(fingerprint, (await run("ssh-keygen", ["-lf", ann.keyFile])).stdout.split(" ")[1]);
});

test("times are UTC, though neither the server nor the service is", async () => {
  const [{ shift }] = await stack.sql("SELECT TIMESTAMPDIFF(MINUTE, UTC_TIMESTAMP(), NOW()) AS shift");
  assert.equal(shift, 345);
  const { ann, task } = await stack.classroom();
  await stack.sql(
    "UPDATE tasks SET closes_at = UTC_TIMESTAMP() + INTERVAL 1 HOUR, opens_at = UTC_TIMESTAMP() - INTERVAL 1 HOUR WHERE id = ?",
    [task.id],
  );
  await ann.via("https").push(task.path);
  const [ages] = await stack.sql(
    `SELECT TIMESTAMPDIFF(HOUR, pushed_at, UTC_TIMESTAMP()) AS push, TIMESTAMPDIFF(HOUR, created_at, UTC_TIMESTAMP()) AS user
     FROM pushes JOIN users ON users.id = user_id WHERE task_id = ?`,
    [task.id],
  );
  assert.deepEqual(ages, { push: 0, user: 0 });
});

test("the migrations are those of the schema, use no JSON column, and can be run again", async () => {
  const copy = join(stack.scratch, "migrations");
  cpSync("packages/db/migrations", copy, { recursive: true });
  const options = [
    "--dialect",
    "mysql",
    "--casing",
    "snake_case",
    "--schema",
    "packages/db/src/schema/*.ts",
    "--out",
    relative(".", copy),
  ];
  assert.match(
    succeeded(await run("node_modules/.bin/drizzle-kit", ["generate", ...options])).stdout,
    /No schema changes/,
  );
  assert.deepEqual(readdirSync(copy), readdirSync("packages/db/migrations"));
  assert.deepEqual(
    await stack.sql(
      `SELECT 1 FROM information_schema.check_constraints WHERE constraint_schema = DATABASE() AND check_clause LIKE 'json_valid%'
       UNION SELECT 1 FROM information_schema.columns WHERE table_schema = DATABASE() AND data_type = 'json'`,
    ),
    [],
  );
  assert.match(succeeded(await stack.cli(["migrate"])).stdout, /up to date/);
});

test("the service refuses to start on a database that is behind", async () => {
  await stack.sql("RENAME TABLE schema_migrations TO away");
  refused(
    await stack.cli(["serve"]).finally(() => stack.sql("RENAME TABLE away TO schema_migrations")),
    /Run coursegit migrate first/,
  );
});

test("requests that share a statement each get their own answer", async () => {
  const { ann, bob, task } = await stack.classroom();
  const [anns, bobs] = [await stack.repo({ readers: [ann] }), await stack.repo({ readers: [bob] })];
  const cases = [
    [ann.token, anns.path, 200],
    [bob.token, anns.path, 404],
    ["cgt_unknown", bobs.path, 401],
    [bob.token, bobs.path, 200],
    [ann.token, "no/such", 404],
    [ann.token, task.path, 200],
    [bob.token, `${task.path}/${ann.login}`, 404],
  ];
  const asked = Array.from({ length: 10 }, () => cases).flat();
  // Frozen, the service finds all of them waiting at once.
  process.kill(stack.parts.service.pid, "SIGSTOP");
  const requests = asked.map(([token, path]) => openRequest(stack, advertisement(path), { headers: bearer(token) }));
  await Promise.all(requests.map(({ outgoing }) => once(outgoing.end(), "finish")));
  process.kill(stack.parts.service.pid, "SIGCONT");
  const answers = await Promise.all(requests.map(({ response }) => response));
  assert.deepEqual(
    answers.map(({ status }) => status),
    asked.map(([, , status]) => status),
  );
});
