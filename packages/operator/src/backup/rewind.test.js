import assert from "node:assert/strict";
import { test } from "node:test";
import { NO_COMMIT } from "@coursegit/core/refs";
import { rewindRefs } from "./rewind.ts";

const MAIN = "refs/heads/main";
const move = (before, after, ref = MAIN) => ({ requestId: `${before}>${after}`, ref, before, after });
const history = (recorded, intended = []) => ({ recorded, intended });
const first = move(NO_COMMIT, "a");
const mainAt = (now, frozen, live) => rewindRefs(new Map(now ? [[MAIN, now]] : []), frozen, live).get(MAIN);

test("pushes after the snapshot are undone, whether recorded or not", () => {
  assert.equal(mainAt("d", history([first]), history([first, move("a", "b"), move("b", "c")], [move("c", "d")])), "a");
  assert.equal(mainAt("b", history([first]), history([first], [move("a", "b")])), "a");
  assert.equal(mainAt("a", history([]), history([first])), undefined);
  assert.equal(mainAt(null, history([first]), history([first], [move("a", NO_COMMIT)])), "a");
  assert.equal(mainAt("b", history([]), history([move("starter", "b")])), "starter");
});

test("a push that was under way at the snapshot stays if git made it", () => {
  const frozen = history([first], [move("a", "b")]);
  assert.equal(mainAt("a", frozen, frozen), "a");
  assert.equal(mainAt("b", frozen, frozen), "b");
  assert.equal(mainAt("c", frozen, history([first, move("a", "b"), move("b", "c")])), "b");
});

test("a later push that was approved but moved no ref changes nothing", () => {
  const frozen = history([first], [move("a", "b")]);
  assert.equal(mainAt("b", frozen, history([first], [move("a", "b"), move("a", "x")])), "b");
});
