import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { isAncestor } from "./ancestry.ts";

test("ancestry is git's, for loose and packed commits, whatever their text claims", async (t) => {
  const dir = mkdtempSync(join(tmpdir(), "cg-ancestry-"));
  t.after(() => rmSync(dir, { recursive: true }));
  const git = (args, input = "") => execFileSync("git", ["-C", dir, ...args], { input, encoding: "utf8" }).trim();
  git(["init", "--bare", "-q"]);
  const tree = git(["mktree"]);
  const commit = (parents, { header = "", message = "" } = {}) => {
    const people = "author A <a@uni.example> 1 +0000\ncommitter A <a@uni.example> 1 +0000\n";
    const text = `tree ${tree}\n${parents.map((parent) => `parent ${parent}\n`).join("")}${people}${header}\n${message}`;
    return git(["hash-object", "-t", "commit", "-w", "--stdin"], text);
  };
  const [root, other] = [commit([]), commit([], { message: "other" })];
  const packed = commit([root]);
  git(["update-ref", "refs/heads/main", packed]);
  git(["repack", "-adq"]);
  const merge = commit([other, commit([packed], { message: "x".repeat(100_000) })]);
  const liar = commit([other], { header: `parent ${root}\n`, message: `parent ${root}\n` });

  const pairs = [
    [other, merge],
    [root, merge],
    [root, merge],
    [merge, root],
    [root, liar],
    [other, packed],
  ];
  const answers = [];
  for (const [ancestor, tip] of pairs) answers.push(await isAncestor(dir, ancestor, tip));
  assert.deepEqual(answers, [true, true, true, false, false, false]);
});
