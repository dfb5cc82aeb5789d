import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { check, damaged, repoPath, textFrom } from "../../../test/support/properties.js";
import { parsePath } from "./names.ts";
import { parseSshCommand, portHint } from "./ssh-command.ts";

const SERVICES = ["upload-pack", "receive-pack", "upload-archive"];

// Git (also through plink and TortoisePlink), JGit, libgit2, go-git and dulwich all put the path in single quotes.
const SPELLINGS = {
  "an ssh:// URL": (service, path) => `git-${service} '/${path}.git'`,
  "an address like git@host:path": (service, path) => `git-${service} '${path}.git'`,
  "/~/ with its slash dropped, as git, JGit, libgit2 and dulwich do": (service, path) => `git-${service} '~/${path}'`,
  "/~/ as it stands, as go-git does": (service, path) => `git-${service} '/~/${path}.git'`,
  "a final slash": (service, path) => `git-${service} '/${path}.git/'`,
  "no quotes": (service, path) => `git-${service} /${path}.git`,
  "double quotes": (service, path) => `git-${service} "${path}"`,
  "git as a word of its own": (service, path) => `git ${service} '${path}.git'`,
  "stray blanks": (service, path) => ` git-${service}  '${path}.git' \r\n`,
};

for (const [name, spell] of Object.entries(SPELLINGS)) {
  test(`a git command is understood with ${name}`, () => {
    check(
      fc.property(fc.constantFrom(...SERVICES), repoPath, (service, path) => {
        assert.deepEqual(parseSshCommand(spell(service, path)), { kind: "git", service, path });
      }),
      30,
    );
  });
}

test("no command means info, and only the listed words are words", () => {
  assert.deepEqual(parseSshCommand(" "), { kind: "word", word: "info" });
  for (const word of ["info", "status", "token", "help"]) assert.equal(parseSshCommand(word).word, word);
  for (const text of ["constructor", "__proto__", "info x", "sh", "scp -t .", "x".repeat(2000)]) {
    assert.match(parseSshCommand(text).why, /no shell/);
  }
});

test("options, second commands and second paths are refused", () => {
  const tails = ["--help", "'--exec=x'", "'a'; id", "'a' 'b'", "'a'\nid", "$(id)", "'../a'", "'a", "''", "'a'\\''b'"];
  for (const tail of tails) assert.equal(parseSshCommand(`git-upload-pack ${tail}`).kind, "refused", tail);
});

test("git-lfs-authenticate takes a repository and an operation, and git-lfs-transfer is refused", () => {
  assert.deepEqual(parseSshCommand("git-lfs-authenticate /a/b.git upload"), {
    kind: "lfs",
    path: "a/b",
    access: "write",
  });
  assert.equal(parseSshCommand("git-lfs-authenticate 'a.git' download").access, "read");
  for (const rest of [
    "transfer a.git upload",
    "authenticate a.git",
    "authenticate ../a upload",
    "authenticate a delete",
  ]) {
    assert.equal(parseSshCommand(`git-lfs-${rest}`).kind, "refused");
  }
});

test("a port that was taken for a folder gets a hint", () => {
  assert.match(portHint("2222/c/r"), /ssh:\/\/USER@HOST:2222\/c\/r\.git/);
  assert.equal(portHint("c/2222"), null);
});

test("any text gives a refusal, a word, or a known service with a sound path", () => {
  const near = damaged(repoPath.map((path) => `git-upload-pack '${path}.git'`));
  check(
    fc.property(fc.oneof(near, textFrom("git-upload-pack ", "git receive-pack ", "'", "a", "info")), (text) => {
      const command = parseSshCommand(text);
      if (command.kind !== "git") return assert.match(command.word ?? command.why, /^[ -~]+$/);
      assert.ok(SERVICES.includes(command.service));
      assert.equal(parsePath(command.path), command.path);
    }),
    2000,
  );
});
