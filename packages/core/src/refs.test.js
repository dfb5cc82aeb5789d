import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import fc from "fast-check";
import { check, damaged, textFrom } from "../../../test/support/properties.js";
import { isRefName, MAX_REFS_PER_PUSH, NO_COMMIT, parseRefUpdates } from "./refs.ts";

const A = "a".repeat(40);
const line = (ref) => `${NO_COMMIT} ${A} ${ref}\n`;

test("a ref name is allowed exactly where git allows it", () => {
  const name = textFrom("a", "b", "/", ".", ".lock", "@", "{", "[", "^").filter((text) => !text.includes("\0"));
  check(
    fc.property(name, (text) => {
      const ref = `refs/heads/${text}`;
      assert.equal(isRefName(ref), spawnSync("git", ["check-ref-format", ref]).status === 0);
    }),
    120,
  );
});

test("a hook's input is read in order", () => {
  assert.deepEqual(
    parseRefUpdates(line("refs/tags/v1") + line("refs/heads/úkol")).updates,
    ["refs/tags/v1", "refs/heads/úkol"].map((ref) => ({ ref, before: NO_COMMIT, after: A })),
  );
});

test("one bad line, a repeated ref or too many refs refuse the whole push", () => {
  for (const bad of [line("HEAD"), line("refs/../x"), line("refs/a b"), `${A} refs/x\n`, line("refs/heads/main")]) {
    assert.equal(parseRefUpdates(line("refs/heads/main") + bad).code, "invalid", bad);
  }
  const many = Array.from({ length: MAX_REFS_PER_PUSH }, (_, index) => line(`refs/tags/${index}`)).join("");
  assert.equal(parseRefUpdates(many).updates.length, MAX_REFS_PER_PUSH);
  assert.equal(parseRefUpdates(many + line("refs/tags/x")).code, "too-large");
});

test("no line is ever skipped or altered", () => {
  check(
    fc.property(damaged(fc.constant(line("refs/heads/main") + line("refs/tags/v1"))), (input) => {
      const lines = parseRefUpdates(input).updates?.map(({ before, after, ref }) => `${before} ${after} ${ref}`);
      if (lines) assert.deepEqual(lines, input.split("\n").filter(Boolean));
    }),
    1000,
  );
});
