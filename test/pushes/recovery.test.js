import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { migrate } from "@coursegit/db/migrations";
import { MIGRATIONS } from "@coursegit/gate/process/installation";
import { breakIfDead } from "@coursegit/repos/locks";
import { readMigrationFiles } from "drizzle-orm/migrator";
import { refused, run, succeeded, until } from "../support/processes.js";
import { GATE_AND_PORTAL, onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();

function leaveLocks(dir, ...names) {
  const anHourAgo = new Date(Date.now() - 3_600_000);
  for (const path of names.map((name) => join(dir, name))) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, "");
    utimesSync(path, anHourAgo, anHourAgo);
  }
}

onBothTransports("the push after one whose git was killed with its locks held goes through", async (via) => {
  const { ann, task } = await stack.classroom();
  const work = await ann.via(via).clone(task.path);
  const commit = await work.commit();
  const hook = join(stack.settings.siteDir, "hooks/reference-transaction");
  writeFileSync(hook, "#!/bin/sh\nkill -9 $PPID\n", { mode: 0o755 });
  assert.notEqual((await work.push().finally(() => rmSync(hook))).status, 0);
  const { id, dir } = await stack.repoOf(task, ann);
  assert.ok(existsSync(join(dir, "refs/heads/main.lock")) && existsSync(join(dir, "HEAD.lock")));
  succeeded(await work.push());
  assert.deepEqual(await stack.sql("SELECT after_commit FROM pushes WHERE repo_id = ?", [id]), [
    { after_commit: commit },
  ]);
});

test("dead locks stop neither a deletion, nor its pin, nor a starter update", async () => {
  const { ann, teacher, task } = await stack.classroom();
  const work = await ann.via("https").clone(task.path);
  const commit = await work.commit();
  succeeded(await work.push("HEAD", "HEAD:refs/heads/side"));
  const { dir } = await stack.repoOf(task, ann);
  leaveLocks(dir, "packed-refs.lock", "packed-refs.new", `refs/kept/${commit}.lock`, "refs/heads/starter.lock");
  succeeded(await work.push(":side"));
  await teacher.via("https").push(task.path);
  const published = await stack.publish(task);
  assert.equal(await ann.via("https").head(task.path, "starter"), published.commit);
});

test("a lock is left alone for as long as its holder lives, and only one of many breaks it then", async (t) => {
  const ann = await stack.user("ann");
  const { path, dir } = await stack.repo({ writers: [ann] });
  const work = await ann.via("https").clone(path);
  const first = await work.commit();
  succeeded(await work.push());
  const holder = spawn("git", ["update-ref", "--stdin"], { cwd: dir });
  t.after(() => holder.kill("SIGKILL"));
  holder.stdin.write(`start\nupdate refs/heads/side ${first}\nprepare\n`);
  await until("the lock", () => existsSync(join(dir, "refs/heads/side.lock")));
  refused(await work.push("HEAD:refs/heads/side"), /failed to update ref/);
  assert.ok(existsSync(join(dir, "refs/heads/side.lock")));

  holder.kill("SIGKILL");
  await once(holder, "exit");
  const broke = await Promise.all([1, 2, 3, 4].map(() => breakIfDead(dir, "refs/heads/side.lock")));
  assert.equal(broke.filter(Boolean).length, 1);
  succeeded(await work.push("HEAD:refs/heads/side"));
});

test("git and the database are set to sync what they acknowledge", async () => {
  const config = await run("git", ["config", "--file", join(stack.settings.siteDir, "gitconfig"), "core.fsync"]);
  assert.equal(config.stdout, "all\n");
  assert.deepEqual(await stack.sql("SELECT @@innodb_flush_log_at_trx_commit AS flush"), [{ flush: 1 }]);
});

test("a first migration goes on from wherever it was interrupted, but adopts nobody else's table", async () => {
  const tables = async () => (await stack.sql("SHOW TABLES")).map((row) => Object.values(row)[0]);
  const schema = async () => Promise.all((await tables()).map((name) => stack.sql("SHOW CREATE TABLE ??", [name])));
  const wipe = async () =>
    stack.sql("SET foreign_key_checks = 0; DROP TABLE ??; SET foreign_key_checks = 1", [await tables()]);
  const again = () => migrate(stack.settings.database, MIGRATIONS);
  for (const part of GATE_AND_PORTAL) await stack.parts[part].stop();
  await wipe();
  await stack.sql("CREATE TABLE users (theirs int)");
  for (const _ of [1, 2]) await assert.rejects(again(), /CREATE TABLE `users`/);
  await stack.sql("DROP TABLE users");
  await again();
  const whole = await schema();

  const [{ sql: statements, folderMillis }] = readMigrationFiles({ migrationsFolder: MIGRATIONS });
  for (const [kind, made] of [
    ["CREATE TABLE `pushes`", 1],
    ["CREATE TABLE `pushes`", 0],
    ["FOREIGN KEY", 1],
    ["CREATE INDEX", 1],
  ]) {
    const step = statements.findIndex((statement) => statement.includes(kind));
    await wipe();
    for (const statement of statements.slice(0, step + made)) await stack.sql(statement);
    await stack.sql(
      `CREATE TABLE schema_progress (migration bigint PRIMARY KEY, step int, in_doubt bool);
       INSERT INTO schema_progress VALUES (?, ?, TRUE)`,
      [folderMillis, step],
    );
    await again();
    assert.deepEqual(await schema(), whole, kind);
  }
});
