// Large files in backup, restore, import, purge, upkeep and the doctor.
import assert from "node:assert/strict";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { gitLfsPath } from "@coursegit/repos/lfs-files";
import { holdObject, removeObjects } from "@coursegit/repos/lfs-removal";
import { objectPath, storeObject } from "@coursegit/repos/lfs-store";
import { createConnection } from "mysql2/promise";
import { examples } from "../printed/excerpts.js";
import { largeFile, lfsApi } from "../support/lfs.js";
import { refused, run, succeeded, until } from "../support/processes.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const { ann, teacher, course, task } = await stack.classroom();
const lfs = (path) => lfsApi(stack, path, stack.adminToken);
const isStored = ({ oid }) => existsSync(objectPath(stack.repoRoot, oid));
const inScratch = (name) => join(stack.scratch, name);
const manifestOf = (backup) => JSON.parse(readFileSync(join(backup, "manifest.json"), "utf8"));

async function upload(path, ...files) {
  for (const file of files) assert.equal((await lfs(path).upload(file)).status, 200);
}

async function ok(...request) {
  const { status, body } = await stack.api(...request);
  assert.ok(status < 300, JSON.stringify(body));
}

async function purge({ id }) {
  await ok("DELETE", `/repos/${id}`);
  await ok("DELETE", `/deleted/repo/${id}`);
}

function age({ oid }) {
  const before = new Date(Date.now() - 2 * 86_400_000);
  utimesSync(objectPath(stack.repoRoot, oid), before, before);
}

const [given, work, shared, lone] = [largeFile(), largeFile(), largeFile(), largeFile()];
const essay = largeFile();
const annsPath = `${task.path}/${ann.login}`;
const kept = await stack.repo({ writers: [ann] });

test("a backup has the objects of its moment, while an upload and a purge go on, and restores whole", async () => {
  succeeded(await stack.cli(["backup", inScratch("plain")]));
  assert.equal(manifestOf(inScratch("plain")).format, 1);

  const doomed = await stack.repo();
  await upload(task.path, given);
  await teacher.via("https").push(task.path, { "given.bin": given.pointer });
  await stack.publish(task);
  await upload(annsPath, essay);
  await ann.via("https").push(annsPath, { "essay.bin": essay.pointer });
  await upload(kept.path, work, shared);
  await ann.via("https").push(kept.path, { "work.bin": work.pointer });
  await upload(doomed.path, lone, shared);

  // The backup waits at this table, with its moment already fixed.
  await stack.sql("CREATE TABLE a_pause (n int)");
  const { databaseSocket: socketPath, databaseUser: user, databasePassword: password, databaseName: database } = stack;
  const lock = await createConnection({ socketPath, user, password, database });
  await lock.query("LOCK TABLES a_pause WRITE");
  const backup = inScratch("backup");
  const backingUp = stack.cli(["backup", backup]);
  await until("the backup to wait", async () =>
    (await stack.sql("SHOW PROCESSLIST")).some(({ State }) => /metadata lock/.test(State)),
  );
  await upload(kept.path, largeFile());
  await purge(doomed);
  await lock.end();
  assert.match(succeeded(await backingUp).stdout, /with 5 large files/);
  assert.equal(manifestOf(backup).format, 2);

  const broken = inScratch("broken");
  cpSync(backup, broken, { recursive: true });
  writeFileSync(join(broken, gitLfsPath(work.oid)), shared.bytes);
  refused(await stack.cli(["restore", "--check", broken]), new RegExp(`${work.oid} has changed`));

  const tables = (await stack.sql("SHOW TABLES")).map((row) => Object.values(row)[0]);
  await stack.sql("SET foreign_key_checks = 0; DROP TABLE ??; SET foreign_key_checks = 1", [tables]);
  for (const name of readdirSync(stack.repoRoot)) rmSync(join(stack.repoRoot, name), { recursive: true });
  succeeded(await stack.cli(["restore", backup]));
  assert.deepEqual((await lfs(kept.path).download(work)).bytes, work.bytes);
  assert.deepEqual((await lfs(annsPath).download(given)).bytes, given.bytes);
  succeeded(await stack.cli(["doctor", "--only", "lfs"]));
  await purge(doomed);
  assert.deepEqual([lone, shared].map(isStored), [false, true]);
});

test("the doctor and a backup name lost and damaged files, and the manual's commands bring them back", async () => {
  rmSync(objectPath(stack.repoRoot, work.oid));
  writeFileSync(objectPath(stack.repoRoot, shared.oid), "cut short");
  const { status, stdout } = await stack.cli(["doctor", "--only", "lfs"]);
  assert.notEqual(status, 0);
  assert.match(stdout, new RegExp(`no file: ${work.oid} of ${kept.id}.*size that their row gives: ${shared.oid}`, "s"));
  const backup = await stack.cli(["backup", inScratch("partial")]);
  refused(backup, new RegExp(`${work.oid} is missing`));
  refused(backup, new RegExp(`${shared.oid} has changed`));

  const client = stack.client("https", { name: "admin", secret: stack.adminToken });
  const commands = examples(stack, "docs/operators/backup.md", "Restore").at(-1);
  async function fromBackup(script, id, path) {
    const filled = script.replace("ID", id).replaceAll("URL", client.url(path));
    const options = { cwd: mkdtempSync(inScratch("operator-")), env: client.env };
    succeeded(await run("sh", ["-ec", filled.replaceAll("/srv/backups/2027-03-05", inScratch("backup"))], options));
  }
  await fromBackup(
    commands
      .split("\n")
      .slice(0, 2)
      .join("\n")
      .replace(/ main$/, ""),
    kept.id,
    kept.path,
  );
  await upload(kept.path, shared);
  succeeded(await stack.cli(["doctor", "--only", "lfs"]));

  // A student's repository borrows its starter code, which has a large file too.
  const fresh = await stack.repo();
  await fromBackup(commands, (await stack.repoOf(task, ann)).id, fresh.path);
  assert.equal(await client.head(fresh.path), await client.head(annsPath));
  for (const file of [given, essay]) assert.deepEqual((await lfs(fresh.path).download(file)).bytes, file.bytes);
  succeeded(await stack.cli(["restore", "--check", inScratch("backup")]));
  await purge(fresh);
});

test("a deleted course keeps its objects, a purge removes them, and upkeep removes only old ones without a row", async () => {
  await ok("DELETE", `/courses/${course.name}`);
  const [orphan, fresh, held] = [largeFile(), largeFile(), largeFile()];
  for (const file of [orphan, fresh, held]) await storeObject(stack.repoRoot, file, [file.bytes]);
  for (const file of [orphan, held, given, work]) age(file);
  const release = await holdObject(stack.repoRoot, held.oid);
  // As a removal leaves it if it is killed.
  renameSync(objectPath(stack.repoRoot, work.oid), `${objectPath(stack.repoRoot, work.oid)}.1234.aside`);
  succeeded(await stack.cli(["maintain"]));
  await release();
  assert.deepEqual([orphan, fresh, held, given, work].map(isStored), [false, true, true, true, true]);
  await ok("DELETE", `/deleted/course/${course.id}`);
  assert.ok(!isStored(given));

  // Its row arrives just after the removal's first look.
  const answers = [[fresh.oid], []];
  assert.equal(await removeObjects(stack.repoRoot, [fresh.oid], async () => answers.shift()), 0);
  assert.deepEqual(readFileSync(objectPath(stack.repoRoot, fresh.oid)), fresh.bytes);
});

test("an import takes the objects that its history points to, names those that it lacks, and adds them later", async () => {
  const [old, current, damaged] = [largeFile(), largeFile(), largeFile()];
  const client = ann.via("https");
  const clone = await client.init("unused");
  await clone.commit({ "a.bin": old.pointer });
  // The store has `work` already, but not for this repository.
  await clone.commit({ "a.bin": current.pointer, "b.bin": damaged.pointer, "c.bin": work.pointer });
  const bare = inScratch("foreign/moved.git");
  succeeded(await client.git(["clone", "--bare", clone.dir, bare]));
  function put({ oid }, bytes) {
    mkdirSync(dirname(join(bare, gitLfsPath(oid))), { recursive: true });
    writeFileSync(join(bare, gitLfsPath(oid)), bytes);
  }
  for (const file of [old, current]) put(file, file.bytes);
  put(damaged, old.bytes);
  const importAll = async () => succeeded(await stack.cli(["import", dirname(bare)])).stdout;
  const statuses = () =>
    Promise.all([old, current, damaged, work].map(async (file) => (await lfs("moved").download(file)).status));

  assert.match(await importAll(), /imported as moved \(plain\), but without 2 of its 4 large files/);
  assert.deepEqual(await statuses(), [200, 200, 404, 404]);
  for (const file of [damaged, work]) put(file, file.bytes);
  assert.match(await importAll(), /already there as moved, with 4 large files/);
  assert.deepEqual(await statuses(), [200, 200, 200, 200]);
});
