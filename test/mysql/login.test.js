// MySQL's default login method takes a short cut for a user who has logged in before. These start without it.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { refused, succeeded } from "../support/processes.js";
import { GATE_AND_PORTAL, MYSQL, useStack } from "../support/stack.js";

assert.ok(MYSQL, "Run this with npm run test:mysql.");
const stack = await useStack();
const { ann, task } = await stack.classroom();
const emptyPasswordCache = () => stack.sql("FLUSH PRIVILEGES");

test("the server is MySQL with its default login method, and the service has only a real server's grants", async () => {
  const users = await stack.sql("SELECT plugin FROM mysql.user WHERE user LIKE 'coursegit%'");
  assert.deepEqual(users, Array(4).fill({ plugin: "caching_sha2_password" }));
  const grants = (await stack.sql("SHOW GRANTS FOR coursegit@localhost")).map((row) => Object.values(row)[0]);
  assert.deepEqual(
    grants.map((grant) => grant.replace(/ TO .*/, "")),
    ["GRANT USAGE ON *.*", "GRANT SELECT, INSERT, UPDATE, DELETE ON `coursegit`.*"],
  );
});

test("migrate logs in", async () => {
  await emptyPasswordCache();
  assert.match(succeeded(await stack.cli(["migrate"])).stdout, /up to date/);
});

test("the service logs in, and records a push", async () => {
  await stack.without(GATE_AND_PORTAL, emptyPasswordCache);
  const commit = await ann.via("https").push(task.path);
  assert.equal((await stack.submission(task, ann.login)).commit, commit);
});

test("with the service stopped, the CLIs behind sshd and git log in, and record a push", () =>
  stack.without("service", async () => {
    const work = await ann.via("ssh").clone(task.path);
    const commit = await work.commit();
    await emptyPasswordCache();
    succeeded(await work.push());
    assert.equal((await stack.sql("SELECT 1 FROM pushes WHERE after_commit = ?", [commit])).length, 1);
  }));

test("coursegit dev refuses a folder that the other server has made, and a folder without MySQL", async () => {
  const dir = join(stack.scratch, "other");
  const dev = (...args) => stack.cli(["dev", "--dir", dir, ...args]);
  mkdirSync(join(dir, "database"), { recursive: true });
  refused(await dev("--mysql", MYSQL), /was made by MariaDB. Leave --mysql out/);
  writeFileSync(join(dir, "database/mysql.ibd"), "");
  refused(await dev(), /was made by MySQL. Add --mysql/);
  refused(await dev("--mysql", stack.scratch), /has no MySQL as bin\/mysqld/);
});
