/** Measures a push while git still holds its objects in quarantine. */
import { readdir, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { NO_COMMIT, type RefChange, type RefUpdate } from "@coursegit/core/refs";
import { isAncestor } from "./ancestry.ts";
import { isMissing } from "./folders.ts";
import { EMPTY_TREE, GitError, type GitOptions, git, mergeBase, resolveCommit } from "./git.ts";

export const QUARANTINE = /^(tmp_objdir-)?incoming-\w+$/;

export interface Incoming extends GitOptions {
  dir: string;
  /** Null for a push that brings no objects. */
  quarantine: string | null;
}

/** Of the path that the hook reports only the last part is used, so it cannot lead out of the repository. */
export function incoming(dir: string, reported: string): Incoming {
  if (reported === "") return { dir, quarantine: null };
  if (!QUARANTINE.test(basename(reported))) throw new Error("not a quarantine folder");
  const quarantine = join(dir, "objects", basename(reported));
  return { dir, quarantine, env: { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(quarantine) } };
}

export async function classify(push: Incoming, { ref, before, after }: RefUpdate): Promise<RefChange> {
  if (before === NO_COMMIT) return "create";
  if (after === NO_COMMIT) return "delete";
  // A tag is not meant to move at all, and the old tag object is lost even where the commits are in line.
  if (ref.startsWith("refs/tags/")) return "rewind";
  try {
    return (await isAncestor(push.dir, before, after, push)) ? "update" : "rewind";
  } catch (error) {
    // Not commits, or history that a shallow clone did not send. Neither builds on what was there.
    if (error instanceof GitError && error.status === 128) return "rewind";
    throw error;
  }
}

async function folderBytes(dir: string): Promise<number> {
  try {
    const entries = (await readdir(dir, { withFileTypes: true })).filter((entry) => !QUARANTINE.test(entry.name));
    const sizes = entries.map(async (entry) => {
      const path = join(dir, entry.name);
      return entry.isDirectory()
        ? folderBytes(path)
        : stat(path).then(
            ({ size }) => size,
            () => 0,
          );
    });
    return (await Promise.all(sizes)).reduce((sum, size) => sum + size, 0);
  } catch (error) {
    if (isMissing(error)) return 0;
    throw error;
  }
}

/** Compressed, as stored. */
export async function pushBytes({ quarantine }: Incoming): Promise<number> {
  return quarantine === null ? 0 : folderBytes(quarantine);
}

/** Compressed, as stored, without the shared starter code. */
export function repoBytes(dir: string): Promise<number> {
  return folderBytes(join(dir, "objects"));
}

/** The largest file in any commit that the push adds. */
export async function largestNewFile(
  push: Incoming,
  after: string,
): Promise<{ path: string; bytes: number } | undefined> {
  const objects = await git(
    push.dir,
    ["rev-list", "--objects", "--filter=object:type=blob", after, "--not", "--all"],
    push,
  );
  const format = "--batch-check=%(objecttype) %(objectsize) %(rest)";
  const sizes = objects === "" ? "" : await git(push.dir, ["cat-file", format], { ...push, input: `${objects}\n` });
  let largest: { path: string; bytes: number } | undefined;
  for (const [, size, path = ""] of sizes.matchAll(/^blob (\d+) (.*)$/gm)) {
    if (Number(size) > (largest?.bytes ?? -1)) largest = { path, bytes: Number(size) };
  }
  return largest;
}

export interface Baselines {
  /** The default branch's commit. */
  head: string | null;
  starter: string | null;
}

/**
 * A protected path that the update changes. A change is no offence if it leaves the path as the default
 * branch has it, or as a starter version that the update merges has changed it.
 */
export async function changedProtectedPath(
  push: Incoming,
  { before, after }: RefUpdate,
  { head, starter }: Baselines,
  isProtected: (path: string) => boolean,
): Promise<string | undefined> {
  const differing = async (a: string | null, b: string | null): Promise<Set<string>> => {
    const paths = await git(
      push.dir,
      ["diff-tree", "-r", "-z", "--name-only", "--no-renames", a ?? EMPTY_TREE, b ?? EMPTY_TREE],
      push,
    );
    return new Set(paths.split("\0").filter((path) => path !== "" && isProtected(path)));
  };
  const shared = async (a: string | null, b: string | null) => (a && b ? mergeBase(push.dir, a, b, push) : null);

  const tip = await resolveCommit(push.dir, after, push);
  if (tip === null) return undefined;
  const base = before === NO_COMMIT ? await shared(tip, head) : await resolveCommit(push.dir, before, push);
  const changed = await differing(base, tip);
  if (changed.size === 0) return undefined;

  const unlikeHead = await differing(head, tip);
  const merged = await shared(tip, starter);
  const updated = merged ? await differing(await shared(base, starter), merged) : new Set();
  const unlikeStarter = await differing(merged, tip);
  return [...changed].find((path) => unlikeHead.has(path) && !(updated.has(path) && !unlikeStarter.has(path)));
}
