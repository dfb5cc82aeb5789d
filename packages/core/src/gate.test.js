import assert from "node:assert/strict";
import { test } from "node:test";
import { gatePerKey } from "./gate.ts";

test("one key's flood waits and is then refused, while another key goes ahead", async () => {
  const turnOf = gatePerKey(2, "jobs");
  const held = [await turnOf("eve"), await turnOf("eve")];
  let done = 0;
  const waiting = Array.from({ length: 500 }, async () => {
    (await turnOf("eve"))();
    done++;
  });
  await assert.rejects(turnOf("eve"), /busy with other jobs/);
  (await turnOf("ann"))();
  assert.equal(done, 0);
  for (const leave of held) leave();
  await Promise.all(waiting);
  assert.equal(done, 500);
});
