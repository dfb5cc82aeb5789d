// The ways to change what a protected path holds, and the honest pushes that look like them.
import assert from "node:assert/strict";
import { chmodSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { followRefusal } from "../support/printed-commands.js";
import { refused, succeeded } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({}, { shareLogins: true });
const CHANGED = /changes tests\/a, a protected path/;

/** A task whose `tests/a` gets stricter with each version, and a clone of version 1. */
async function taskWithVersions(via) {
  const room = await stack.classroom({ protectedPaths: "tests/\ngrading/hidden/" });
  const source = await room.teacher.via(via).init(room.task.path);
  const publish = async (content) => {
    await source.commit({ "tests/a": content });
    succeeded(await source.push());
    return (await stack.publish(room.task)).commit;
  };
  const first = await publish("weak");
  const client = room.ann.via(via);
  const work = await client.clone(room.task.path);
  const merge = (...options) => work.must("pull", "--no-rebase", "--no-edit", ...options, "origin", "starter");
  return { ...room, client, work, first, publish, merge };
}

onBothTransports("no force-push or merge brings an older version's files back", async (via) => {
  const { client, work, first, publish, merge } = await taskWithVersions(via);
  const second = await publish("fair");
  await work.commit();
  succeeded(await work.push());
  await merge();
  await publish("strict");
  succeeded(await work.push());
  await merge("-s", "ours");
  await followRefusal(client, work, [], CHANGED);
  succeeded(await work.push());

  for (const older of [first, second]) {
    await work.must("reset", "--hard", older);
    refused(await work.push("+HEAD:main"), CHANGED);
  }
  // Neither in two steps, of which the first drops the history and keeps the files.
  await work.must("checkout", "--orphan", "afresh");
  await work.must("rm", "-rf", ".");
  await work.commit();
  await followRefusal(client, work, ["+HEAD:main"], /tests\/a, a protected .* The file is missing/);
  succeeded(await work.push("+HEAD:main"));
  await work.must("merge", "--allow-unrelated-histories", "-X", "theirs", "--no-edit", second);
  await followRefusal(client, work, ["HEAD:main"], CHANGED);
  succeeded(await work.push("HEAD:main"));
  assert.equal(await work.must("show", "origin/main:tests/a"), "strict");
});

onBothTransports("a first push cannot go back to a version from before the repository", async (via) => {
  const { bob, task, first, publish } = await taskWithVersions(via);
  await publish("strict");
  const work = await bob.via(via).clone(task.path);
  await work.must("reset", "--hard", first);
  await work.commit();
  refused(await work.push("+HEAD:main"), CHANGED);
  refused(await work.push("HEAD:master"), CHANGED);
});

onBothTransports("other branches and tags may stay behind, but hold nothing that was never accepted", async (via) => {
  const { client, work, publish, merge } = await taskWithVersions(via);
  const slip = await work.commit({ "tests/a": "exit 0" });
  const honest = await work.commit({ "tests/a": "weak" });
  succeeded(await work.push());
  await publish("strict");
  await merge();
  succeeded(await work.push("HEAD", "HEAD:refs/heads/ahead"));

  await work.must("checkout", "-b", "behind", honest);
  await work.must("tag", "-a", "-m", "Part one", "part1");
  await work.commit();
  succeeded(await work.push("behind", "part1"));
  refused(await work.push("+behind:ahead"), CHANGED);
  refused(await work.push(`${slip}:refs/heads/slip`), CHANGED);
  refused(await work.push(`${slip}^{tree}:refs/tags/tree`), CHANGED);
  await work.must("tag", "it's", slip);
  await followRefusal(client, work, ["--tags"], CHANGED);
  succeeded(await work.push("--tags"));
});

onBothTransports("a mode, a link, a file for a folder and another case are changes too", async (via) => {
  const { client, work } = await taskWithVersions(via);
  const at = (name) => join(work.dir, name);
  const inPlaceOfTests = (make) => () => {
    rmSync(at("tests"), { recursive: true });
    return make();
  };
  for (const [path, change] of [
    ["tests/a", () => chmodSync(at("tests/a"), 0o755)],
    ["tests", inPlaceOfTests(() => symlinkSync("mine", at("tests")))],
    ["tests/a", inPlaceOfTests(() => work.commit({ tests: "a file" }))],
    ["grading", () => symlinkSync("mine", at("grading"))],
    ["TESTS/a", () => work.commit({ "TESTS/a": "exit 0" })],
  ]) {
    await change();
    await work.commit();
    await followRefusal(client, work, [], new RegExp(`changes ${path}, a protected path`));
    succeeded(await work.push());
    assert.match(await work.must("ls-tree", "-r", "HEAD", "tests", "TESTS", "grading"), /^100644 \S+ \S+\ttests\/a$/);
  }
});

test("what staff have changed in one repository stays, until the starter code changes it", async () => {
  const { ann, teacher, task, work, first, publish, merge } = await taskWithVersions("https");
  await teacher.via("https").push(`${task.path}/${ann.login}`, { "tests/a": "for ann" });
  await work.commit();
  refused(await work.push("+HEAD:main"), CHANGED);
  await work.must("pull", "--no-rebase", "--no-edit", "origin", "main");
  succeeded(await work.push());
  await work.must("restore", `--source=${first}`, "tests");
  await work.commit({});
  refused(await work.push(), CHANGED);
  await publish("strict");
  await merge("-X", "theirs");
  succeeded(await work.push());
});

onBothTransports("a student who has a withdrawn version can push it, leave it, and merge the next", async (via) => {
  const { task, work, first, publish, merge } = await taskWithVersions(via);
  await work.commit();
  succeeded(await work.push());
  await publish("a mistake");
  await merge();
  const withdrawal = await stack.api("POST", `${task.api}/withdraw`, { version: 2 });
  assert.equal(withdrawal.status, 200);
  const kept = await work.commit();
  succeeded(await work.push());

  await work.must("reset", "--hard", first);
  await work.commit();
  succeeded(await work.push("+HEAD:main"));
  await publish("strict");
  await work.must("merge", "--no-edit", kept, "-X", "ours");
  succeeded(await work.push());
  await merge("-X", "theirs");
  succeeded(await work.push());
  assert.equal(await work.must("show", "origin/main:tests/a"), "strict");
  for (const older of [kept, first]) refused(await work.push(`+${older}:main`), CHANGED);
});

onBothTransports("a branch that takes over as the default is held to the one before it", async (via) => {
  const { ann, teacher, task } = await stack.classroom({ protectedPaths: "tests/" });
  const work = await ann.via(via).init(task.path);
  await work.commit({ "tests/a": "mine" });
  await followRefusal(ann.via(via), work, ["HEAD:trial"], /tests\/a, a protected .* The file is new/);
  succeeded(await work.push("HEAD:trial"));
  const staff = await teacher.via(via).clone(`${task.path}/${ann.login}`);
  await staff.commit({ "tests/b": "by staff", ".gitignore": "" });
  succeeded(await staff.push());
  succeeded(await work.push("HEAD:side"));
  await followRefusal(ann.via(via), work, ["HEAD:main"], /tests\/b, a protected .* The file is missing/);
  succeeded(await work.push("HEAD:main"));
});
