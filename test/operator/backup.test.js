import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { MIGRATIONS } from "@coursegit/gate/process/installation";
import { openServices } from "@coursegit/gate/services";
import { restore } from "@coursegit/operator/backup/restore";
import { createConnection } from "mysql2/promise";
import { gitClient } from "../support/git-client.js";
import { refused, run, succeeded, until } from "../support/processes.js";
import { recordFaults } from "../support/record.js";
import { GATE_AND_PORTAL, TRANSPORTS, useStack } from "../support/stack.js";

const [stack, target] = await Promise.all([useStack(), useStack()]);
const backup = join(stack.scratch, "backup");
const tablesOf = async ({ sql }) => (await sql("SHOW TABLES")).map((row) => Object.values(row)[0]);
const atTarget = (person, via) =>
  gitClient(target, via, { name: person.login, secret: person.token, keyFile: person.keyFile });

/** Settings under which a command can only read the database. */
async function readerSettings() {
  const grant = "CREATE USER reader@localhost IDENTIFIED BY 'sample'; GRANT SELECT ON coursegit.* TO reader@localhost";
  await stack.sql(grant);
  return { COURSEGIT_DATABASE_USER: "reader", COURSEGIT_DATABASE_PASSWORD: "sample" };
}

async function emptyTarget() {
  await target.sql("SET foreign_key_checks = 0; DROP TABLE ??; SET foreign_key_checks = 1", [await tablesOf(target)]);
  rmSync(target.repoRoot, { recursive: true });
  mkdirSync(target.repoRoot);
}

const { ann, bob, teacher, course, task } = await stack.classroom();
await teacher.via("https").push(task.path, { "data.bin": randomBytes(500_000) });
const starter = (await stack.publish(task)).commit;
const deleted = await stack.repo({ writers: [ann] });
const deletedCommit = await ann.via("https").push(deleted.path);
await stack.api("DELETE", `/repos/${deleted.id}`);
const gone = await stack.insert("users", { login: "gone" });
await stack.sql("DELETE FROM users WHERE id = ?", [gone]);
await stack.sql(
  `CREATE TABLE theirs (n bigint, raw blob, words text CHARACTER SET utf8mb4, flag bit(3), twice bigint AS (n * 2) STORED);
   INSERT INTO theirs (n, raw, words, flag) VALUES (1152921504606846977, X'00ff275c80', ?, b'101'), (NULL, '', '', NULL)`,
  ["😀 '\\ ? \n\u2028\0"],
);
const acknowledged = [];

test("a backup is taken with SELECT alone, while pushes go on", async () => {
  const env = await readerSettings();
  let pushing = true;
  const pushers = [ann.via("https"), bob.via("ssh")].map(async (client) => {
    const work = await client.clone(task.path);
    for (let round = 0; pushing; round++) {
      if (round % 2 === 1) await work.must("reset", "--hard", "HEAD^");
      const commit = await work.commit();
      succeeded(await work.push("--force", "HEAD", `HEAD:refs/heads/round${round}`));
      acknowledged.push(commit);
    }
  });
  await until("some pushes", () => acknowledged.length >= 4);
  const before = [...acknowledged];
  // The backup waits at this table with its moment already fixed, so pushes are sure to come before it reads the refs.
  const lock = await createConnection({
    socketPath: stack.databaseSocket,
    user: stack.databaseUser,
    password: stack.databasePassword,
    database: stack.databaseName,
  });
  await lock.query("LOCK TABLES theirs WRITE");
  const backingUp = stack.cli(["backup", backup], { env });
  await until("the backup to begin", () => existsSync(backup));
  const count = acknowledged.length;
  await until("more pushes", () => acknowledged.length >= count + 4);
  await lock.end();
  const ended = await backingUp;
  pushing = false;
  await Promise.all(pushers);
  assert.match(succeeded(ended).stdout, /and 4 repositories/);
  acknowledged.splice(0, Infinity, ...before);
  succeeded(await run("sha256sum", ["--check", "SHA256SUMS"], { cwd: backup }));
  refused(await stack.cli(["backup", backup]), /not an empty folder/);
});

test("a backup that is unfinished, damaged or too new is refused, and nothing changes", async () => {
  const pack = readFileSync(join(backup, "SHA256SUMS"), "utf8").match(/repos\/\S+\.pack/)[0];
  const services = openServices(target.settings, console);
  for (const [harm, message] of [
    [(copy) => rmSync(join(copy, "manifest.json")), /never finished/],
    [(copy) => writeFileSync(join(copy, "manifest.json"), "{"), /cannot be read/],
    [(copy) => writeFileSync(join(copy, "manifest.json"), '{"format":3}'), /has format 3/],
    [(copy) => writeFileSync(join(copy, "SHA256SUMS"), ""), /SHA256SUMS has changed/],
    [(copy) => rmSync(join(copy, pack)), /\.pack is missing/],
    [(copy) => appendFileSync(join(copy, "tables/3.jsonl.gz"), "x"), /has changed/],
  ]) {
    const copy = join(stack.scratch, "harmed");
    cpSync(backup, copy, { recursive: true });
    harm(copy);
    await assert.rejects(restore(services, copy, MIGRATIONS), message);
    rmSync(copy, { recursive: true });
  }
  const older = releaseWith((entries) => entries.slice(0, -1));
  await assert.rejects(restore(services, backup, older), /newer version/);
  await services.close();
  assert.deepEqual([readdirSync(target.repoRoot), await target.sql("SELECT 1 FROM users")], [[], []]);
  assert.match(succeeded(await stack.cli(["restore", "--check", backup])).stdout, /is whole/);
});

test("restored into an empty stack, it holds every acknowledged push, and refs and record agree", async () => {
  refused(await atTarget(ann, "https").lsRemote(task.path), /Authentication failed/);
  succeeded(await target.cli(["restore", backup]));
  assert.deepEqual(await recordFaults(target, [starter]), []);
  const [restored, live] = await Promise.all([target, stack].map(({ sql }) => sql("SELECT after_commit FROM pushes")));
  for (const commit of acknowledged) assert.ok(restored.some((row) => row.after_commit === commit));
  assert.ok(restored.length < live.length);

  const same = async (query) => assert.deepEqual(await target.sql(query), await stack.sql(query));
  for (const table of ["users", "ssh_keys", "tokens", "repos", "tasks"])
    await same(`SELECT * FROM ${table} ORDER BY id`);
  await same("SELECT CAST(n AS CHAR), HEX(raw), HEX(words), flag + 0, CAST(twice AS CHAR) FROM theirs");
  assert.ok((await target.insert("users", { login: "new" })) > gone);
});

test("students clone and push there, starter code is still shared, and what was deleted can be brought back", async () => {
  const { dir } = await target.repoOf(task, ann);
  assert.ok(Number.parseInt((await run("du", ["-sb", dir])).stdout, 10) < 200_000);
  for (const via of TRANSPORTS) {
    const commit = await atTarget(ann, via).push(task.path);
    assert.equal((await target.submission(task, ann.login)).commit, commit);
  }
  const back = await target.api("POST", `/deleted/repo/${deleted.id}/restore`);
  assert.ok(back.status < 300, JSON.stringify(back.body));
  assert.equal(await atTarget(ann, "https").head(deleted.path), deletedCommit);
  refused(await target.cli(["restore", backup]), /not empty: the table \w+ has rows/);
  assert.equal((await target.api("GET", `/courses/${course.name}`)).status, 200);
});

/** A folder of migrations, as another release would have it. */
function releaseWith(change) {
  const folder = join(stack.scratch, `release-${randomBytes(4).toString("hex")}`);
  cpSync(MIGRATIONS, folder, { recursive: true });
  writeFileSync(join(folder, "later.sql"), "ALTER TABLE users ADD later int NOT NULL DEFAULT 7");
  const journal = JSON.parse(readFileSync(join(folder, "meta/_journal.json")));
  writeFileSync(join(folder, "meta/_journal.json"), JSON.stringify({ ...journal, entries: change(journal.entries) }));
  return folder;
}

test("a later release restores it and migrates, also over what a killed restore left", async () => {
  for (const part of GATE_AND_PORTAL) await target.parts[part].stop();
  await emptyTarget();
  const later = releaseWith((entries) => [...entries, { tag: "later", when: entries.at(-1).when + 1 }]);
  const services = openServices(target.settings, console);
  mkdirSync(join(target.repoRoot, `${deleted.id}.git/objects`), { recursive: true });
  await assert.rejects(restore(services, backup, later), /not empty: .*\.git exists/);
  writeFileSync(join(target.repoRoot, ".restoring"), JSON.parse(readFileSync(join(backup, "contents.json"))).takenAt);
  assert.equal((await restore(services, backup, later).finally(services.close)).migrated, 1);
  assert.deepEqual(await target.sql("SELECT later FROM users WHERE id = ?", [ann.id]), [{ later: 7 }]);
  assert.ok(existsSync(join(target.repoRoot, `${deleted.id}.git/HEAD`)));
});

test("a push that only its intent knew of is restored, and damaged repositories are named without stopping the rest", async () => {
  const [anns, bobs] = [await stack.repoOf(task, ann), await stack.repoOf(task, bob)];
  const unsettled = await stack.repo({ writers: [ann] });
  await stack.sql("ALTER TABLE pushes ADD CONSTRAINT down CHECK (repo_id != ?)", [unsettled.id]);
  const commit = await ann.via("https").push(unsettled.path);
  for (const part of GATE_AND_PORTAL) await stack.parts[part].stop();
  await stack.sql("ALTER TABLE pushes DROP CONSTRAINT down");
  renameSync(anns.dir, `${anns.dir}.away`);
  writeFileSync(join(bobs.dir, "refs/heads/main"), `${"1".repeat(40)}\n`);

  const taken = refused(
    await stack.cli(["backup", `${backup}2`]),
    new RegExp(`${anns.id} was damaged: its folder is missing`),
  );
  assert.match(taken.stderr, new RegExp(`${bobs.id} was damaged: copied file by file`));
  await emptyTarget();
  refused(await target.cli(["restore", `${backup}2`]), /was damaged/);
  assert.deepEqual(await target.sql("SELECT after_commit FROM pushes WHERE repo_id = ?", [unsettled.id]), [
    { after_commit: commit },
  ]);
  succeeded(await run("git", ["-C", (await target.repoOf(task, bob)).dir, "rev-list", "--objects", "round0"]));
});
