import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { check } from "../../../test/support/properties.js";
import { fairQueue } from "./fair-queue.ts";

test("keys take turns, so a flood delays another key by one job", async () => {
  const queue = fairQueue({ concurrency: 1, maxPerKey: 10, max: 10 });
  let order = "";
  await Promise.all([..."aaaabc"].map((key) => queue(key, async () => (order += key))));
  assert.equal(order, "aabcaa");
});

test("a full line refuses without running the work, and a full queue refuses from its longest line", async () => {
  const queue = fairQueue({ concurrency: 1, maxPerKey: 2, max: 3 });
  const results = await Promise.all([..."aaaabcd"].map((key) => queue(key, async () => key)));
  assert.deepEqual(results, ["a", "a", null, null, "b", "c", null]);
});

test("no more than the limit run at once, and work that fails in any way frees its place", () => {
  const jobs = fc.array(fc.tuple(fc.constantFrom("a", "b", "c"), fc.constantFrom("resolves", "rejects", "throws")));
  return check(
    fc.asyncProperty(fc.integer({ min: 1, max: 3 }), jobs, async (concurrency, list) => {
      const queue = fairQueue({ concurrency, maxPerKey: 100, max: 100 });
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
      for (const [key, ending] of list) queue(key, work(ending)).then(count, count);
      for (let turns = 0; turns <= list.length; turns++) await turn();
      assert.equal(ended, list.length);
      assert.ok(most <= concurrency);
    }),
    100,
  );
});
