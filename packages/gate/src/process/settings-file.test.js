import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { UsageError } from "@coursegit/core/command-failure";
import fc from "fast-check";
import { check, damaged } from "../../../../test/support/properties.js";
import { loadSettings } from "./settings-file.ts";

const dir = mkdtempSync(join(tmpdir(), "cg-settings-"));
after(() => rmSync(dir, { recursive: true }));

const LEAST = {
  database: { socket: "/run/mysqld/mysqld.sock", password: "hunter2é" },
  httpUrl: "https://git.uni.example",
  sshUrl: "ssh://git@git.uni.example",
  adminTokenHash: "a".repeat(64),
};
const TEXT = JSON.stringify(LEAST, null, 2);
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

function load(content, env = {}) {
  writeFileSync(join(dir, "settings.json"), content);
  return loadSettings(join(dir, "settings.json"), env);
}

test("what the file leaves out has a default", () => {
  const { database, dumbHttp, triggers, repoRoot } = load(TEXT);
  assert.deepEqual([database.name, dumbHttp, triggers, repoRoot], ["coursegit", false, {}, "/var/lib/coursegit/repos"]);
});

test("a file saved on Windows gives the same settings", () => {
  for (const content of [`\ufeff${TEXT.replaceAll("\n", "\r\n")}`, utf16(TEXT), utf16(TEXT).swap16()]) {
    assert.deepEqual(load(content), load(TEXT));
  }
  assert.throws(() => load(Buffer.from(TEXT, "latin1")), /is not UTF-8/);
});

test("the environment overrides the file, and a misspelt variable is an error", () => {
  const { database, dumbHttp, triggers } = load(TEXT, {
    COURSEGIT_DATABASE_PASSWORD: "123",
    COURSEGIT_DATABASE_TIMEOUT_SECONDS: "5",
    COURSEGIT_DUMB_HTTP: "true",
    COURSEGIT_TRIGGERS: '{"after-push": ["/bin/true"]}',
    COURSEGIT_TOKEN: "for the client",
  });
  assert.deepEqual([database.password, database.timeoutSeconds, database.socket], ["123", 5, LEAST.database.socket]);
  assert.deepEqual([dumbHttp, triggers], [true, { "after-push": ["/bin/true"] }]);
  assert.throws(() => load(TEXT, { COURSEGIT_DUMBHTTP: "true" }), /COURSEGIT_DUMBHTTP, which is not a setting/);
  assert.throws(() => load(TEXT, { COURSEGIT_DUMB_HTTP: "yes" }), /COURSEGIT_DUMB_HTTP must be JSON/);
});

test("a wrong setting is named", () => {
  for (const [key, value] of [
    ["dumbHTTP", true],
    ["repoRoot", "repos"],
    ["siteDir", "/etc/$x"],
    ["httpUrl", "git.uni.example"],
    ["gitWorkers", 0],
    ["triggers", { "after-pull": [] }],
    ["triggers", { "after-push": ["notify.sh"] }],
    ["database", { password: "" }],
  ]) {
    assert.throws(() => load(JSON.stringify({ ...LEAST, [key]: value })), new RegExp(key));
  }
});

test("a file that is missing, or no JSON object, is said to be so", () => {
  assert.throws(() => loadSettings(join(dir, "none.json"), {}), /cannot be read.*none\.json/);
  for (const text of ["[]", "null"]) assert.throws(() => load(text), /one JSON object/);
  const comma = TEXT.replace('é"', 'é",');
  for (const content of [comma, utf16(comma)]) assert.throws(() => load(content), /near line 5\b/);
});

test("a damaged file gives a usage error that never quotes the password", () => {
  check(
    fc.property(damaged(fc.constant(TEXT)), (text) => {
      try {
        load(text);
      } catch (error) {
        assert.ok(error instanceof UsageError, error);
        assert.doesNotMatch(error.message, /hunter/);
      }
    }),
  );
});
