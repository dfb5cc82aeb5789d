import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { check, textFrom } from "../../../test/support/properties.js";
import { matchesGlob, pathMatcher, pathPatterns } from "./globs.ts";

test("a glob agrees with the regular expression that it stands for", () => {
  const over = (...letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 6 });
  check(
    fc.property(over("a", "b", "/", "*"), over("a", "b", "/"), (pattern, text) => {
      assert.equal(matchesGlob(pattern, text), new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(text));
    }),
    3000,
  );
  assert.ok(!matchesGlob("v1.?", "v1.0"));
  assert.ok(!matchesGlob(`${"*a".repeat(100)}b`, "a".repeat(255)));
});

test("paths match as in .gitignore, however the patterns were saved", () => {
  const matches = pathMatcher("\ufeff./tests/ \r\n# notes\r\n*.sol\r\n!demo.sol\r\n  /Makefile\r\nřešení/\rlast");
  const hidden = ["tests/a/b.c", "TESTS/a", "src/x.sol", "Makefile", "řešení/a".normalize("NFD"), "last"];
  for (const path of hidden) assert.ok(matches(path), path);
  for (const path of ["src/tests/a", "demo.sol", "src/Makefile", "# notes", "tests.c"]) assert.ok(!matches(path), path);
});

test("no name of a folder or file hides a path from its pattern", () => {
  const name = textFrom("a", "\n", "\u2028", "...").filter((text) => !/^\.{0,2}$|[/\0]/.test(text));
  const patterns = ["**/secret", "secret", "top/**/secret", "top/*/secret", "top/**", "top/"];
  check(
    fc.property(fc.constantFrom(...patterns), name, (pattern, folder) => pathMatcher(pattern)(`top/${folder}/secret`)),
    1000,
  );
});

test("no pattern and no path makes it throw", () => {
  const path = textFrom("a", "b", "/").filter((text) => text !== "");
  check(
    fc.property(textFrom("a", "*", "**", "[", "]", "z-a", "!", "(", "\\", "/"), path, (patterns, text) => {
      assert.equal(typeof pathMatcher(patterns)(text), "boolean");
    }),
    2000,
  );
  for (const depth of [2045, 20_000]) assert.ok(pathMatcher("secret")(`${"a/".repeat(depth)}secret`));
});

test("paths match as git check-ignore says", (t) => {
  const dir = mkdtempSync(join(tmpdir(), "cg-patterns-"));
  t.after(() => rmSync(dir, { recursive: true }));
  const options = { cwd: dir, env: { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: "1" }, encoding: "utf8" };
  const git = (args, input) => spawnSync("git", ["-c", "core.ignoreCase=true", ...args], { ...options, input });
  git(["init", "-q"]);
  const joined = (part, glue, maxLength) => fc.array(part, { minLength: 1, maxLength }).map((all) => all.join(glue));
  const sets = ["[ab]", "[!a]", "[^b1]", "[a-c]", "[A-B]", "[]a]", "[a-]", "[[:digit:]]", "[\\]]", "[a"];
  const piece = fc.oneof(fc.constantFrom("a", "B", "*", "?"), fc.constantFrom("a", "*", "1", "\\*", ...sets));
  // Versions of git disagree on two stars beside other letters.
  const name = joined(piece, "", 3).filter((text) => !text.includes("**"));
  const line = fc
    .tuple(fc.constantFrom("", "", "/", "!", "!/"), joined(fc.oneof(name, name, fc.constant("**")), "/", 3))
    .chain((parts) => fc.constantFrom(parts.join(""), `${parts.join("")}/`));
  const path = joined(joined(fc.constantFrom(..."aaabbA1*]-"), "", 3), "/", 4);
  let matched = 0;
  check(
    fc.property(joined(line, "\n", 4), fc.array(path, { minLength: 60, maxLength: 60 }), (patterns, paths) => {
      writeFileSync(join(dir, ".gitignore"), patterns);
      const expected = git(["check-ignore", "-z", "--stdin"], paths.join("\0")).stdout.split("\0").slice(0, -1);
      assert.deepEqual(paths.filter(pathMatcher(patterns)), expected);
      matched += expected.length;
    }),
    250,
  );
  assert.ok(matched > 0);
});

test("a folder is named by the patterns that match it or lead through it", () => {
  const { namesFolder } = pathPatterns("grading/hidden/\n*.sol\ntests/");
  assert.deepEqual(["grading", "Grading/hidden", "src/teſts", "src", "grading/open"].filter(namesFolder), [
    "grading",
    "Grading/hidden",
    "src/teſts",
  ]);
});

test("costly patterns and paths get an answer or a refusal, and real ones stay within the limit", () => {
  assert.ok(!pathMatcher(`${"*a".repeat(100)}*b*`)("a".repeat(255)));
  assert.ok(!pathMatcher(`${"**/a/".repeat(20)}b`)(`${"a/".repeat(1000)}c`));
  const ordinary = pathMatcher("tests/\n*.sol\n**/secret");
  for (let file = 0; file < 100; file++) assert.ok(!ordinary(`${file}/${"a/".repeat(2000)}f`));

  const costly = `*${"a".repeat(200)}b*\n`;
  assert.throws(() => pathMatcher(costly.repeat(70))("a".repeat(4000)), /too much work/);
  assert.throws(() => Array(100).fill("a".repeat(4000)).filter(pathMatcher(costly)), /too much work/);

  const many = pathMatcher(Array.from({ length: 200 }, (_, n) => (n % 2 ? `*.x${n}` : `build${n}/`)).join("\n"));
  for (let file = 0; file < 20_000; file++) assert.ok(!many(`src/main/java/part${file >> 4}/Class${file}.java`));
});
