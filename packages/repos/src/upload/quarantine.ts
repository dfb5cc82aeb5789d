/**
 * Brings an uploaded commit into its repository the way git takes a push. Its objects are checked and held in
 * quarantine, and enter the repository only when the ref is updated.
 */
import { once } from "node:events";
import { mkdir, mkdtemp, readdir, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import type { RefUpdate } from "@coursegit/core/refs";
import { throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { syncFolder } from "../folders.ts";
import { exitOf, GitError, git, spawnGit } from "../git.ts";
import { incoming } from "../incoming.ts";
import { type Draft, UPLOAD_SECONDS } from "./draft.ts";

/**
 * Gives `work` a quarantine folder with the draft's objects. The folder is deleted afterwards, with whatever
 * `landCommit` has not moved out of it.
 */
export async function withQuarantine<T>(dir: string, draft: Draft, work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(dir, "objects/tmp_objdir-incoming-"));
  try {
    await mkdir(join(folder, "pack"));
    const base = join(folder, "pack/pack");
    const input = `${draft.commit}\n${draft.parent ? `^${draft.parent}\n` : ""}`;
    // `--window=0` skips the search for deltas, which would load large files whole. Upkeep does that later.
    const args = ["pack-objects", "--revs", "--quiet", "--window=0", base];
    await checkPack(draft, `${base}-${await git(draft.dir, args, { input, timeoutSeconds: UPLOAD_SECONDS })}.pack`);
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** The checks that `receive.fsckObjects` makes of a push, such as those of .gitmodules. */
async function checkPack({ dir }: Draft, pack: string): Promise<void> {
  try {
    await git(dir, ["index-pack", "--strict", "-o", join(dir, "checked.idx"), pack], {
      timeoutSeconds: UPLOAD_SECONDS,
    });
  } catch (error) {
    const [, cause] = (error instanceof GitError && /error: object \w+: (.*)/.exec(error.message)) || [];
    if (!cause) throw error;
    throwRefusal("invalid", `Git does not take these files: ${printable(cause, 200)}.`, "Fix or remove that file.");
  }
}

/** Locks the ref first, so that objects enter only for an update that will be made. Returns git's reason if it cannot be. */
export async function landCommit(dir: string, folder: string, update: RefUpdate): Promise<string | null> {
  const args = ["update-ref", "--stdin"];
  const child = spawnGit(dir, args, incoming(dir, folder));
  let said = "";
  child.stdout.on("data", (chunk: Buffer) => {
    said += chunk;
    if (said.includes("prepare: ok")) child.emit("prepared");
  });
  child.stdin.on("error", () => {}).write(`start\nupdate ${update.ref} ${update.after} ${update.before}\nprepare\n`);
  const ended = exitOf(child, args);
  try {
    await Promise.race([once(child, "prepared"), ended]);
  } catch (error) {
    const [, reason] = /cannot lock ref '.*?': (.*(?:exists|expected|unable to resolve).*)/.exec(String(error)) ?? [];
    if (!reason) throw error;
    return reason.replaceAll(dir, "");
  }
  try {
    await movePacks(join(folder, "pack"), join(dir, "objects/pack"));
    child.stdin.write("commit\n");
  } finally {
    // Without `commit`, the end of its input makes git give the lock up.
    child.stdin.end();
    await ended;
  }
  return null;
}

async function movePacks(from: string, to: string): Promise<void> {
  await mkdir(to, { recursive: true });
  // In reverse order each `.pack` comes before its `.idx`. Git uses a pack as soon as the index is there.
  for (const name of (await readdir(from)).sort().reverse()) await rename(join(from, name), join(to, name));
  await syncFolder(to);
}
