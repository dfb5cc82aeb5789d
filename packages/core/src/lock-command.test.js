import assert from "node:assert/strict";
import { test } from "node:test";
import { parseSshCommand } from "./ssh-command.ts";

test("a repository and a file are understood however they are quoted", () => {
  const repos = ["c/t", "/c/t.git", "'c/t'", "ssh://git@host:2222/c/t.git", "git@host:c/t.git", "https://ann@host/c/t"];
  for (const repo of repos) {
    for (const file of ["my  kůň.png", "'my  kůň.png'", '"my  kůň.png"', "my\\ \\ kůň.png"]) {
      const expected = { kind: "file-lock", verb: "lock", path: "c/t", file: "my  kůň.png", force: false };
      assert.deepEqual(parseSshCommand(`lock ${repo} ${file}`), expected);
    }
  }
});

test("--force may stand anywhere after unlock", () => {
  for (const rest of ["--force c/t a-f", "c/t --force a-f", "c/t a-f --force", "-f c/t a-f"]) {
    const { path, file, force } = parseSshCommand(`unlock ${rest}`);
    assert.deepEqual([path, file, force], ["c/t", "a-f", true]);
  }
});

test("a word too few or too many gets the command's form", () => {
  for (const text of ["lock", "lock c/t", "unlock c/t --force", "locks", "locks c/t a", "lock c/t a --force"]) {
    assert.match(parseSshCommand(text).why, /^Write it as: (un)?locks? REPO/, text);
  }
  assert.match(parseSshCommand("locksmith").why, /no shell/);
});
