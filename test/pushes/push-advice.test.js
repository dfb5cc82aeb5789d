// A refusal over a file prints commands. Each test runs them as printed, and then pushes.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { followRefusal } from "../support/printed-commands.js";
import { succeeded } from "../support/processes.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack({}, { shareLogins: true });
const LARGE = Buffer.alloc(200_000);
const ODD = ["it's $(touch made) `x`.bin", "-rf", ":colon", "a*[b]\\c", "line\nbreak", "né w ", "!#"];
const filesOf = async (work) =>
  (await work.must("ls-tree", "-r", "-z", "--name-only", "HEAD")).split("\0").slice(0, -1);
const each = (names, content) => Object.fromEntries(names.map((name) => [name, content]));

onBothTransports("a large file comes out of a first push, of an earlier commit, and under any name", async (via) => {
  const { ann, task } = await stack.classroom({ maxFileBytes: 100_000, maxPushBytes: 150_000 });
  const client = ann.via(via);
  const work = await client.init(task.path);
  await work.commit({ "gone.bin": Buffer.alloc(300_000), "main.c": "1", "ax[b]c": "small", data: "small" });
  await work.commit({ "gone.bin": null, ...each(ODD, LARGE) });
  await followRefusal(client, work, [], /gone\.bin is 300 kB, over .* It is in an earlier commit.* 2 files/);
  await work.commit({});
  succeeded(await work.push());
  assert.deepEqual(await filesOf(work), [".gitignore", "ax[b]c", "data", "main.c"]);
  for (const name of ODD) assert.ok(existsSync(join(work.dir, name)), name);
  assert.ok(!existsSync(join(work.dir, "made")));

  const pushed = await work.must("rev-parse", "HEAD");
  writeFileSync(Buffer.from(`${work.dir}/caf\xe9`, "latin1"), LARGE);
  await work.commit({ data: Buffer.alloc(400_000), "main.c": "2" });
  await followRefusal(client, work, [], /the file data is 400 kB, over the limit of 100 kB\. In all/);
  succeeded(await work.push());
  assert.deepEqual(
    [await work.must("show", "HEAD:data", "HEAD:main.c"), await work.must("rev-parse", "HEAD~")],
    ["small2", pushed],
  );

  await work.commit({ data: "small", a: randomBytes(90_000), b: randomBytes(90_000) });
  await work.commit({ b: null });
  await followRefusal(client, work, [], /this push is 18.* kB, over the limit/);
  succeeded(await work.push());
});

onBothTransports("taking a large file out keeps a starter update merged", async (via) => {
  const { ann, teacher, task } = await stack.classroom({ maxFileBytes: 100_000, protectedPaths: "tests/" });
  await teacher.via(via).push(task.path, { "tests/a": "1" });
  await stack.publish(task);
  const client = ann.via(via);
  const work = await client.clone(task.path);
  await work.commit();
  succeeded(await work.push());
  await teacher.via(via).push(task.path, { "tests/a": "2" });
  await stack.publish(task);
  await work.commit({ big: LARGE, "main.c": "mine" });
  await work.must("pull", "--no-rebase", "--no-edit", "origin", "starter");
  await followRefusal(client, work, [], /the file big is 200 kB/);
  assert.doesNotMatch(succeeded(await work.push()).stderr, /starter update/);
  assert.equal(await work.must("show", "HEAD:tests/a", "HEAD:main.c"), "2mine");
});

onBothTransports("protected files that were added, changed or deleted are put back, many at once", async (via) => {
  const { ann, teacher, task } = await stack.classroom({ protectedPaths: "tests/\n*.lock" });
  const given = [...ODD.map((name) => `tests/${name}`), "tests/a.py", "tests/b.py"];
  await teacher.via(via).push(task.path, { ...each(given, "given"), ".gitignore": "*.o" });
  await stack.publish(task);
  const client = ann.via(via);
  const work = await client.clone(task.path);
  const before = await filesOf(work);
  const mend = async (files, pattern) => {
    await work.commit({ ...files, "main.py": String(pattern) });
    const commands = await followRefusal(client, work, [], pattern);
    // As a student does after the next run of the tests.
    await work.commit({ "other.o": "" });
    succeeded(await work.push());
    assert.deepEqual(await filesOf(work), [...before, "main.py"].sort());
    assert.equal(await work.must("show", "HEAD:main.py"), String(pattern));
    return commands;
  };

  const cache = Array.from({ length: 300 }, (_, n) => `tests/__pycache__/test_${n}.cpython-312.pyc`);
  const commands = await mend(each(cache, ""), /tests\/__pycache__\/.*The file is new.* 299 other protected files/);
  assert.equal(commands[0], "git rm -r -q --cached -- tests/__pycache__/");

  const scattered = Array.from({ length: 150 }, (_, n) => `part-of-the-work-${n}.lock`);
  const added = each([...scattered, "tests/mine.py", "tests/[x]/y"], "mine");
  await mend({ ...added, ...each(given.slice(0, 4), "weak"), [given[4]]: null }, /156 other protected files/);
  await mend({ ...each(given, null), "tests/second.py": "mine" }, /9 other protected files/);
  for (const name of ["mine.py", "second.py"])
    assert.equal(readFileSync(join(work.dir, "tests", name), "utf8"), "mine");

  await task.set({ protectedPaths: "tests/\n.gitignore" });
  await mend({ "tests/.cache/x": "", "tests/a.py": "weak" }, /1 other protected file\./);
});
