import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, damaged, instant, zone } from "../../../test/support/properties.js";
import { Refused } from "./refusal.ts";
import { parseTypedTime } from "./typed-time.ts";

const prague = (text) => parseTypedTime(text, "Europe/Prague").toISOString();

test("a time is in the course's zone unless it says otherwise", () => {
  const local = ["2027-03-05 23:59", " 2027-03-05t23:59:00\n", "2027-03-05\u00a023:59", "2027-03-05  23:59"];
  for (const text of [...local, "2027-03-05 22:59 utc", "2027-03-05T17:59-0500", "2027-03-05T23:59:00.000+01:00"]) {
    assert.equal(prague(text), "2027-03-05T22:59:00.000Z", text);
  }
  assert.equal(prague("2027-07-05 9:05"), "2027-07-05T07:05:00.000Z");
});

test("a bare date is the end of that day, and 24:00 is the midnight after it", () => {
  assert.equal(prague("2026-03-29"), "2026-03-29T21:59:59.999Z");
  assert.equal(prague("2026-03-29 24:00"), "2026-03-29T22:00:00.000Z");
});

test("what is ambiguous or impossible is refused, with the cause", () => {
  assert.throws(() => prague("2026-03-29 02:30"), /the clocks skip it/);
  assert.throws(() => prague("2026-10-25 02:30"), /happens twice.*\+02:00 or \+01:00/);
  for (const text of ["01/02/2027", "", "tomorrow", "2027-03-05 11:59 pm", "2027-03-05T23:59+99:99"]) {
    assert.throws(() => prague(text), /not a time with the year first/, text);
  }
  for (const text of ["2027-02-30", "2027-03-05 25:00"]) assert.throws(() => prague(text), /no such day or hour/, text);
});

test("an RFC 3339 time means the same in every zone", () => {
  check(fc.property(instant, zone, (time, where) => +parseTypedTime(time.toISOString(), where) === +time));
});

test("any text gives a real time or a refusal that is safe to print", () => {
  check(
    fc.property(damaged(instant.map((time) => time.toISOString().slice(0, 16))), zone, (text, where) => {
      try {
        assert.ok(Number.isFinite(+parseTypedTime(text, where)));
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
        assert.doesNotMatch(error.message, /\p{Cc}/u);
      }
    }),
  );
});
