import assert from "node:assert/strict";
import { test } from "node:test";
import { EMPTY_TREE } from "./git.ts";
import { eachFile, withinTime } from "./inspection.ts";

test("no git is started for a push whose time is up, and none outlives that time", async () => {
  const push = { dir: "/nonexistent", quarantine: null };
  await assert.rejects(eachFile({ ...push, endsAt: Date.now() }, EMPTY_TREE, assert.fail), /more than 60 seconds/);
  assert.ok(withinTime({ ...push, endsAt: Date.now() + 50_000 }).timeoutSeconds <= 51);
});
