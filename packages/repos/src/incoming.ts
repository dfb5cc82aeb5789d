/** Measures a push while git still holds its objects in quarantine. */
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

/** Of the path that the hook reports only the last part is used, so it cannot lead out of the repository. */
export function incoming(dir: string, reported: string): IncomingPush {
  if (reported === "") return { dir, quarantine: null };
  if (!QUARANTINE.test(basename(reported))) throw new Error("not a quarantine folder");
  const quarantine = join(dir, "objects", basename(reported));
  return { dir, quarantine, env: { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(quarantine) } };
}

export async function classifyUpdate(push: IncomingPush, { ref, before, after }: RefUpdate): Promise<RefChange> {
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
