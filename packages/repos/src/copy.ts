/**
 * Copies a repository by listing its refs and packing what they reach. Unlike a copy of its files, that is consistent
 * even while the repository is pushed to or repacked.
 */
import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { syncFolder } from "./folders.ts";
import { GitError, type GitOptions, gitBytes, lines, spawnGit } from "./git.ts";

/** Names are in Latin-1, which carries those that are not UTF-8 through unchanged. */
export type Refs = Map<string, string>;

export const asRefKey = (ref: string): string => Buffer.from(ref).toString("latin1");

/** The same checks of objects that infra/gitconfig sets for a push. */
const STRICT = "--strict=badTimezone=ignore,missingSpaceBeforeDate=ignore,zeroPaddedFilemode=ignore";
const SLOW = { timeoutSeconds: 6 * 3600 };

/** Fails on a damaged ref, which most git commands pass over in silence. */
export async function listRefs(dir: string, options?: GitOptions): Promise<Refs> {
  const output = await gitBytes(dir, ["show-ref"], options).catch((error) => {
    if (error instanceof GitError && error.status === 1) return Buffer.alloc(0);
    throw error;
  });
  return new Map(lines(output.toString("latin1")).map((line) => [line.slice(41), line.slice(0, 40)]));
}

export function packedRefs(refs: Refs): Buffer {
  const sorted = [...refs].sort(([a], [b]) => (a < b ? -1 : 1));
  return Buffer.from(sorted.map(([ref, commit]) => `${commit} ${ref}\n`).join(""), "latin1");
}

interface CopyOptions extends GitOptions {
  /** Leaves out what the source borrows from a starter store. Otherwise the copy gets all, checked as a push is. */
  borrowing: boolean;
}

/** Gives the repository `to` one pack, with all that `tips` reach. Each object's hash is worked out again. */
export async function copyObjects(
  from: string,
  to: string,
  tips: string[],
  { borrowing, env }: CopyOptions,
): Promise<void> {
  if (tips.length === 0) return;
  const packing = [
    "pack-objects",
    "--revs",
    "--stdout",
    "--quiet",
    "--delta-base-offset",
    ...(borrowing ? ["--local"] : []),
  ];
  const indexing = ["index-pack", "--stdin", ...(borrowing ? [] : [STRICT])];
  const [packer, indexer] = [spawnGit(from, packing, { ...SLOW, env }), spawnGit(to, indexing, SLOW)];
  packer.stdin.on("error", () => {}).end([...new Set(tips)].map((tip) => `${tip}\n`).join(""));
  indexer.stdout.resume();
  // If either ends early, its status says why.
  pipeline(packer.stdout, indexer.stdin).catch(() => {});
  const faults = await Promise.all([faultOf(packer, packing), faultOf(indexer, indexing)]);
  const [fault] = faults
    .filter((one) => one !== null)
    .sort((a, b) => Number(b.status === 128) - Number(a.status === 128));
  if (fault) throw fault;
  await syncFolder(join(to, "objects/pack"));
}

async function faultOf(child: ChildProcessWithoutNullStreams, args: string[]): Promise<GitError | null> {
  const [[status], stderr] = await Promise.all([once(child, "exit"), text(child.stderr)]);
  return status === 0 ? null : new GitError(args, status, stderr.slice(-2000));
}
