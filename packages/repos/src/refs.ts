/**
 * Reads and moves refs. They are read straight from their files, because every request does so and starting git is
 * slow. Only git changes them.
 */
import { createReadStream, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { isCommitId } from "@coursegit/core/names";
import { pacer } from "@coursegit/core/pace";
import { isRefName, KEPT_REFS, MAIN_REF, NO_COMMIT } from "@coursegit/core/refs";
import { isMissing, syncFolder } from "./folders.ts";
import { git } from "./git.ts";
import { awaitLocks } from "./locks.ts";

const MAX_BYTES_AT_ONCE = 250_000;

/** Synchronous, for the same reason as `exists` in folders.ts. */
async function readIfThere(path: string): Promise<string | null> {
  try {
    return statSync(path, { throwIfNoEntry: false }) ? readFileSync(path, "utf8") : null;
  } catch (error) {
    if (isMissing(error) || (error as NodeJS.ErrnoException).code === "ENAMETOOLONG") return null;
    throw error;
  }
}

/** Pushes can add refs without end, so a long file is read piece by piece, between other requests. */
export async function linesOf(path: string): Promise<Iterable<string> | AsyncIterable<string>> {
  const isLong = (statSync(path, { throwIfNoEntry: false })?.size ?? 0) > MAX_BYTES_AT_ONCE;
  return isLong ? createInterface(createReadStream(path)) : ((await readIfThere(path))?.split("\n") ?? []);
}

/**
 * What each ref points to, or `NO_COMMIT`. Loose refs are read first, as git does. Git writes `packed-refs` before it
 * deletes them, so a ref that is being packed is not missed.
 */
export async function readRefs(dir: string, refs: string[]): Promise<Map<string, string>> {
  const found = new Map<string, string>();
  const pace = pacer();
  for (const ref of refs) {
    await pace();
    if (!isRefName(ref)) throw new Error("not a ref name");
    const loose = (await readIfThere(join(dir, ref)))?.trim();
    found.set(ref, loose && isCommitId(loose) ? loose : NO_COMMIT);
  }
  if (![...found.values()].includes(NO_COMMIT)) return found;
  for await (const line of await linesOf(join(dir, "packed-refs"))) {
    if (line[40] === " " && found.get(line.slice(41)) === NO_COMMIT) found.set(line.slice(41), line.slice(0, 40));
  }
  return found;
}

export async function readRef(dir: string, ref: string): Promise<string | null> {
  const commit = (await readRefs(dir, [ref])).get(ref);
  return commit && commit !== NO_COMMIT ? commit : null;
}

/** The branch that HEAD names. It may not exist yet. */
export async function defaultBranch(dir: string): Promise<string> {
  const ref = (await readIfThere(join(dir, "HEAD")))?.trim().replace(/^ref: /, "");
  return ref && isRefName(ref) ? ref : MAIN_REF;
}

export async function setDefaultBranch(dir: string, ref: string): Promise<void> {
  await awaitLocks(dir, []);
  await git(dir, ["symbolic-ref", "HEAD", ref]);
}

/** Moves a ref only from `before`, or with null deletes it. False if someone else has moved it meanwhile. */
export async function moveRef(dir: string, ref: string, before: string | null, after: string | null): Promise<boolean> {
  await awaitLocks(dir, [ref], { deleting: after === null });
  try {
    await git(dir, ["update-ref", ref, after ?? NO_COMMIT, before ?? NO_COMMIT]);
    return true;
  } catch (error) {
    if ((await readRef(dir, ref)) === before) throw error;
    return false;
  }
}

/** Pins commits with a ref under `refs/kept`, so that `git gc` never removes them. */
export async function keepCommits(dir: string, commits: string[]): Promise<void> {
  if (commits.length === 0) return;
  await awaitLocks(
    dir,
    commits.map((commit) => `${KEPT_REFS}/${commit}`),
  );
  const input = [...new Set(commits)].map((commit) => `update ${KEPT_REFS}/${commit} ${commit}\n`).join("");
  await git(dir, ["update-ref", "--stdin"], { input });
}

/**
 * Syncs the folders of these refs. Git syncs a ref's file, but not the rename that puts it in place. The folder of a
 * deleted ref may be gone.
 */
export async function syncRefs(dir: string, refs: string[]): Promise<void> {
  for (const folder of new Set(refs.map((ref) => dirname(join(dir, ref))))) {
    await syncFolder(folder).catch((error) => {
      if (!isMissing(error)) throw error;
    });
  }
}
