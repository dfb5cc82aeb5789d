import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, instant, zone } from "../../../test/support/properties.js";
import { formatDistance, formatTime, isClearTimeZone, isTimeZone } from "./time.ts";

test("a time is shown in the course's zone, with seconds only where there are any", () => {
  assert.equal(formatTime(new Date("2026-03-06T22:59Z"), "Europe/Prague"), "Fri 6 Mar 2026 at 23:59 CET");
  assert.equal(formatTime(new Date("2026-07-06T04:00:05Z"), "America/New_York"), "Mon 6 Jul 2026 at 00:00:05 EDT");
  assert.equal(formatTime(new Date("2026-03-06T22:59Z"), "Europe/Prag"), "Fri 6 Mar 2026 at 22:59 UTC");
  const shape = /^\w{3} \d\d? \w{3,4} \d{4} at ([01]\d|2[0-3]):\d\d(:\d\d)? \S+$/;
  check(fc.property(instant, zone, (time, where) => shape.test(formatTime(time, where))));
});

test("a zone is a name, not an offset, which would ignore summer time", () => {
  assert.ok(isTimeZone("Asia/Kathmandu") && isTimeZone("UTC"));
  for (const text of ["", "+01:00", "Prague", "Europe/Prague "]) assert.ok(!isTimeZone(text), text);
});

test("an abbreviation that could mean another place is no clear zone", () => {
  for (const text of ["BST", "cst", "IST", "EST", "Prague"]) assert.ok(!isClearTimeZone(text), text);
  for (const text of ["UTC", "CET", "Europe/London"]) assert.ok(isClearTimeZone(text), text);
});

test("a distance is in the unit that a person would use", () => {
  const said = [0, -119, -120, 7199, 7200, 172_800].map((seconds) =>
    formatDistance(new Date(seconds * 1000), new Date(0)),
  );
  assert.deepEqual(said, [
    "1 second ago",
    "119 seconds ago",
    "2 minutes ago",
    "in 119 minutes",
    "in 2 hours",
    "in 2 days",
  ]);
});
