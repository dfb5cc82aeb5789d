import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, damaged } from "../../../test/support/properties.js";
import { arrivalTime, formatPass, parsePass } from "./pass.ts";

const PASS = {
  requestId: "a".repeat(32),
  transport: "http",
  address: "::1",
  credential: { kind: "token", id: 7 },
  repoId: "b7e1",
  admittedAt: 13_000,
};

test("a pass survives a header and an environment variable", () => {
  assert.match(formatPass(PASS), /^[\w-]+$/);
  assert.deepEqual(parsePass(formatPass(PASS)), PASS);
});

test("a pass with a missing or unsound field is none", () => {
  const faults = [
    { repoId: "../x" },
    { requestId: "1" },
    { admittedAt: "1" },
    { admittedAt: null },
    { transport: "x" },
  ];
  for (const fault of [...faults, ...Object.keys(PASS).map((key) => ({ [key]: undefined }))]) {
    assert.equal(parsePass(formatPass({ ...PASS, ...fault })), null, JSON.stringify(fault));
  }
  for (const text of ["", formatPass(null), formatPass([])]) assert.equal(parsePass(text), null);
});

test("a damaged pass never yields an unsafe ID", () => {
  check(
    fc.property(damaged(fc.constant(formatPass(PASS))), (text) => {
      assert.match(parsePass(text)?.repoId ?? "none", /^\w[\w.-]*$/);
    }),
  );
});

test("a push has the time that was noted for it, or the present where that cannot be true", () => {
  const now = new Date(60_000);
  assert.equal(+arrivalTime(PASS, "13.200", now), 13_200);
  assert.equal(+arrivalTime({ ...PASS, askedAt: 10_000 }, "13.000", now), 13_000);
  for (const noted of ["", "soon", "12.999", "60.001", "-1"]) assert.equal(arrivalTime(PASS, noted, now), now, noted);
});
