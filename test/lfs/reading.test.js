// The pages, the content API, archives and `collect` give the real files, and say which ones are missing.
import assert from "node:assert/strict";
import {
  existsSync,
  mkdtempSync,
  readFileSync,
  readlinkSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { objectPath } from "@coursegit/repos/lfs-store";
import { laptop } from "../cli/laptop.js";
import { judgeClient } from "../judge/client.js";
import { ROWS } from "../limits/table.js";
import { examples } from "../printed/excerpts.js";
import { largeFile, largeFileOf, lfsApi, lfsClient, TRACK_BIN } from "../support/lfs.js";
import { refused, run, succeeded } from "../support/processes.js";
import { useStack } from "../support/stack.js";
import { linkOf, signedIn } from "../web/visitor.js";

const stack = await useStack();
const { ann, bob, teacher, course, task } = await stack.classroom();
const [annsPath, bobsPath] = [`${task.path}/${ann.login}`, `${task.path}/${bob.login}`];
const content = (route, path = annsPath) =>
  stack.api("GET", `/content/${route}&path=${path}`, undefined, teacher.token);

async function upload(path, ...files) {
  for (const file of files) assert.equal((await lfsApi(stack, path, stack.adminToken).upload(file)).status, 200);
}

/** A push of a pointer without its object is refused, so the object is taken away afterwards. */
async function forget(person, { oid }) {
  const { id } = await stack.repoOf(task, person);
  await stack.sql("DELETE FROM lfs_objects WHERE repo_id = ? AND oid = ?", [id, oid]);
}

async function unpack(bytes, format) {
  const dir = mkdtempSync(join(stack.scratch, "unpacked-"));
  writeFileSync(`${dir}.archive`, bytes);
  const [program, option] = format === "zip" ? ["unzip", "-q"] : ["tar", "-xf"];
  succeeded(await run(program, [option, `${dir}.archive`], { cwd: dir, env: { ...process.env, LC_ALL: "C.UTF-8" } }));
  return dir;
}

const [given, model, photo] = [largeFile(), largeFile(400_000), largeFile()];
const table = largeFileOf(Buffer.from("city,people\nOslo,700000\n"));
const LONG = `${"deep/".repeat(30)}größe "1".bin`;

await upload(task.path, given);
await teacher.via("https").push(task.path, { ...TRACK_BIN, "given.bin": given.pointer });
await stack.publish(task);
await upload(annsPath, model, photo, table);
const work = await ann.via("https").clone(task.path);
symlinkSync("model.bin", join(work.dir, "link"));
writeFileSync(join(work.dir, "tool.bin"), model.pointer, { mode: 0o755 });
await work.commit({
  "model.bin": model.pointer,
  "photo.png": photo.pointer,
  "table.csv": table.pointer,
  [LONG]: photo.pointer,
  "main.c": "int main;\n".repeat(500),
  empty: "",
});
succeeded(await work.push());
// Bob has only a pointer to Ann's file.
await upload(bobsPath, model);
await bob.via("https").push(task.path, { "copied.bin": model.pointer, "MISSING-LARGE-FILES.txt": "Bob's own" });
await forget(bob, model);

test("the API and the pages show a large file, and a pointer without its content as just that", async () => {
  const described = ({ oid, size }, missing = false) => ({ oid, size, missing });
  const entries = new Map((await content("tree?")).body.items.map((item) => [item.file, item]));
  assert.deepEqual(entries.get("model.bin").largeFile, described(model));
  assert.equal(entries.get("model.bin").size, model.pointer.length);
  assert.deepEqual(entries.get("given.bin").largeFile, described(given));
  assert.equal(entries.get("main.c").largeFile, null);
  assert.deepEqual((await content("file?file=model.bin")).body, model.bytes);
  assert.equal(String((await content("file?file=model.bin&pointer=true")).body), model.pointer);
  const change = (await content("diff?")).body.items.find(({ file }) => file === "model.bin");
  assert.deepEqual([change.oldLargeFile, change.largeFile], [null, described(model)]);

  assert.deepEqual((await content("entry?file=copied.bin", bobsPath)).body.largeFile, described(model, true));
  const refusal = await content("file?file=copied.bin", bobsPath);
  assert.equal(refusal.status, 404);
  assert.match(refusal.body.detail, /its content is not on this server/);

  const browser = await signedIn(stack, teacher);
  const folder = await browser.get(`/${annsPath}`);
  assert.match(folder.text, /model\.bin ?large file, 400 kB/);
  assert.match((await browser.get(linkOf(folder, "table.csv"))).text, /Oslo,700000/);
  const picture = await browser.get(linkOf(folder, "photo.png"));
  assert.match(picture.html, /<img /);
  const raw = await browser.get(linkOf(picture, "Raw"));
  assert.deepEqual([raw.headers.get("content-type"), raw.bytes], ["image/png", photo.bytes]);
  const commit = await browser.get(`/${annsPath}?view=commit`);
  assert.match(commit.text, /model\.bin added \(large file, 400 kB\)/);
  assert.doesNotMatch(commit.text, /oid sha256/);
  const bobsFolder = await browser.get(`/${bobsPath}`);
  assert.match(bobsFolder.text, /copied\.bin ?large file, 400 kB, content missing/);
  assert.match((await browser.get(linkOf(bobsFolder, "copied.bin"))).text, /its content is not on this server/);
  assert.equal((await browser.get(`/${bobsPath}?view=raw&path=copied.bin`)).status, 404);
});

test("archives of every format hold the real files, or say that they are not complete", async () => {
  for (const format of ["zip", "tar", "tar.gz", "tar.bz2"]) {
    const { body, headers } = await content(`archive?format=${format}`);
    assert.equal(headers.get("coursegit-missing-large-files"), null);
    const dir = await unpack(body, format);
    const wanted = { "given.bin": given, "model.bin": model, "tool.bin": model, [LONG]: photo };
    for (const [name, { bytes }] of Object.entries(wanted))
      assert.deepEqual(readFileSync(join(dir, name)), bytes, name);
    for (const name of ["main.c", "empty"])
      assert.deepEqual(readFileSync(join(dir, name)), readFileSync(join(work.dir, name)));
    assert.deepEqual(
      ["tool.bin", "model.bin"].map((name) => statSync(join(dir, name)).mode & 0o100),
      [0o100, 0],
    );
    assert.equal(readlinkSync(join(dir, "link")), "model.bin");
    assert.ok(!existsSync(join(dir, "MISSING-LARGE-FILES.txt")));
  }

  const partial = await content("archive?", bobsPath);
  assert.equal(partial.headers.get("coursegit-missing-large-files"), "1");
  const dir = await unpack(partial.body, "zip");
  assert.equal(readFileSync(join(dir, "copied.bin"), "utf8"), model.pointer);
  assert.equal(readFileSync(join(dir, "MISSING-LARGE-FILES.txt"), "utf8"), "Bob's own");
  assert.match(readFileSync(join(dir, "_MISSING-LARGE-FILES.txt"), "utf8"), /not complete.*\ncopied\.bin\n$/s);
  await upload(bobsPath, model);
  assert.notEqual((await content("archive?", bobsPath)).headers.get("etag"), partial.headers.get("etag"));
  await forget(bob, model);
});

test("the judge gets git's own archive without pointers, and the real files with them", async () => {
  const judge = judgeClient(stack);
  const { R, path } = await (await judge.assignment()).repo("one", []);
  const client = stack.client("https", { name: "admin", secret: stack.adminToken });
  const clone = await client.clone(path);
  await clone.commit({ "notes.txt": "x".repeat(130) });
  succeeded(await clone.push());
  const own = await run("git", ["archive", "--format=tar", "HEAD"], { cwd: clone.dir, encoding: null });
  assert.deepEqual((await stack.api("GET", `/content/archive?format=tar&path=${path}`)).body, own.stdout);

  await upload(path, photo);
  await clone.commit({ "photo.png": photo.pointer });
  succeeded(await clone.push());
  const { body } = await judge.expect(200, "GET", `${R}/download`);
  const unpacked = await run("tar", ["-xzO", "--wildcards", "one-*/photo.png"], { input: body, encoding: null });
  assert.deepEqual(unpacked.stdout, photo.bytes);
});

test("collect gives the real files without git-lfs, names the missing ones, and keeps a grader's changes", async () => {
  const computer = laptop(stack, teacher.token);
  writeFileSync(join(computer.home, "bin/git-lfs"), '#!/bin/sh\ntouch "$HOME/git-lfs-ran"; exit 1\n', { mode: 0o755 });
  const fileOf = (person, name) => join(computer.home, "all", person.login, name);
  async function collect() {
    const rows = JSON.parse((await computer.cli(`collect ${task.path} all --jobs 1 --json`)).stdout);
    return [ann, bob].map(({ login }) => rows.find(({ owner }) => owner === login));
  }
  const statuses = async () => (await collect()).map(({ status }) => status);

  const [anns, bobs] = await collect();
  assert.deepEqual([anns.status, anns.note, bobs.status], ["new", null, "new"]);
  assert.deepEqual(readFileSync(fileOf(ann, LONG)), photo.bytes);
  assert.deepEqual(readFileSync(fileOf(ann, "tool.bin")), model.bytes);
  assert.ok(statSync(fileOf(ann, "tool.bin")).mode & 0o100);
  assert.equal((await run("git", ["status", "--porcelain"], { cwd: fileOf(ann, "") })).stdout, "");
  assert.deepEqual(readFileSync(fileOf(bob, "given.bin")), given.bytes);
  assert.equal(readFileSync(fileOf(bob, "copied.bin"), "utf8"), model.pointer);
  const manifest = () => readFileSync(join(computer.home, "all/manifest.csv"), "utf8");
  assert.match(manifest(), /1 large file is missing on the server.*copied\.bin/);
  assert.deepEqual(await statuses(), ["unchanged", "unchanged"]);
  assert.match(manifest(), /1 large file is missing on the server/);

  const better = largeFile();
  await upload(annsPath, better);
  await upload(bobsPath, model);
  await work.commit({
    "model.bin": better.pointer,
    "photo.png": null,
    ".lfsconfig": `[lfs]\nurl = ${stack.http}/other\n`,
  });
  succeeded(await work.push());
  writeFileSync(fileOf(ann, "table.csv"), "the grader's remarks");
  assert.deepEqual(await statuses(), ["edited", "updated"]);
  assert.equal(readFileSync(fileOf(ann, "table.csv"), "utf8"), "the grader's remarks");
  assert.deepEqual(readFileSync(fileOf(bob, "copied.bin")), model.bytes);
  assert.doesNotMatch(manifest(), /missing on the server/);

  writeFileSync(fileOf(ann, "table.csv"), table.bytes);
  assert.deepEqual(await statuses(), ["updated", "unchanged"]);
  const wanted = { "model.bin": better, "tool.bin": model, "table.csv": table, [LONG]: photo };
  for (const [name, { bytes }] of Object.entries(wanted))
    assert.deepEqual(readFileSync(fileOf(ann, name)), bytes, name);
  assert.ok(!existsSync(fileOf(ann, "photo.png")));
  assert.ok(!existsSync(join(computer.home, "git-lfs-ran")));
});

test("bytes that the server has lost are missing for every reader, until an instructor sends them", async () => {
  const other = await course.task();
  const path = `${other.path}/${ann.login}`;
  const [lost, sound] = [largeFile(), largeFile()];
  await upload(path, lost, sound);
  await ann.via("https").push(path, { ...TRACK_BIN, "lost.bin": lost.pointer, "sound.bin": sound.pointer });
  const now = new Date();
  await other.set({ dueAt: now, closesAt: now });
  rmSync(objectPath(stack.repoRoot, lost.oid));

  const archive = await content("archive?", path);
  assert.equal(archive.headers.get("coursegit-missing-large-files"), "1");
  const notice = readFileSync(join(await unpack(archive.body, "zip"), "MISSING-LARGE-FILES.txt"), "utf8");
  assert.match(notice, /\n\nlost\.bin\n$/);
  assert.equal((await content("file?file=lost.bin", path)).status, 404);
  assert.match(
    (await (await signedIn(stack, teacher)).get(`/${path}`)).text,
    /lost\.bin ?large file, 3 kB, content missing/,
  );
  const anns = lfsClient(stack, "https", ann);
  refused(await anns.git(["clone", anns.url(path), "lost"]), /has lost this large file.*closed, ask an instructor/);

  const computer = laptop(stack, teacher.token);
  const collected = (name) => readFileSync(join(computer.home, "all", name));
  await computer.cli(`collect ${other.path} all`);
  assert.match(String(collected("manifest.csv")), /1 large file is missing on the server.*lost\.bin/);
  assert.equal(String(collected(`${ann.login}/lost.bin`)), lost.pointer);
  assert.deepEqual(collected(`${ann.login}/sound.bin`), sound.bytes);

  const client = lfsClient(stack, "https", teacher);
  writeFileSync(join(computer.home, "FILE"), lost.bytes);
  const [commands] = examples(stack, "docs/teachers/large-files.md", "Sending a missing file");
  succeeded(
    await run("sh", ["-ec", commands.replace("URL", client.url(path))], { cwd: computer.home, env: client.env }),
  );
  await computer.must(`collect ${other.path} all`);
  assert.deepEqual(collected(`${ann.login}/lost.bin`), lost.bytes);
  assert.deepEqual((await stack.submission(other, ann.login)).notes, []);
});

test("a small commit that unfolds into too much is refused, as an archive and by collect", async () => {
  const [maxBytes, maxEntries] = ROWS.find(({ what }) => what === "an archive of a commit with large files").numbers;
  const other = await course.task();
  const path = `${other.path}/${ann.login}`;
  const [big, small] = [largeFile(maxBytes / 1000), largeFile(10)];
  await upload(path, big, small);
  const client = ann.via("https");
  const clone = await client.init(path);
  const plumb = async (input, ...args) => succeeded(await client.git(args, { cwd: clone.dir, input })).stdout.trim();
  async function pushCopies({ pointer }, count, branch) {
    const blob = await plumb(pointer, "hash-object", "-w", "--stdin");
    const tree = await plumb(Array.from({ length: count }, (_, n) => `100644 blob ${blob}\t${n}\n`).join(""), "mktree");
    succeeded(await clone.push(`${await plumb("Copies", "commit-tree", tree)}:refs/heads/${branch}`));
    return content(`archive?ref=${branch}`, path);
  }
  const tooLarge = await pushCopies(big, 1001, "main");
  assert.deepEqual([tooLarge.status, /more than 10 GB/.test(tooLarge.body.detail)], [413, true]);
  assert.equal((await pushCopies(small, maxEntries + 1, "many")).status, 413);
  const { stdout } = await laptop(stack, teacher.token).cli(`collect ${other.path} all`);
  assert.match(stdout, /failed.*Its large files take over 10 GB/);
});

test("a pointer with an impossible size is an ordinary file, and does not stop collect", async () => {
  const other = await course.task();
  const odd = model.pointer.replace(/size \d+/, `size ${"9".repeat(30)}`);
  const config = `[lfs]\nurl = ${stack.http}/other\n`;
  await ann.via("https").push(other.path, { "odd.bin": odd, ".lfsconfig": config });
  const computer = laptop(stack, teacher.token);
  assert.doesNotMatch((await computer.cli(`collect ${other.path} all`)).stdout, /HTTP 400/);
  assert.equal(readFileSync(join(computer.home, "all", ann.login, "odd.bin"), "utf8"), odd);
});
