import assert from "node:assert/strict";
import { test } from "node:test";
import { NOW, refAction, sampleFacts } from "../../../../test/support/decision-facts.js";
import { decide } from "./decide.ts";

const ask = (changes, ...action) => decide(sampleFacts(changes), refAction(...action), NOW);
const rule = (effect, pattern, more) => ({
  effect,
  pattern,
  changes: ["rewind"],
  userId: null,
  groupId: null,
  role: null,
  ...more,
});

test("the first rule that fits the pusher, the change and the ref decides", () => {
  const rewind = (...rules) => ask({}, "refs/heads/ann/x", "rewind", { rules, groupIds: [5] }).kind;
  assert.equal(rewind(rule("allow", "{login}/*"), rule("deny", "*")), "allowed");
  assert.equal(rewind(rule("deny", "*"), rule("allow", "{login}/*")), "refused");
  for (const fit of [{ userId: 1 }, { groupId: 5 }, { role: "student" }])
    assert.equal(rewind(rule("deny", "*", fit)), "refused");
  for (const miss of [
    { userId: 2 },
    { groupId: 6 },
    { role: "assistant" },
    { changes: ["delete"] },
    { pattern: "refs/tags/*" },
  ]) {
    assert.equal(rewind(rule("deny", "*", miss)), "allowed");
  }
});

test("no rule and no role opens the server's own refs", () => {
  const rules = [rule("allow", "refs/*", { changes: ["create", "delete"] })];
  const instructor = { place: { role: "instructor" } };
  for (const ref of [
    "kept/a",
    "replace/a",
    "heads/starter",
    "heads/starter/a",
    "tags/starter",
    `heads/${"é".repeat(130)}`,
  ]) {
    assert.equal(ask(instructor, `refs/${ref}`, "create", { rules }).kind, "refused", ref);
  }
  assert.match(ask(instructor, "refs/heads/main", "delete", { rules }).why, /default branch/);
  assert.equal(ask({}, "refs/heads/starters", "create").kind, "allowed");
});

test("a reader with personal branches pushes those and no others", () => {
  const reader = { place: { slot: { kind: "shared" }, owns: false }, policy: { personalBranches: true } };
  assert.equal(ask(reader, "refs/heads/personal/ann/x", "create").kind, "allowed");
  for (const branch of ["main", "personal", "personal/ann", "personal/anna/x"]) {
    assert.match(ask(reader, `refs/heads/${branch}`, "create").next, /personal\/ann\/NAME/, branch);
  }
});

test("a limit allows its own size, refuses one byte more, and spares staff", () => {
  for (const [limit, content] of Object.entries({
    maxFileBytes: (bytes) => ({ largeFiles: { largest: { path: "a.bin", bytes }, count: 1, inLastCommit: [] } }),
    maxPushBytes: (bytes) => ({ pushBytes: bytes }),
    maxRepoBytes: (bytes) => ({ pushBytes: 1, repoBytes: bytes - 1 }),
  })) {
    const push = (bytes, place) =>
      ask({ policy: { [limit]: 100 }, place }, "refs/heads/main", "update", { content: content(bytes) });
    assert.deepEqual(
      [push(100).kind, push(101).code, push(101, { role: "instructor" }).kind],
      ["allowed", "too-large", "allowed"],
    );
  }
});
