// Repositories and keys to measure with.
import { createHash, randomBytes } from "node:crypto";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { run, succeeded } from "../support/processes.js";

export async function git(cwd, args, input) {
  return succeeded(await run("git", args, { cwd, input, env: { PATH: process.env.PATH } })).stdout.trim();
}

/** Each commit is {ref, from?, files}. */
export function importCommits(dir, commits) {
  const data = (content) => [`data ${Buffer.byteLength(content)}\n`, content, "\n"];
  const parts = commits.flatMap(({ ref, from, files }) => [
    `commit ${ref}\ncommitter Sample <sample@uni.example> 1800000000 +0000\n`,
    ...data("Work"),
    from ? `from ${from}\n` : "",
    ...Object.entries(files).flatMap(([name, content]) => [`M 644 inline ${name}\n`, ...data(content)]),
  ]);
  const input = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return git(dir, ["-c", "core.compression=0", "fast-import", "--quiet", "--big-file-threshold=10k"], input);
}

export const sourceFile = () => randomBytes(1000).toString("hex");

/** One commit of random bytes, in 200 files. */
export async function largeRepository(parent, megabytes) {
  const dir = mkdtempSync(join(parent, "sample-"));
  const files = Array.from({ length: 200 }, (_, index) => [`data/${index}`, randomBytes(megabytes * 5000)]);
  await git(dir, ["init", "--bare", "-b", "main"]);
  await importCommits(dir, [{ ref: "refs/heads/main", files: Object.fromEntries(files) }]);
  return dir;
}

/** Well-formed, and nobody's. */
export function fillerKey(number) {
  const blob = Buffer.concat([
    Buffer.from("\0\0\0\x0bssh-ed25519\0\0\0\x20"),
    createHash("sha256").update(`${number}`).digest(),
  ]);
  return `ssh-ed25519 ${blob.toString("base64")}`;
}
