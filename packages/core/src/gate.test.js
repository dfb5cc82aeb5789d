import assert from "node:assert/strict";
import { test } from "node:test";
import { onBehalfOf } from "./caller-key.ts";
import { gate, gatePerKey } from "./gate.ts";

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

test("a caller who fills the queue has half of the places, and others are served before the rest", async () => {
  const enter = gate(2, "jobs");
  const order = [];
  const job = (key) =>
    onBehalfOf(key, enter).then((leave) => {
      order.push(key);
      leave();
    });
  const leaveEve = await onBehalfOf("eve", enter);
  const flood = Array.from({ length: 500 }, () => job("eve"));
  const leaveAnn = await onBehalfOf("ann", enter);
  const bob = job("bob");
  await assert.rejects(flood.pop(), /busy with other jobs/);
  leaveAnn();
  await bob;
  assert.deepEqual(order, ["bob"]);
  leaveEve();
  await Promise.all(flood);
  assert.equal(order.length, 500);
});

test("a job that waits too long is refused, and leaves no place taken", async () => {
  const enter = gate(1, "jobs", 0);
  const leave = await enter("eve");
  await assert.rejects(enter("ann"), /busy with other jobs/);
  leave();
  (await enter("ann"))();
});
