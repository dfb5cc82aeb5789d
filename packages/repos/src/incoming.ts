/**
 * Measures a push while its objects are in quarantine: the temporary folder where git keeps them until the pre-receive
 * hook has accepted the push.
 */
import { readdir, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import { NO_COMMIT, type RefChange, type RefUpdate } from "@coursegit/core/refs";
import { isAncestor } from "./ancestry.ts";
import { isMissing } from "./folders.ts";
import { GitError, type GitOptions } from "./git.ts";

export const QUARANTINE = /^(tmp_objdir-)?incoming-\w+$/;

export interface IncomingPush extends GitOptions {
  dir: string;
  /** Null for a push that brings no objects. */
  quarantine: string | null;
}

/**
 * `reported` is the quarantine's path as the hook gives it. Only its last part is used, so it cannot lead out of the
 * repository.
 */
export function incoming(dir: string, reported: string): IncomingPush {
  if (reported === "") return { dir, quarantine: null };
  if (!QUARANTINE.test(basename(reported))) throw new Error("not a quarantine folder");
  const quarantine = join(dir, "objects", basename(reported));
  return { dir, quarantine, env: { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(quarantine) } };
}

export async function classifyUpdate(push: IncomingPush, { ref, before, after }: RefUpdate): Promise<RefChange> {
  if (before === NO_COMMIT) return "create";
  if (after === NO_COMMIT) return "delete";
  // Any move of a tag counts as a rewind. Even if the new commit builds on the old one, the old tag object is lost.
  if (ref.startsWith("refs/tags/")) return "rewind";
  try {
    return (await isAncestor(push.dir, before, after, push)) ? "update" : "rewind";
  } catch (error) {
    // Git fails if one of the two is not a commit, or if a shallow clone did not send the history. Neither is a
    // fast-forward.
    if (error instanceof GitError && error.status === 128) return "rewind";
    throw error;
  }
}

async function folderBytes(dir: string): Promise<number> {
  try {
    const entries = (await readdir(dir, { withFileTypes: true })).filter((entry) => !QUARANTINE.test(entry.name));
    let bytes = 0;
    // One at a time: every request's file work shares four threads.
    for (const entry of entries) {
      const path = join(dir, entry.name);
      bytes += entry.isDirectory() ? await folderBytes(path) : ((await stat(path).catch(() => null))?.size ?? 0);
    }
    return bytes;
  } catch (error) {
    if (isMissing(error)) return 0;
    throw error;
  }
}

/** Compressed, as stored. */
export async function pushBytes({ quarantine }: IncomingPush): Promise<number> {
  return quarantine === null ? 0 : folderBytes(quarantine);
}

/** Compressed, as stored, without the shared starter code. */
export function repoBytes(dir: string): Promise<number> {
  return folderBytes(join(dir, "objects"));
}
