// Students get the Git LFS objects of published starter code, and no others.
import assert from "node:assert/strict";
import { test } from "node:test";
import { calls } from "../api/calls.js";
import { laptop } from "../cli/laptop.js";
import { zipOf } from "../content/zips.js";
import { kinds } from "../submissions/views.js";
import { checkedOut, largeFile, lfsApi, lfsClient, TRACK_BIN } from "../support/lfs.js";
import { refused, succeeded } from "../support/processes.js";
import { useStack } from "../support/stack.js";

const stack = await useStack();
const { ok } = calls(stack);

const publish = async (task, files, more = "") =>
  (await ok("POST", `/content/upload?path=${task.path}/_source&publish=true${more}`, zipOf(files))).published;

/** Whether the person is served each of the files. */
function served(task, person, ...files) {
  const api = lfsApi(stack, task.path, person.token);
  return Promise.all(files.map(async (file) => (await api.download(file)).bytes.equals(file.bytes)));
}

test("a version has the objects that its files point to and that the source has", async () => {
  const { ann, bob, teacher, task } = await stack.classroom({ staffOnlyPaths: "hidden/" });
  const [data, hidden, draft, bobs] = [largeFile(40_000), largeFile(), largeFile(), largeFile()];
  await lfsApi(stack, task.path, bob.token).upload(bobs);
  const source = await lfsClient(stack, "https", teacher).init(task.path);
  await source.commit({ ...TRACK_BIN, "data.bin": draft.bytes });
  await source.commit({ "data.bin": data.bytes, "hidden/key.bin": hidden.bytes });
  succeeded(await source.push());

  const own = laptop(stack, teacher.token);
  assert.match((await own.must(`publish ${task.path} --dry-run`)).stdout, /^ {2}data.bin \(Git LFS, 40 kB\)$/m);
  assert.deepEqual(await served(task, ann, data), [false]);
  assert.deepEqual((await ok("POST", `${task.api}/publish`, {})).warnings, []);
  assert.deepEqual(checkedOut(await lfsClient(stack, "ssh", ann).clone(task.path), "data.bin"), data.bytes);
  assert.deepEqual(await served(task, ann, hidden, draft), [false, false]);
  const guess = await ann.via("https").clone(task.path);
  await guess.commit({ "key.bin": hidden.pointer });
  refused(await guess.push(), /key.bin is only a Git LFS pointer/);

  // A .lfsconfig lets a pointer to someone else's object into the source.
  await publish(
    task,
    { ".lfsconfig": "[lfs]\nurl = https://lfs.uni.invalid\n", "bob.bin": bobs.pointer },
    "&merge=true",
  );
  const lacking = await publish(task, { ...TRACK_BIN, "bob.bin": bobs.pointer });
  assert.deepEqual(lacking.lfsFiles, [{ path: "bob.bin", size: 3000, missing: true }]);
  assert.deepEqual([await served(task, ann, bobs), await served(task, teacher, bobs)], [[false], [false]]);

  // The warning's advice, for a teacher who does have the file.
  const [, command] = /lacks the content .*bob.bin.* Run git (.*) in your clone/.exec(lacking.warnings[0]);
  await source.commit({ "bob.bin": bobs.bytes });
  await source.must(...command.split(" "));
  const mended = await ok("POST", `${task.api}/publish`, {});
  assert.deepEqual([mended.changed, mended.warnings], [false, []]);
  assert.deepEqual(await served(task, ann, bobs, data, hidden), [true, true, false]);
});

test("a withdrawn version's objects stay only where its commits do, and a rollback brings its own", async () => {
  const { ann, bob, task } = await stack.classroom();
  const [first, key, later] = [largeFile(), largeFile(50_000), largeFile()];
  const dry = await publish(task, { ...TRACK_BIN, "first.bin": first.bytes }, "&dryRun=true");
  assert.deepEqual([dry.lfsFiles, dry.warnings], [[{ path: "first.bin", size: 3000, missing: false }], []]);
  assert.deepEqual(await stack.sql("SELECT 1 FROM lfs_objects WHERE oid = ?", [first.oid]), []);

  await publish(task, { ...TRACK_BIN, "first.bin": first.bytes });
  await publish(task, { ...TRACK_BIN, "key.bin": key.bytes });
  await task.set({ maxRepoBytes: 20_000 });
  const anns = await ann.via("https").clone(task.path);
  await anns.commit();
  succeeded(await anns.push());
  await task.set({ dueAt: new Date() });
  await publish(task, { ...TRACK_BIN, "later.bin": later.bytes });
  assert.deepEqual(await served(task, bob, first, key, later), [true, true, true]);

  assert.equal((await ok("POST", `${task.api}/withdraw`, { version: 2 })).current, 4);
  assert.deepEqual(await served(task, bob, first, key, later), [true, false, true]);
  assert.deepEqual(await served(task, ann, first, key, later), [true, true, true]);
  // What Ann keeps is neither late nor part of her repository's size.
  assert.deepEqual(kinds(await stack.submission(task, ann.login)), ["withdrawn-starter"]);
  const own = largeFile();
  assert.equal((await lfsApi(stack, task.path, ann.token).upload(own)).status, 200);
  await anns.commit({ "own.bin": own.pointer });
  succeeded(await anns.push());

  const back = await ok("POST", `${task.api}/rollback`, { version: 1 });
  assert.deepEqual(back.lfsFiles, dry.lfsFiles);
  assert.equal((await ok("POST", `${task.api}/withdraw`, { version: 1 })).current, 6);
  assert.deepEqual(await served(task, bob, first, key, later), [true, false, false]);
});
