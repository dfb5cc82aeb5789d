import assert from "node:assert/strict";
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { openDatabase } from "@coursegit/db/connection";
import { disagreementsOfTask } from "@coursegit/gate/receipt/ref-disagreements.queries";
import { collectGarbage } from "@coursegit/repos/upkeep";
import { refused, run, succeeded } from "../support/processes.js";
import { recordFaults } from "../support/record.js";
import { GATE_AND_PORTAL, useStack } from "../support/stack.js";

const stack = await useStack();
const { ann, bob, teacher, task } = await stack.classroom();
await teacher.via("https").push(task.path);
const starter = (await stack.publish(task)).commit;

const git = async (dir, args, input) => succeeded(await run("git", ["-C", dir, ...args], { input })).stdout.trim();
const has = async (dir, object) => (await run("git", ["-C", dir, "cat-file", "-e", object])).status === 0;
const age = async (...paths) =>
  succeeded(await run("find", [...paths, "-exec", "touch", "-d", "30 days ago", "{}", "+"]));
const listing = async (dir) => (await run("find", [dir, "-type", "f", "-printf", "%p %T@\n"])).stdout;

function litter(path) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, "");
  return path;
}

test("it packs what needs it, drops only old unreachable objects, and clears only what is abandoned", async () => {
  const work = await ann.via("https").clone(task.path);
  const rewound = await work.commit();
  succeeded(await work.push());
  await work.must("reset", "--hard", "HEAD^");
  const byHand = await work.commit();
  succeeded(await work.push("--force", "HEAD"));
  await bob.via("https").push(task.path);
  const [{ dir }, idle, stores] = [
    await stack.repoOf(task, ann),
    await stack.repoOf(task, bob),
    join(stack.repoRoot, ".starters"),
  ];
  await git(dir, ["update-ref", "refs/heads/main", starter]);
  const oldBlob = await git(dir, ["hash-object", "-w", "--stdin"], "old");
  const leftovers = [
    "objects/tmp_objdir-incoming-old/pack/x",
    "objects/pack/tmp_pack_x",
    "refs/heads/x.lock",
    "../.scratch/old/x",
  ];
  const abandoned = leftovers.map((name) => litter(join(dir, name)));
  await age(dir, stores, join(stack.repoRoot, ".scratch"));
  const inUse = ["objects/tmp_objdir-incoming-slow/pack/x", "../.scratch/new/x"].map((name) => litter(join(dir, name)));
  succeeded(await run("touch", ["-d", "3 days ago", join(dir, "objects/tmp_objdir-incoming-slow")]));
  const newBlob = await git(dir, ["hash-object", "-w", "--stdin"], "new");
  const untouched = [await listing(idle.dir), await listing(stores)];

  assert.match(succeeded(await stack.cli(["maintain"])).stdout, /packed: 1 of 3\. Removed 4 leftovers/);
  assert.deepEqual([abandoned.filter(existsSync), inUse.filter(existsSync)], [[], inUse]);
  const kept = await Promise.all([rewound, byHand, starter, newBlob, oldBlob].map((object) => has(dir, object)));
  assert.deepEqual(kept, [true, true, true, true, false]);
  assert.deepEqual([await listing(idle.dir), await listing(stores)], untouched);
  assert.match(await git(dir, ["count-objects", "-v"]), /^in-pack: 6$/m);
  await git(dir, ["update-ref", "refs/heads/main", byHand]);
});

test("pushes, rewinds and deletions go through while garbage is collected", async () => {
  const work = await bob.via("https").clone(task.path);
  const { dir } = await stack.repoOf(task, bob);
  let pushing = true;
  const collecting = (async () => {
    while (pushing) await collectGarbage(dir, []);
  })();
  try {
    for (let round = 0; round < 2; round++) {
      await work.must("reset", "--hard", starter);
      await work.commit();
      succeeded(await work.push("--force", "HEAD", "HEAD:refs/heads/side"));
      succeeded(await work.push(":side"));
    }
  } finally {
    pushing = false;
    await collecting;
  }
  assert.deepEqual(await recordFaults(stack, [starter]), []);
});

test("it tells of refs that disagree with the record, until they are mended, and of no others", async (t) => {
  const room = await stack.classroom();
  const [cat, dan] = [await stack.user("cat"), await stack.user("dan")];
  for (const student of [cat, dan]) await room.course.enrol(student);
  await room.teacher.via("https").push(room.task.path);
  await stack.publish(room.task);
  const work = await room.ann.via("https").clone(room.task.path);
  const [first, second] = [await work.commit(), await work.commit()];
  succeeded(await work.push("HEAD", "HEAD:refs/heads/side", "HEAD:refs/heads/gone"));
  succeeded(await work.push(":gone"));
  const unrecorded = await room.bob.via("https").push(room.task.path);
  await cat.via("https").lsRemote(room.task.path);
  await room.teacher.via("https").push(room.task.path);
  await stack.publish(room.task);
  const old = join(stack.scratch, "old-server");
  await git(work.dir, ["clone", "--bare", ".", join(old, room.task.path, `${dan.login}.git`)]);
  succeeded(await stack.cli(["import", old]));
  const [anns, bobs] = [await stack.repoOf(room.task, room.ann), await stack.repoOf(room.task, room.bob)];
  await git(bobs.dir, ["pack-refs", "--all"]);
  const maintain = async () => succeeded(await stack.cli(["maintain"])).stderr;
  const { db, close } = openDatabase(stack.settings.database);
  t.after(close);
  const stored = () => disagreementsOfTask(db, room.task.id);
  assert.deepEqual([await maintain(), await stored()], ["", []]);

  await git(anns.dir, ["update-ref", "refs/heads/main", first]);
  await git(anns.dir, ["update-ref", "-d", "refs/heads/side"]);
  await stack.sql("DELETE FROM pushes WHERE repo_id = ?", [bobs.id]);
  const said = await maintain();
  assert.match(said, new RegExp(`${room.ann.login} .*main is at ${first}, but the push record has it at ${second}`));
  assert.match(said, new RegExp(`${room.bob.login} .*main is at ${unrecorded}, but no recorded push left it there`));
  const [moved, deleted, unknown] = [
    { repoId: anns.id, ref: "refs/heads/main", recorded: second, actual: first },
    { repoId: anns.id, ref: "refs/heads/side", recorded: second, actual: null },
    { repoId: bobs.id, ref: "refs/heads/main", recorded: null, actual: unrecorded },
  ];
  assert.deepEqual(new Set(await stored()), new Set([moved, deleted, unknown]));

  await room.bob.via("https").push(room.task.path);
  succeeded(await work.push());
  assert.deepEqual(await stored(), [deleted]);
  await git(anns.dir, ["update-ref", "refs/heads/side", second]);
  assert.deepEqual([await maintain(), await stored()], ["", []]);
});

test("it settles pushes, forgets and purges, and a damaged repository stops none of that", async () => {
  const [damaged, expired, recent, sound] = [
    await stack.repo({ writers: [ann] }),
    await stack.repo({ writers: [ann] }),
    await stack.repo({ writers: [ann] }),
    await stack.repo({ writers: [ann] }),
  ];
  const lost = await ann.via("https").push(damaged.path);
  for (const { path } of [expired, recent]) await ann.via("https").lsRemote(path);
  const commit = await ann.via("https").push(sound.path);
  for (const part of GATE_AND_PORTAL) await stack.parts[part].stop();
  const columns = (await stack.sql("SHOW COLUMNS FROM push_intents")).map(({ Field }) => Field);
  await stack.sql(
    `INSERT INTO push_intents SELECT ?? FROM pushes WHERE repo_id = ?; DELETE FROM pushes WHERE repo_id = ?;
     UPDATE audit_log SET at = at - INTERVAL 400 DAY;
     UPDATE repos SET deleted_at = UTC_TIMESTAMP() - INTERVAL IF(id = ?, 400, 1) DAY WHERE id IN (?)`,
    [columns, sound.id, sound.id, expired.id, [expired.id, recent.id]],
  );
  rmSync(join(damaged.dir, "objects", lost.slice(0, 2), lost.slice(2)));
  await age(damaged.dir, sound.dir);
  const before = await listing(damaged.dir);

  const { stdout } = refused(
    await stack.cli(["maintain"]),
    new RegExp(`repository ${damaged.id}: git rev-list failed`),
  );
  assert.match(stdout, new RegExp(`Purged the repo ${expired.path}`));
  assert.deepEqual(
    [existsSync(expired.dir), existsSync(recent.dir), await listing(damaged.dir)],
    [false, true, before],
  );
  assert.ok(readdirSync(join(sound.dir, "objects/pack")).some((name) => name.endsWith(".pack")));
  assert.deepEqual(await stack.sql("SELECT after_commit FROM pushes WHERE repo_id = ?", [sound.id]), [
    { after_commit: commit },
  ]);
  assert.deepEqual(await stack.sql("SELECT action FROM audit_log"), [{ action: "purge repo" }]);
});

test("root goes on as the repositories' owner, and any other account is refused", async () => {
  const isRoot = process.getuid() === 0;
  const repoRoot = isRoot ? join(stack.scratch, "theirs") : "/";
  if (isRoot) succeeded(await run("install", ["-d", "-o", "54321", "-g", "54321", repoRoot]));
  const script = `const { becomeOwner } = await import("@coursegit/operator/operator");
    await becomeOwner({ repoRoot: process.argv[1] });
    console.log(process.getuid(), process.geteuid(), process.getgroups().join());`;
  const result = await run(process.execPath, ["--import", "tsx", "--input-type=module", "-e", script, repoRoot]);
  if (isRoot) assert.equal(succeeded(result).stdout, "54321 54321 54321\n");
  else refused(result, /belongs to another account/);
});
