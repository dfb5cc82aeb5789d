// A push needs the objects of its Git LFS pointers, and what gets past that rule is noted on the submission.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { calls } from "../api/calls.js";
import { zipOf } from "../content/zips.js";
import { examples } from "../printed/excerpts.js";
import { kinds, sameEverywhere } from "../submissions/views.js";
import { checkedOut, largeFile, lfsApi, lfsClient, TRACK_BIN } from "../support/lfs.js";
import { followRefusal } from "../support/printed-commands.js";
import { refused, run, succeeded } from "../support/processes.js";
import { minutesFromNow } from "../support/provision.js";
import { onBothTransports, useStack } from "../support/stack.js";

const stack = await useStack();
const { ok, problem } = calls(stack);
const ELSEWHERE = { ".lfsconfig": "[lfs]\nurl = https://ann:secret@lfs.uni.invalid/ann\n" };

/** Runs the commands that follow one sentence of a refusal. */
async function followAdvice({ stderr }, sentence, client, work) {
  const [, lines] = new RegExp(`${sentence}.*\n((?:remote: {3}.*\n)+)`).exec(stderr);
  succeeded(await run("sh", ["-ec", lines.replace(/^remote:/gm, "")], { cwd: work.dir, env: client.env }));
}

async function upload(path, person, file) {
  assert.equal((await lfsApi(stack, path, person.token).upload(file)).status, 200);
}

onBothTransports("after git push --no-verify, the printed command sends the files", async (via) => {
  const { ann, task } = await stack.classroom({ dueAt: minutesFromNow(60) });
  const client = lfsClient(stack, via, ann);
  const work = await client.init(task.path);
  const [draft, final] = [largeFile(), largeFile(2000)];
  await work.commit({ ...TRACK_BIN, "draft.bin": draft.bytes });
  await work.commit({ "draft.bin": null, "final.bin": final.bytes });
  const refusal = refused(
    await work.push("--no-verify", "main"),
    /draft.bin is only a Git LFS pointer.*earlier commit.*1 other/,
  );
  assert.equal(await client.head(task.path), null);

  await followAdvice(refusal, "To send them", client, work);
  assert.doesNotMatch(succeeded(await work.push("--no-verify", "main")).stderr, /LFS/);
  assert.deepEqual(kinds(await stack.submission(task, ann.login)), []);
  assert.deepEqual((await lfsApi(stack, task.path, ann.token).download(draft)).bytes, draft.bytes);
});

test("without git-lfs the advice leaves pointers out, on any ref, in a pack, and with a wrong size", async () => {
  const { ann, bob, task } = await stack.classroom();
  const client = ann.via("https");
  const work = await client.init(task.path);
  const [own, bobs] = [largeFile(), largeFile()];
  await upload(task.path, ann, own);
  await upload(task.path, bob, bobs);
  await work.commit({ "own.bin": own.pointer });
  succeeded(await work.push());

  // From 100 objects on git keeps a push as a pack, whose index is read 1,000 objects at a time.
  const many = Object.fromEntries(Array.from({ length: 1100 }, (_, n) => [`src/${n}.c`, `// ${n}\n`.repeat(40)]));
  await work.commit({ ...many, "bob's file.bin": bobs.pointer, "size.bin": own.pointer.replace("3000", "30") });
  await work.must("tag", "-a", "-m", "Done", "v1");
  await followAdvice(
    refused(await work.push("v1"), /refs\/tags\/v1: bob's file.bin/),
    "leave them out instead",
    client,
    work,
  );
  refused(await work.push("HEAD:refs/drafts/one"), /refs\/drafts\/one: .* only a Git LFS pointer/);
  await followAdvice(refused(await work.push(), /also lacks 1 other/), "leave them out instead", client, work);
  succeeded(await work.push("--tags", "main"));
  assert.equal(await work.must("ls-tree", "--name-only", "origin/main"), "own.bin\nsrc");
  // They stay on the student's disk, and are not ignored.
  assert.match(await work.must("status", "--short"), /\?\? size.bin/);

  await work.commit({ "size.bin": null, ".lfsconfig": `[lfs]\nurl = ${stack.https}/${task.path}.git/info/lfs\n` });
  refused(await work.push(), /bob's file.bin is only a Git LFS pointer/);
});

test("the advice leaves out pointers of the last commit and of earlier ones, in a first push and a later one", async () => {
  const { ann, task } = await stack.classroom();
  const client = ann.via("https");
  const work = await client.init(task.path);
  for (const name of ["first.c", "second.c"]) {
    await work.commit({ "demo.mp4": largeFile(9000).pointer, [name]: name });
    await work.commit({ "demo.mp4": null, "textures/wood.png": largeFile().pointer });
    await work.commit({ "textures/wood.png": largeFile().pointer });
    const refusal = refused(await work.push(), /demo.mp4 is only .* other such files.*only earlier commits have/s);
    await followAdvice(refusal, "leave them out instead", client, work);
    succeeded(await work.push());
  }
  assert.equal(await work.must("log", "--format=", "--name-only", "origin/main"), "second.c\nfirst.c");
});

test("staff who copy a repository in are told how to bring its files", async () => {
  const { teacher, task } = await stack.classroom();
  const client = lfsClient(stack, "ssh", teacher);
  const [old, file] = [await client.init("unused"), largeFile()];
  await old.commit({ ...TRACK_BIN, "data.bin": file.bytes });
  const copy = { dir: join(stack.scratch, "copy.git") };
  succeeded(await client.git(["clone", "--mirror", `file://${old.dir}`, copy.dir]));
  const push = () => client.git(["push", "--mirror", client.url(task.path)], { cwd: copy.dir });
  await followAdvice(refused(await push(), /data.bin is only a Git LFS pointer/), "If origin is another", client, copy);
  succeeded(await push());
  assert.deepEqual((await lfsApi(stack, task.path, teacher.token).download(file)).bytes, file.bytes);
});

test("a pointer that gets in without its object is noted everywhere, and so are bytes that come late", async () => {
  const room = await stack.classroom({ dueAt: minutesFromNow(60) });
  const { ann, task } = room;
  const work = await ann.via("https").init(task.path);
  const [early, late, never] = [largeFile(), largeFile(), largeFile()];
  await work.commit({ ...ELSEWHERE, "a.bin": early.pointer, "b.bin": late.pointer, "c.bin": never.pointer });
  const { stderr } = succeeded(await work.push());
  assert.match(stderr, /3 Git LFS files whose content is not on this server.* names lfs.uni.invalid,/);
  assert.doesNotMatch(stderr, /secret/);
  assert.deepEqual(kinds(await stack.submission(task, ann.login)), ["lfs-elsewhere"]);

  // Pointers that are stored already are not refused, under any name.
  await work.commit({ ".lfsconfig": null, "b.bin": null, "report.bin": late.pointer });
  assert.match(succeeded(await work.push()).stderr, /a.bin, c.bin, report.bin. Only a pointer was handed in/);
  await upload(task.path, ann, early);
  await task.set({ dueAt: new Date() });
  await upload(task.path, ann, late);
  // As a release that knew no LFS stored them.
  await stack.sql("UPDATE commit_contents SET oddities = JSON_REMOVE(oddities, '$.lfs')");

  const { state, notes } = await sameEverywhere(stack, room, ann);
  assert.deepEqual([state, kinds({ notes })], ["on-time", ["lfs-missing", "lfs-late"]]);
  assert.match(notes[0].text, /1 Git LFS file .*: c.bin\./);
  assert.match(
    notes[1].text,
    /1 Git LFS file whose content arrived after the push and after the due time: report.bin\./,
  );
  const [row] = await stack.sql("SELECT oddities FROM commit_contents WHERE commit_id = ?", [
    await work.must("rev-parse", "HEAD"),
  ]);
  assert.equal(JSON.parse(row.oddities).lfs.files.length, 3);

  await task.set({ dueAt: minutesFromNow(60) });
  assert.deepEqual(kinds(await stack.submission(task, ann.login)), ["lfs-missing"]);
});

test("size limits count the real files, and not those of a push that was refused", async () => {
  const { ann, task } = await stack.classroom();
  const client = ann.via("https");
  const work = await client.init(task.path);
  const [small, medium, large] = [largeFile(20_000), largeFile(30_000), largeFile(90_000)];
  for (const file of [small, medium, large]) await upload(task.path, ann, file);
  await work.commit({ "small.bin": small.pointer, "copy.bin": small.pointer });
  await task.set({ maxFileBytes: 50_000, maxPushBytes: 25_000, maxRepoBytes: 45_000 });
  succeeded(await work.push());

  await work.commit({ "medium.bin": medium.pointer, "large.bin": large.pointer });
  await followRefusal(client, work, [], /the file large.bin is 90 kB, over the limit of 50 kB/);
  refused(await work.push(), /this push is 30\.\d kB, over the limit of 25 kB/);
  await task.set({ maxPushBytes: null });
  refused(await work.push(), /the repository is 5\d(\.\d)? kB, over the limit of 45 kB/);
  await task.set({ maxRepoBytes: 60_000 });
  succeeded(await work.push());
});

test("over the repository's limit, the commands leave out the largest new files, and no more than needed", async () => {
  const { ann, task } = await stack.classroom({ maxRepoBytes: 100_000 });
  const client = lfsClient(stack, "https", ann);
  const work = await client.init(task.path);
  const [old, small] = [largeFile(50_000), largeFile(10_000)];
  await work.commit({ ...TRACK_BIN, "video.bin": old.bytes });
  succeeded(await work.push());
  await work.commit({ "video.bin": largeFile(60_000).bytes, "small.bin": small.bytes, "main.c": "int main;" });
  await work.commit({ "raw data": largeFile(45_000).bytes });
  refused(await work.push(), /git push --no-verify origin HEAD/);
  const said = /largest new files are video.bin \(60.1 kB\), raw data \(45.* pushed before still count/s;
  await followRefusal(client, work, ["--no-verify", "HEAD"], said);
  succeeded(await work.push());
  assert.equal(await work.must("diff", "--name-only", "origin/main~", "origin/main"), "main.c\nsmall.bin");
  assert.equal(checkedOut(work, "video.bin").length, 60_000);

  // Where no few files are to blame, the student chooses.
  const many = Array.from({ length: 40 }, (_, n) => [`build/${n}.o`, largeFile().bytes]);
  await work.must("checkout", "video.bin");
  await work.commit({ ...Object.fromEntries(many), "raw data": null, "main.c": "int main();" });
  const { stderr } = refused(await work.push(), /in place of NAME/);
  await followAdvice({ stderr: stderr.replace("-- NAME", "-- build") }, "in place of NAME", client, work);
  succeeded(await work.push());
  assert.equal(await work.must("diff", "--name-only", "origin/main~", "origin/main"), "main.c");

  await task.set({ maxRepoBytes: 50_000 });
  await work.commit();
  assert.doesNotMatch(refused(await work.push(), /is full/).stderr, /git reset/);
});

test("the students' guide settles a conflict in a large file, either way", async () => {
  const { ann, task } = await stack.classroom();
  const client = lfsClient(stack, "https", ann);
  const [mine, other] = [await client.init(task.path), await client.init(task.path)];
  const commands = examples(stack, "docs/students/README.md", "Conflicts in images and other large files")[0];
  await other.commit({ ".gitattributes": TRACK_BIN[".gitattributes"].replace("bin", "png") });
  succeeded(await other.push());
  await mine.must("pull", "origin", "main");
  for (const side of ["--ours", "--theirs"]) {
    const versions = { "--ours": largeFile().bytes, "--theirs": largeFile().bytes };
    await other.commit({ "logo.png": versions["--theirs"] });
    succeeded(await other.push());
    await mine.commit({ "logo.png": versions["--ours"] });
    assert.match((await mine.git("pull", "--no-rebase", "origin", "main")).stdout, /CONFLICT/);
    succeeded(await run("sh", ["-ec", commands.replace("--ours", side)], { cwd: mine.dir, env: client.env }));
    await other.must("pull", "origin", "main");
    assert.deepEqual(checkedOut(other, "logo.png"), versions[side]);
  }
});

test("a zip's tracked files go into LFS, under the same rules as a push", async () => {
  const { ann, task } = await stack.classroom();
  const [given, own, extra] = [largeFile(), largeFile(), largeFile(9000)];
  const starter = { ...TRACK_BIN, "tests/given.bin": given.bytes };
  await ok("POST", `/content/upload?path=${task.path}/_source&publish=true`, zipOf(starter));
  await task.set({ protectedPaths: "tests/", maxFileBytes: 5000 });
  const url = `/content/upload?path=${task.path}`;
  const send = (files, more = "") => ok("POST", url + more, zipOf(files), ann.token);
  const refusal = (status, why, files) => problem(status, why, "POST", `${url}&merge=true`, zipOf(files), ann.token);

  await send({ ...starter, "own.bin": own.bytes, "empty.bin": "" });
  await refusal(409, /x.bin is only a Git LFS pointer.*real files into the zip/s, { "x.bin": largeFile().pointer });
  await refusal(413, /x.bin is 9 kB/, { "x.bin": extra.bytes });
  await refusal(403, /protected/, { "tests/given.bin": own.bytes, "a.c": "" });
  assert.equal((await lfsApi(stack, task.path, ann.token).download(extra)).status, 404);
  assert.equal((await send({ "own.bin": own.bytes }, "&merge=true")).changed, false);
  await send(
    { "again.bin": own.pointer, "a.bin": "tracked", "raw/.gitattributes": "*.bin -filter", "raw/b.bin": "not" },
    "&merge=true",
  );

  const client = lfsClient(stack, "https", ann);
  const work = await client.clone(task.path);
  assert.equal(await work.must("lfs", "ls-files", "-n"), "a.bin\nagain.bin\nown.bin\ntests/given.bin");
  assert.equal(await work.must("status", "--short"), "");
  for (const name of ["own.bin", "again.bin"]) assert.deepEqual(checkedOut(work, name), own.bytes);
  assert.deepEqual(kinds(await stack.submission(task, ann.login)), []);

  await work.commit({ "tests/given.bin": own.bytes });
  await followRefusal(client, work, [], /tests\/given.bin, a protected path/);
  assert.deepEqual(checkedOut(work, "tests/given.bin"), given.bytes);

  const { warnings } = await send({ ...ELSEWHERE, "c.bin": "plain" }, "&merge=true");
  assert.match(warnings[0], /lfs.uni.invalid.* c.bin, were committed as ordinary files/);
});

test("a small push with thousands of pointers is noted, and does not fill the database", async () => {
  const { ann, task } = await stack.classroom();
  const { pointer } = largeFile();
  const copies = Object.fromEntries(Array.from({ length: 2000 }, (_, n) => [`${n}.bin`, pointer]));
  await ann.via("https").push(task.path, { ...ELSEWHERE, ...copies });
  assert.match(JSON.stringify((await stack.submission(task, ann.login)).notes), /2000 Git LFS files whose content/);
  const { id } = await stack.repoOf(task, ann);
  assert.deepEqual(await stack.sql("SELECT LENGTH(oddities) FROM commit_contents WHERE repo_id = ?", [id]), []);
});
