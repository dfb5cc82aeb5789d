import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, damaged, repoPath, textFrom } from "../../../test/support/properties.js";
import { isCommitId, isRepoId, parseCourseName, parseName, parseOwnerName, parsePath } from "./names.ts";

test("every spelling of a path gives the same path", () => {
  const spelling = [fc.constantFrom("", "/", "~/", "/~/"), fc.constantFrom("", "/", ".git", ".git/"), fc.boolean()];
  check(
    fc.property(repoPath, ...spelling, (path, front, back, shout) => {
      const text = front + path + back;
      assert.equal(parsePath(shout ? text.toUpperCase() : text), path);
    }),
  );
});

test("what is not a path is refused", () => {
  const texts = ["", "/", ".git", "a//b", "//a", "a/../b", "a/./b", "-a", "a/--help", "a b", "a\n", "a\0", "a\\b"];
  const more = ["api/x", "-/x", "a/-", "a/-/b/c", "a.git/b", "a.git.git", "\u212aurs", "josé", "~ann/a", "a%2fb"];
  for (const text of [...texts, ...more]) assert.equal(parsePath(text), null, JSON.stringify(text));
  assert.equal(parsePath("course/-/ann.git"), "course/-/ann");
  assert.equal(parsePath("course/api"), "course/api");
});

test("a path has at most 8 segments of 64 characters, and 255 in all", () => {
  const longest = Array(4).fill("a".repeat(63)).join("/");
  for (const path of ["a".repeat(64), "a/b/c/d/e/f/g/h", longest]) {
    assert.equal(parsePath(`/~/${path}.git/`), path);
  }
  for (const path of ["a".repeat(65), "a/b/c/d/e/f/g/h/i", `${longest}a`]) assert.equal(parsePath(path), null);
});

test("whatever is accepted is plain, stays inside its folder, and reads back as itself", () => {
  check(
    fc.property(fc.oneof(textFrom("a", "B", "/", "-", "api", "_source"), damaged(repoPath)), (text) => {
      const path = parsePath(text);
      if (path === null) return;
      assert.match(path, /^[a-z0-9_][a-z0-9._+/-]*$/);
      assert.doesNotMatch(path, /\/\.|\/\/|\/$/);
      assert.equal(parsePath(path), path);
    }),
    2000,
  );
});

test("each kind of name has its reserved words", () => {
  assert.deepEqual([parseName("API"), parseCourseName("API"), parseOwnerName("API")], ["api", null, "api"]);
  assert.deepEqual([parseName("_Source"), parseOwnerName("_Source")], ["_source", null]);
});

test("an ID is never an option, a hidden file or a path", () => {
  assert.ok(isRepoId("B7e1.x_y-z") && isCommitId("a".repeat(40)));
  for (const id of ["", "-x", ".starters", "a/b", "a..b", "a\n", "a ", "a".repeat(65)]) assert.ok(!isRepoId(id), id);
  for (const id of ["A".repeat(40), "a".repeat(39), `${"a".repeat(40)}\n`]) assert.ok(!isCommitId(id), id);
});
