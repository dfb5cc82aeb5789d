import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, instant, zone } from "../../../test/support/properties.js";
import { dueTime, effectiveDeadlines, isLate } from "./deadlines.ts";

const NONE = { dueAt: null, closesAt: null, days: null };
const times = (dueAt, closesAt) => ({ dueAt: dueAt && new Date(dueAt), closesAt: closesAt && new Date(closesAt) });
const extended = (task, extension, where = "UTC") => effectiveDeadlines(task, [{ ...NONE, ...extension }], where);

test("days are calendar days: 23:59 stays 23:59 when the clocks change", () => {
  for (const [where, from, days, to] of [
    ["Europe/Prague", "2026-03-28T23:59+01:00", 1, "2026-03-29T23:59+02:00"],
    ["Europe/Prague", "2026-10-23T23:59+02:00", 3, "2026-10-26T23:59+01:00"],
    ["America/New_York", "2026-03-07T23:59-05:00", 1, "2026-03-08T23:59-04:00"],
    ["Australia/Lord_Howe", "2026-10-03T23:59+10:30", 1, "2026-10-04T23:59+11:00"],
    // 02:30 is skipped that night, and the student gets the later reading.
    ["Europe/Prague", "2026-03-28T02:30+01:00", 1, "2026-03-29T03:30+02:00"],
    ["Not/AZone", "2026-03-28T23:59Z", 1, "2026-03-29T23:59Z"],
  ]) {
    assert.deepEqual(extended(times(from, from), { days }, where), times(to, to), `${where} ${from}`);
  }
});

test("an extension in days is never more than an hour from that many times 24 hours", () => {
  check(
    fc.property(instant, fc.nat(400), zone, (due, days, where) => {
      const { dueAt, closesAt } = extended(times(due, null), { days }, where);
      assert.ok(Math.abs(dueAt - due - days * 86_400_000) <= 3_600_000);
      assert.equal(closesAt, null);
    }),
  );
});

test("an absurd number of days, written by SQL, still gives a time", () => {
  const task = times("2026-03-06Z", "2026-03-08Z");
  assert.ok(extended(task, { days: 2 ** 31 - 1 }).closesAt > new Date("2100-01-01Z"));
});

test("a new due time keeps the task open until then, unless a closing time is given too", () => {
  const task = times("2026-03-06Z", "2026-03-08Z");
  assert.deepEqual(extended(task, times("2026-03-07Z", null)), times("2026-03-07Z", "2026-03-08Z"));
  assert.deepEqual(extended(task, times("2026-03-10Z", null)), times("2026-03-10Z", "2026-03-10Z"));
  assert.deepEqual(extended(task, times(null, "2026-03-12Z")), times("2026-03-06Z", "2026-03-12Z"));
});

test("an extension that the task's own times have overtaken takes nothing away", () => {
  const task = times("2026-03-08Z", "2026-03-10Z");
  assert.deepEqual(extended(task, times("2026-03-03Z", "2026-03-04Z")), task);
  assert.deepEqual(
    extended(times(null, null), times("2026-03-03Z", "2026-03-04Z")),
    times("2026-03-03Z", "2026-03-04Z"),
  );
});

test("a group is never worse off than under one of its extensions, whatever their order", () => {
  const deadlines = { dueAt: fc.option(instant), closesAt: fc.option(instant) };
  const extensions = fc.array(fc.record({ ...deadlines, days: fc.option(fc.nat(30)) }), { minLength: 1, maxLength: 3 });
  check(
    fc.property(fc.record(deadlines), extensions, zone, (task, all, where) => {
      const group = effectiveDeadlines(task, all, where);
      assert.deepEqual(effectiveDeadlines(task, all.toReversed(), where), group);
      for (const alone of all.map((one) => extended(task, one, where))) {
        for (const key of ["dueAt", "closesAt"]) assert.ok((group[key] ?? Infinity) >= (alone[key] ?? Infinity));
      }
    }),
  );
});

test("the deadline itself is on time, and a task that only closes is due then", () => {
  const due = new Date("2026-03-06T20:00Z");
  assert.ok(!isLate(due, times(due, null)));
  assert.ok(isLate(new Date(+due + 1), times(due, null)));
  assert.ok(!isLate(due, times(null, null)));
  assert.deepEqual(dueTime(times(null, due)), due);
});
