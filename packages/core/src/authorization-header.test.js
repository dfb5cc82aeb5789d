import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, damaged, textFrom } from "../../../test/support/properties.js";
import { parseAuthorization } from "./authorization-header.ts";

const basic = (text, encoding) => parseAuthorization(`Basic ${Buffer.from(text, encoding).toString("base64")}`);

test("any password arrives as it was typed", () => {
  check(
    fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string()), (secret) => {
      fc.pre(secret !== "");
      assert.deepEqual(basic(`ann:${secret}`), { kind: "basic", name: "ann", secret });
    }),
  );
  assert.equal(basic("ann: a:%40 ").secret, " a:%40 ");
  assert.equal(basic("ann:pässword", "latin1").secret, "pässword");
});

test("an e-mail address works escaped or not", () => {
  for (const name of ["a+b@uni.example", "a%2Bb%40uni.example"])
    assert.equal(basic(`${name}:x`).name, "a+b@uni.example");
});

test("the scheme's case does not matter", () => {
  assert.deepEqual(parseAuthorization("bEARER  cgt_1 "), { kind: "bearer", secret: "cgt_1" });
});

test("no credentials are told from broken ones", () => {
  for (const claim of [parseAuthorization(undefined), parseAuthorization(""), basic(":"), basic("ann:")])
    assert.equal(claim.kind, "none");
  for (const header of ["Basic", "Basic YW5u", "Digest x", "Bearer a b", `Bearer ${"a".repeat(5000)}`]) {
    assert.equal(parseAuthorization(header).kind, "malformed", header);
  }
});

test("only a header that names a known scheme claims anything", () => {
  check(
    fc.property(textFrom("Basic ", "Bearer ", "YW5uOng=", "=", " "), (header) => {
      const { kind } = parseAuthorization(header);
      assert.ok(["none", "malformed"].includes(kind) || header.trim().toLowerCase().startsWith(`${kind} `));
    }),
    1000,
  );
});

test("a damaged header claims only what it spells", () => {
  const encoded = (text) => `Basic ${Buffer.from(text).toString("base64")}`;
  const pair = fc.constantFrom("ann:correct horse", "ann@uni.example:pä:ss", "x:cgt_0123456789");
  const headers = [
    damaged(pair.map(encoded)),
    damaged(pair).map(encoded),
    damaged(fc.constant("Bearer cgt_0123456789")),
  ];
  check(
    fc.property(fc.oneof(...headers), (header) => {
      const claim = parseAuthorization(header);
      if (["none", "malformed"].includes(claim.kind)) return;
      const [scheme, value, ...rest] = header.trim().split(/\s+/);
      assert.deepEqual([scheme.toLowerCase(), rest], [claim.kind, []]);
      if (claim.kind === "bearer") return assert.ok(Object.values(claim).includes(value));
      const readings = ["utf8", "latin1"].map((encoding) => Buffer.from(value, "base64").toString(encoding));
      assert.ok(readings.some((reading) => reading.slice(reading.indexOf(":") + 1) === claim.secret));
    }),
    2000,
  );
});
