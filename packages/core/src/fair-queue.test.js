import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { check } from "../../../test/support/properties.js";
import { onBehalfOf } from "./caller-key.ts";
import { fairQueue, perKeyQueue, sharedQueue } from "./fair-queue.ts";
import { refuse } from "./refusal.ts";

const busy = refuse("throttled", "Busy.", "Wait.");

test("keys take turns, so a flood delays another key by one job", async () => {
  const queue = fairQueue({ maxRunning: 1, maxWaitingPerKey: 10, maxWaiting: 10, busy });
  let order = "";
  await Promise.all([..."aaaabc"].map((key) => queue.run(key, async () => (order += key))));
  assert.equal(order, "aabcaa");
});

test("a full line refuses without running the work, and a full queue refuses from its longest line", async () => {
  const queue = fairQueue({ maxRunning: 1, maxWaitingPerKey: 2, maxWaiting: 3, busy });
  const results = await Promise.all(
    [..."aaaabcd"].map((key) => queue.run(key, async () => key).catch((error) => error.refusal)),
  );
  assert.deepEqual(results, ["a", "a", busy, busy, "b", "c", busy]);
});

test("no more than the limit run at once, and work that fails in any way ends its turn", () => {
  const jobs = fc.array(fc.tuple(fc.constantFrom("a", "b", "c"), fc.constantFrom("resolves", "rejects", "throws")));
  return check(
    fc.asyncProperty(fc.integer({ min: 1, max: 3 }), jobs, async (maxRunning, list) => {
      const queue = fairQueue({ maxRunning, maxWaitingPerKey: 100, maxWaiting: 100, busy });
      let [running, most, ended] = [0, 0, 0];
      const work = (ending) => () => {
        if (ending === "throws") throw new Error(ending);
        most = Math.max(most, ++running);
        return turn().then(() => {
          running--;
          if (ending === "rejects") throw new Error(ending);
        });
      };
      const count = () => ended++;
      for (const [key, ending] of list) queue.run(key, work(ending)).then(count, count);
      for (let turns = 0; turns <= list.length; turns++) await turn();
      assert.equal(ended, list.length);
      assert.ok(most <= maxRunning);
    }),
    100,
  );
});

test("one key's flood waits and is then refused, while another key goes ahead", async () => {
  const { enter } = perKeyQueue(2, "jobs");
  const held = [await enter("eve"), await enter("eve")];
  let done = 0;
  const waiting = Array.from({ length: 500 }, async () => {
    (await enter("eve"))();
    done++;
  });
  await assert.rejects(enter("eve"), /busy with other jobs/);
  (await enter("ann"))();
  assert.equal(done, 0);
  for (const leave of held) leave();
  await Promise.all(waiting);
  assert.equal(done, 500);
});

test("a caller who fills the queue has at most half of the running jobs, and others go ahead of the flood", async () => {
  const { enter } = sharedQueue(2, "jobs");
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

test("a job that waits too long is refused, and does not count as running", async () => {
  const { enter } = sharedQueue(1, "jobs", 0);
  const leave = await enter("eve");
  await assert.rejects(enter("ann"), /busy with other jobs/);
  leave();
  (await enter("ann"))();
});
