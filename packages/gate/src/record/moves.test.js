import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check } from "../../../../test/support/properties.js";
import { movesMade } from "./moves.ts";

/** "AB2" moves the ref from A to B, and arrived at time 2. */
function made(recorded, names, actual, reported) {
  const open = names.map((name) => ({
    name,
    beforeCommit: name[0],
    afterCommit: name[1],
    pushedAt: new Date(+name[2]),
  }));
  const moves = movesMade({ open, recorded, actual, reported: open.find(({ name }) => name === reported) });
  return moves.map(({ name }) => name);
}

test("the refs tell which updates were made", () => {
  assert.deepEqual(made("A", ["AB1", "AC2"], "B"), ["AB1"]);
  assert.deepEqual(made("A", ["AB1"], "A"), []);
  assert.deepEqual(made("B", ["AB1"], "B"), [], "it lost to a twin");
  assert.deepEqual(made("A", ["AB2", "AB1"], "B"), ["AB2"], "of two attempts, the one that arrived last");
  assert.deepEqual(made("C", ["CB1", "AB2"], "B"), ["CB1"], "not a dead attempt at the same commit");
  assert.deepEqual(made("C", ["AB1", "CA2"], "B"), ["CA2", "AB1"], "a slow push, after the ref came back");
  assert.deepEqual(made(undefined, ["SB1"], "B"), ["SB1"], "a first push, onto starter code");
  assert.deepEqual(made("A", ["XB1"], "B"), ["XB1"], "the ref was moved by hand before");
});

test("git's report picks among attempts and shows a round trip, but never overrules the refs", () => {
  assert.deepEqual(made("A", ["AB1", "AB2"], "B", "AB1"), ["AB1"]);
  assert.deepEqual(made("B", ["AB1", "BA2"], "B", "AB1"), ["BA2", "AB1"]);
  assert.deepEqual(made("B", ["AB1", "BA2"], "B", "BA2"), ["BA2", "AB1"]);
  assert.deepEqual(made("A", ["AB1", "AC2"], "C", "AB1"), ["AC2"]);
});

test("whatever git has made of the open intents, the result is a chain from the record to the ref", () => {
  const commit = fc.constantFrom(..."ABCD");
  const name = fc.tuple(commit, commit, fc.nat(9)).map((parts) => parts.join(""));
  const attempts = fc.uniqueArray(fc.tuple(name, fc.boolean()), { selector: ([each]) => each, maxLength: 8 });
  check(
    fc.property(attempts, fc.nat(8), (all, reporter) => {
      const real = [];
      for (const [each, alive] of all) if (alive && each[0] === (real.at(-1)?.[1] ?? "A")) real.push(each);
      const actual = real.at(-1)?.[1] ?? "A";
      const found = made(
        "A",
        all.map(([each]) => each),
        actual,
        real[reporter],
      );
      assert.equal(["A", ...found.map((each) => each[1])].join(""), [...found.map((each) => each[0]), actual].join(""));
      assert.equal(new Set(found).size, found.length);
      if (real[reporter]) assert.ok(found.includes(real[reporter]));
    }),
  );
});
