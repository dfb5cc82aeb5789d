import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, damaged, repoPath } from "../../../test/support/properties.js";
import { parseGitProtocol, parseHttpRequest } from "./http-request.ts";
import { parsePath } from "./names.ts";

const PACK = `objects/pack/pack-${"a".repeat(40)}.idx`;
const REQUESTS = [
  ["GET", "info/refs?service=git-upload-pack", "read", { kind: "advertise", service: "upload-pack" }],
  ["GET", "info/refs?service=git-receive-pack", "write", { kind: "advertise", service: "receive-pack" }],
  ["POST", "git-upload-pack", "read", { kind: "exchange", service: "upload-pack" }],
  ["POST", "git-receive-pack", "write", { kind: "exchange", service: "receive-pack" }],
  ...["info/refs", "HEAD", "objects/info/packs", PACK].map((file) => ["GET", file, "read", { kind: "dumb", file }]),
];

test("each request of git is understood, under any prefix", () => {
  const parts = [fc.constantFrom(...REQUESTS), fc.constantFrom("", "/git"), fc.constantFrom("", ".git", ".git/")];
  check(
    fc.property(repoPath, ...parts, (path, [method, endpoint, access, operation], prefix, suffix) => {
      const uri = `${prefix}/${path.replaceAll("+", "%2B")}${suffix}/${endpoint}`;
      assert.deepEqual(parseHttpRequest(method, uri, prefix), { kind: "request", path, access, operation });
    }),
  );
});

test("a request that could be read in two ways is refused", () => {
  for (const [method, uri] of [
    ["GET", "/a.git/info/refs?service=git-upload-pack&service=git-receive-pack"],
    ["GET", "/a.git/info/refs?service=git-receive%2dpack"],
    ["GET", "/a.git/info/refs?service=git-upload-pack?x"],
    ["POST", "/a.git/info/refs?service=git-upload-pack"],
    ["POST", "/a.git/git-upload-pack?service=git-receive-pack"],
    ["GET", "/a.git/git-receive-pack"],
    ["PUT", "/a.git/HEAD"],
    ["GET", "/a.git/config"],
    ["GET", "/a.git/../b.git/HEAD"],
    ["GET", "/a/%2e%2e/b.git/HEAD"],
    ["GET", "/a%2fb.git/HEAD"],
    ["GET", `/${"a/".repeat(600)}HEAD`],
  ]) {
    assert.equal(parseHttpRequest(method, uri).kind, "refused", `${method} ${uri}`);
  }
  assert.equal(parseHttpRequest("GET", "/gitx/a.git/HEAD", "/git").kind, "refused");
  assert.match(parseHttpRequest("POST", "/a.git/info/lfs/objects/batch").why, /Git LFS/);
});

test("whatever is accepted has a sound path, and receive-pack always needs write access", () => {
  const uri = fc.tuple(repoPath, fc.constantFrom(...REQUESTS)).map(([path, [, end]]) => `/${path}.git/${end}`);
  check(
    fc.property(fc.constantFrom("GET", "POST", "HEAD", "PUT"), damaged(uri), (method, text) => {
      const { kind, path, access, operation } = parseHttpRequest(method, text);
      if (kind === "refused") return;
      assert.equal(parsePath(path), path);
      assert.equal(access === "write", text.replace(/\?$/, "").endsWith("git-receive-pack"));
      assert.doesNotMatch(operation.file ?? "", /\.\.|^\//);
    }),
    2000,
  );
});

test("of a client's protocol request only the version gets through", () => {
  assert.equal(parseGitProtocol("x=y:version=2"), "version=2");
  for (const text of ["", "version=1", "version=22", "version=2\n"]) assert.equal(parseGitProtocol(text), "version=0");
});
