import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, textFrom } from "../../../test/support/properties.js";
import { matchesGlob, pathMatcher } from "./globs.ts";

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
