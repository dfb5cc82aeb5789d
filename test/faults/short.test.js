import assert from "node:assert/strict";
import { test } from "node:test";
import { run, succeeded } from "../support/processes.js";
import { canMountPrivately } from "./disk.js";

test("one fault of each kind, while students push, breaks no promise", async (t) => {
  const options = ["--seed", "1", "--faults", "12", "--clients", "2"];
  const ran = await run(process.execPath, ["--import", "tsx", "test/faults/run.js", ...options], { timeout: 580_000 });
  const { faults, accepted, trespasses, breaches } = JSON.parse(succeeded(ran).stdout);
  t.diagnostic(Object.keys(faults).join(", "));
  assert.equal(Object.keys(faults).length, canMountPrivately() ? 12 : 11);
  assert.ok(accepted > 5 && trespasses > 0);
  assert.deepEqual(Object.values(breaches).flat(), []);
});
