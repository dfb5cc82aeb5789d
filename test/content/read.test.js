import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { chmodSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { assertHas, calls, pluck } from "../api/calls.js";
import { run, succeeded, until } from "../support/processes.js";
import { useStack } from "../support/stack.js";
import { zipOf } from "./zips.js";

const stack = await useStack();
const { ok, problem, all } = calls(stack);
const { ann, bob, task } = await stack.classroom();

const PAGE = "<script>alert(1)</script>$Format:%H$";
const work = await ann.via("https").init(task.path);
const first = await work.commit({
  "a.c": "one\n",
  "c++/x y.html": PAGE,
  ".gitattributes": "* export-ignore export-subst\n",
});
await work.must("tag", "-a", "v1", "-m", "Version 1");
writeFileSync(Buffer.concat([Buffer.from(`${work.dir}/`), Buffer.from("caf\xe9", "latin1")]), "latin\n");
const second = await work.commit({ "a.c": "one\ntwo\n" }, "Second");
succeeded(await work.push("main", "v1", "main:refs/heads/gone"));
succeeded(await work.push(":gone"));
const repo = await stack.repoOf(task, ann);

const url = (what, query = "") => `/content/${what}?path=${task.path}&${query}`;
const get = (what, query) => ok("GET", url(what, query), undefined, ann.token);

test("the short path, the full path and the ID reach the same refs, without the kept ones", async () => {
  const refs = await get("refs");
  assert.deepEqual(refs, {
    defaultBranch: "main",
    items: [
      { ref: "refs/heads/main", name: "main", kind: "branch", commit: second },
      { ref: "refs/tags/v1", name: "v1", kind: "tag", commit: first },
    ],
    next: null,
  });
  assert.deepEqual(await ok("GET", `/content/refs?repo=${repo.id}`), refs);
  assert.deepEqual(await ok("GET", `/content/refs?path=/${task.path}/${ann.login}.git`), refs);
  assert.deepEqual((await ok("GET", url("refs"), undefined, bob.token)).items, []);
  await problem(404, /no commit on its default branch/, "GET", url("log"), undefined, bob.token);
  await problem(400, /named once/, "GET", "/content/refs");
});

test("the log is paged, at any ref, and by file", async () => {
  const page = await get("log", "limit=1");
  assertHas(page.items[0], { id: second, parents: [first], title: "Second" });
  assert.deepEqual(pluck((await get("log", `cursor=${page.next}`)).items, "id"), [first]);
  assert.deepEqual(pluck((await get("log", "ref=v1")).items, "id"), [first]);
  assert.deepEqual(pluck((await get("log", "file=caf%E9")).items, "id"), [second]);
  for (const ref of ["main~1", "--all", ":/Second"]) {
    await problem(404, /no branch, tag or commit/, "GET", url("log", `ref=${ref}`), undefined, ann.token);
  }
});

test("every file in a tree can be read by its encoded name", async () => {
  const entries = await all(url("tree", "recursive=true"), ann.token);
  assert.deepEqual(pluck(entries, "file"), [".gitattributes", "a.c", "c++", "c++/x y.html", "caf\ufffd"]);
  for (const { encodedFile, size } of entries.filter(({ type }) => type === "file")) {
    assert.equal((await get("file", `file=${encodedFile}`)).length, size);
  }
  assertHas(await get("entry", `file=a.c&ref=${first}`), { commit: first, type: "file", mode: "100644", size: 4 });
  await problem(400, /is a folder/, "GET", url("file", "file=c%2B%2B"), undefined, ann.token);
  await problem(404, /no folder "a.c"/, "GET", url("tree", "file=a.c"), undefined, ann.token);
  await problem(400, /No file can have/, "GET", url("file", "file=../config"), undefined, ann.token);
});

test("a page is served so that no browser runs it", async () => {
  const address = `${stack.http}/api/v1${url("file", "file=c%2B%2B/x+y.html")}`;
  const headers = { authorization: `Bearer ${ann.token}` };
  const response = await fetch(address, { headers });
  assert.equal(await response.text(), PAGE);
  assertHas(Object.fromEntries(response.headers), {
    "content-type": "application/octet-stream",
    "content-disposition": 'attachment; filename="x y.html"',
    "content-security-policy": "default-src 'none'; sandbox",
    "x-content-type-options": "nosniff",
  });
  const known = { "if-none-match": response.headers.get("etag") };
  assert.equal((await fetch(address, { headers: { ...headers, ...known } })).status, 304);
  assert.equal((await fetch(address, { headers: known })).status, 401);
});

test("a diff lists files, and gives a patch", async () => {
  const diff = await get("diff");
  assertHas(diff, { from: first, to: second });
  assertHas(diff.items[1], { encodedFile: "caf%E9", change: "added", additions: 1, deletions: 0, renamedFrom: null });
  assert.match(String(await get("patch", "from=main&to=v1")), /^-two$/m);
  assert.equal((await get("diff", "to=v1")).from, null);
});

test("archives hold what .gitattributes would leave out", async () => {
  const file = join(stack.scratch, "archive");
  for (const [format, flags] of Object.entries({ tar: "-xOf", "tar.gz": "-xzOf", "tar.bz2": "-xjOf", zip: "-p" })) {
    writeFileSync(file, await get("archive", `format=${format}&ref=v1`));
    const { stdout } = succeeded(await run(format === "zip" ? "unzip" : "tar", [flags, file, "c++/x y.html"]));
    assert.equal(stdout, PAGE);
  }
});

test("reads and refusals are audited, and a public repository needs no token", async () => {
  await problem(404, /no access/, "GET", `/content/archive?repo=${repo.id}`, undefined, bob.token);
  const sql =
    "SELECT DISTINCT kind, actor FROM audit_log WHERE action = 'read archive' AND transport = 'api' ORDER BY kind";
  await until("the audit log", async () => (await stack.sql(sql)).length === 2);
  assert.deepEqual((await stack.sql(sql)).map(Object.values), [
    ["read", ann.login],
    ["refusal", bob.login],
  ]);
  await ok("PUT", `/repos/${repo.id}`, { public: true });
  assert.equal(String(await ok("GET", `/content/file?repo=${repo.id}&file=a.c`, undefined, null)), "one\ntwo\n");
  await problem(401, /sign in/, "POST", `/content/upload?repo=${repo.id}`, zipOf({ a: "" }), null);
});

test("git ends when the client leaves, and a download breaks when git fails", async () => {
  const big = await stack.repo();
  await ok(
    "POST",
    `/content/upload?repo=${big.id}`,
    zipOf([{ name: "big", content: randomBytes(8_000_000), method: 0 }]),
  );
  const { pid } = stack.parts.portal;
  const busy = () => readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8") !== "";
  const start = (what, options) =>
    fetch(`${stack.http}/api/v1/content/${what}&repo=${big.id}`, {
      headers: { authorization: `Bearer ${stack.adminToken}` },
      ...options,
    });
  await (await start("archive?format=tar.bz2")).body.cancel();
  assert.equal((await start("file?file=big", { method: "HEAD" })).status, 200);
  await until("git to end", () => !busy());

  const content = randomBytes(2_000_000);
  await ann.via("https").push(task.path, { damaged: content });
  const { id } = await get("entry", "file=damaged");
  const loose = join(repo.dir, "objects", id.slice(0, 2), id.slice(2));
  chmodSync(loose, 0o600);
  truncateSync(loose, 1_900_000);
  await assert.rejects(stack.api("GET", url("file", "file=damaged"), undefined, ann.token), /terminated/);
  await until("the log", () => /a download was cut short/.test(stack.serviceLogs()));
});
