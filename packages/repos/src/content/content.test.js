import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chmodSync, mkdtempSync, readFileSync, rmSync, truncateSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { after, test } from "node:test";
import { onBehalfOf } from "@coursegit/core/caller-key";
import { until } from "../../../../test/support/processes.js";
import { git } from "../git.ts";
import { streamArchive } from "./archive.ts";
import { changedFiles, streamPatch } from "./diff.ts";
import { readCommit, readLog } from "./log.ts";
import { MAX_DOWNLOADS, MAX_FIELD_BYTES } from "./output.ts";
import { decodePath, encodePath } from "./paths.ts";
import { pageOfRefs, resolveRevision } from "./revisions.ts";
import { findEntry, readTree, streamBlob } from "./tree.ts";

const dir = mkdtempSync(join(tmpdir(), "content-"));
after(() => rmSync(dir, { recursive: true }));
await git(dir, ["init", "--bare", "--initial-branch=main"]);

/** Names and contents are Latin-1, one character a byte. Null deletes. */
async function commit(branch, message, files, from) {
  const data = (bytes) => `data ${bytes.length}\n${bytes}\n`;
  const changes = Object.entries(files).map(([name, bytes]) =>
    bytes === null ? `D ${name}\n` : `M 644 inline ${name}\n${data(bytes)}`,
  );
  const head = `commit refs/heads/${branch}\ncommitter Ann <ann@uni.example> 1800000000 +0100\n${data(message)}`;
  const script = `${head}${from ? `from ${from}\n` : ""}${changes.join("")}`;
  await git(dir, ["fast-import", "--quiet"], { input: Buffer.from(script, "latin1") });
  return git(dir, ["rev-parse", `refs/heads/${branch}`]);
}

const ODD = "caf\xe9/men\xfc.txt";
const first = await commit("main", "First\n\nBody\n", { "old.c": "int main;\n", [ODD]: "soup\n", ":x*": "" });
const hiding = { ".gitattributes": "hidden.c export-ignore -diff\n*.c export-subst text eol=crlf ident\n" };
const files = { ...hiding, "hidden.c": "$Format:%H$ $Id$\n", "old.c": null, "new.c": "int main;\n", "z.bin": "\0" };
const second = await commit("main", "Second", files, first);
const paths = ({ items }) => items.map(({ path }) => encodePath(path));

async function downloading() {
  const pids = readFileSync(`/proc/${process.pid}/task/${process.pid}/children`, "utf8").match(/\d+/g) ?? [];
  const commands = await Promise.all(pids.map((pid) => readFile(`/proc/${pid}/cmdline`, "utf8").catch(() => "")));
  return commands.filter((command) => /cat-file|archive/.test(command)).length;
}

test("a revision is a branch, a tag or a hash, and nothing else", async () => {
  const input = [`refs/tags/main ${first}`, `refs/kept/${first} ${first}`, `refs/heads/${second} ${first}`];
  await git(dir, ["update-ref", "--stdin"], { input: input.map((line) => `create ${line}\n`).join("") });
  const known = { HEAD: second, main: second, "refs/tags/main": first, [second]: second, [first.slice(0, 8)]: first };
  for (const [word, id] of Object.entries(known)) assert.equal(await resolveRevision(dir, word), id, word);
  const syntax = ["--all", "main~1", "main^", "main@{0}", "@", ":/First", `${first}..main`, "main:new.c", "", "a\0"];
  for (const word of [...syntax, `refs/kept/${first}`, "../../HEAD", "f".repeat(40), "x".repeat(5000)]) {
    assert.equal(await resolveRevision(dir, word), null, word);
  }
  const { items } = await pageOfRefs(dir, { limit: 10 });
  assert.deepEqual(items.map(({ ref }) => ref).sort(), [`refs/heads/${second}`, "refs/heads/main", "refs/tags/main"]);
});

test("the log's next page is not shifted by a push, and a huge message is cut", async () => {
  const page = await readLog(dir, second, { limit: 1 });
  const third = await commit("later", "x".repeat(200_000), {}, second);
  const author = { name: "Ann", email: "ann@uni.example", date: "2027-01-15T09:00:00+01:00" };
  assert.deepEqual(await readLog(dir, third, { limit: 1, cursor: page.next }), {
    items: [{ id: first, parents: [], author, committer: author, title: "First", message: "First\n\nBody\n" }],
    next: null,
  });
  assert.ok((await readCommit(dir, third)).message.length < MAX_FIELD_BYTES);
  for (const cursor of ["x", "1", `1-${"f".repeat(40)}`]) {
    await assert.rejects(readLog(dir, third, { limit: 1, cursor }), /cursor is not from this list/);
  }
});

test("a name that is not UTF-8 is listed, found, read and followed", async () => {
  const tree = await readTree(dir, first, { limit: 10, recursive: true });
  assert.deepEqual(paths(tree), ["%3Ax%2A", "caf%E9", "caf%E9/men%FC.txt", "old.c"]);
  const path = decodePath("/caf%E9/men%FC.txt");
  assert.equal(await text(await streamBlob(dir, await findEntry(dir, second, path))), "soup\n");
  assert.equal((await readLog(dir, second, { limit: 5, path })).items[0].id, first);
  assert.equal(await text(await streamBlob(dir, await findEntry(dir, second, decodePath(":x*")))), "");
  assert.equal(await findEntry(dir, second, decodePath("*.c")), null);
  assert.throws(() => decodePath("a/%2e%2e/b"), /No file can have this path/);
});

test("a diff counts lines, finds renames and is paged", async () => {
  const one = await changedFiles(dir, first, second, { limit: 2 });
  const two = await changedFiles(dir, first, second, { limit: 2, cursor: one.next });
  assert.deepEqual(
    [...one.items, ...two.items].map((file) => `${file.change} ${file.oldPath} ${file.path} ${file.additions}`),
    ["added null .gitattributes 2", "added null hidden.c 1", "renamed old.c new.c 0", "added null z.bin null"],
  );
  assert.equal(two.next, null);
  assert.equal((await changedFiles(dir, null, first, { limit: 9 })).items.length, 3);
});

test(".gitattributes hides and alters nothing", async () => {
  assert.match(await text(await streamPatch(dir, first, second)), /^\+\$Format:%H\$ \$Id\$$/m);
  for (const [format, flags] of Object.entries({ tar: "-xO", "tar.gz": "-xzO", "tar.bz2": "-xjO" })) {
    const input = await buffer(await streamArchive(dir, second, format, "top"));
    assert.equal(execFileSync("tar", [flags, "top/hidden.c"], { input }).toString(), "$Format:%H$ $Id$\n");
  }
});

test("downloads wait for their reader and their turn, and end git when left", async () => {
  const big = await commit("big", "Big", { big: randomBytes(2_000_000).toString("latin1") });
  const entry = await findEntry(dir, big, decodePath("big"));
  const streams = await Promise.all(
    Array.from({ length: MAX_DOWNLOADS }, (_, index) => onBehalfOf(`user:${index % 2}`, () => streamBlob(dir, entry))),
  );
  const waiting = streamArchive(dir, big, "tar.bz2");
  await pageOfRefs(dir, { limit: 100 });
  const running = await downloading();
  for (const stream of streams) stream.destroy();
  (await waiting).destroy();
  assert.equal(running, MAX_DOWNLOADS);
  await until("git to end", async () => (await downloading()) === 0);
});

test("a download fails if git does, at the start or half-way", async () => {
  await assert.rejects(streamBlob(dir, { id: "f".repeat(40) }), /git cat-file failed/);
  const id = await git(dir, ["hash-object", "-w", "--stdin"], { input: randomBytes(1_000_000) });
  const file = join(dir, "objects", id.slice(0, 2), id.slice(2));
  chmodSync(file, 0o600);
  truncateSync(file, 900_000);
  await assert.rejects(buffer(await streamBlob(dir, { id })), /git cat-file failed/);
});
