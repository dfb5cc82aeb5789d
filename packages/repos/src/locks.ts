/**
 * Removes the lock files that a killed git leaves behind, which would make every later change to that ref fail. A lock
 * file does not say who made it. So it counts as dead only when it is old, and no running git process on this machine
 * can have made it.
 */
import type { Stats } from "node:fs";
import { readdir, readFile, readlink, realpath, rm, stat, statfs, writeFile } from "node:fs/promises";
import { uptime } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ifMissing, STARTERS, scratchRoot } from "./folders.ts";

/** Git normally holds a lock for milliseconds. */
const STALE_MILLISECONDS = 5000;
/** On a shared file system the holder may be on another machine, where we cannot look for it. */
const STALE_MILLISECONDS_IF_SHARED = 120_000;
/** ext4, XFS, Btrfs, ZFS, F2FS, tmpfs and overlayfs, as statfs(2) names them. */
const LOCAL_FILE_SYSTEMS = [0xef53, 0x58465342, 0x9123683e, 0x2fc12fc1, 0xf2f52010, 0x01021994, 0x794c7630];
/**
 * The git commands that only read. They can run for hours and take no lock, so they are not suspected of holding one.
 */
const READERS = /^(\S*git[-\0])(upload-pack|upload-archive|pack-objects|http-backend)\0/;
const TICKS_PER_SECOND = 100;

/** Git writes `packed-refs.new` under the lock, and fails in the same way if one is there. */
export const PACKED_REFS_LOCKS = ["packed-refs.lock", "packed-refs.new"];

const statIfThere = (path: string): Promise<Stats | null> =>
  stat(path).catch((error) => (error.code === "ENAMETOOLONG" ? null : ifMissing(null)(error)));

/** Gives the locks on these refs a few seconds to go, and breaks those that are dead. Git deals with any that stay. */
export async function awaitLocks(dir: string, refs: string[], { deleting = false } = {}): Promise<void> {
  const deadline = Date.now() + STALE_MILLISECONDS + 100;
  // Git locks HEAD along with the branch that it names.
  for (const name of [...refs.map((ref) => `${ref}.lock`), "HEAD.lock", ...(deleting ? PACKED_REFS_LOCKS : [])]) {
    let lock = await statIfThere(join(dir, name));
    while (lock && Date.now() < Math.min(lock.mtimeMs + STALE_MILLISECONDS, deadline)) {
      await sleep(50);
      lock = await statIfThere(join(dir, name));
    }
    if (lock) await breakIfDead(dir, name);
  }
}

/** `name` is a path inside the repository. Says whether this call removed it. */
export async function breakIfDead(dir: string, name: string): Promise<boolean> {
  const path = join(dir, name);
  const lock = await statIfThere(path);
  if (!lock) return false;
  const old = LOCAL_FILE_SYSTEMS.includes((await statfs(dir)).type) ? STALE_MILLISECONDS : STALE_MILLISECONDS_IF_SHARED;
  // The lock's time gets a small margin, because file times and process start times come from different clocks.
  if (Date.now() - lock.mtimeMs < old || (await hasWriterSince(dir, lock.mtimeMs + old / 50))) return false;

  // Two processes may find the lock dead at once, and the slower would remove a live lock that has taken its place. So
  // only the one that gets the claim removes it.
  const claim = await claimLock(dir, lock);
  if (!claim) return false;
  try {
    const now = await statIfThere(path);
    if (now?.ino !== lock.ino || now.mtimeMs !== lock.mtimeMs) return false;
    await rm(path, { force: true });
    return true;
  } finally {
    await rm(claim, { force: true });
  }
}

/**
 * Makes a claim file, which gives the right to remove this lock. Null if another process has one. If that claim is old,
 * its maker was killed, and the next number is tried.
 */
async function claimLock(dir: string, { ino, mtimeMs }: Stats): Promise<string | null> {
  const scratch = await scratchRoot(join(dir, dir.includes(`/${STARTERS}/`) ? "../.." : ".."));
  for (let number = 0; ; number++) {
    const claim = join(scratch, `breaking-${ino}-${mtimeMs}-${number}`);
    try {
      await writeFile(claim, "", { flag: "wx" });
      return claim;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
      const other = await statIfThere(claim);
      if (!other || Date.now() - other.mtimeMs < STALE_MILLISECONDS_IF_SHARED) return null;
    }
  }
}

/** Whether a git process that was running at `time` still works on the repository. */
async function hasWriterSince(dir: string, time: number): Promise<boolean> {
  const bootedAt = Date.now() - uptime() * 1000;
  const names = [dir, await realpath(dir)];
  for (const pid of (await readdir("/proc")).filter((name) => /^\d+$/.test(name))) {
    const read = (file: string) => readFile(`/proc/${pid}/${file}`, "utf8").catch(() => "");
    const fields = /^\d+ \(git[\w-]*\) ([^Z].*)/.exec(await read("stat"))?.[1]?.split(" ");
    if (!fields || bootedAt + (Number(fields[19]) * 1000) / TICKS_PER_SECOND > time) continue;
    if (READERS.test(await read("cmdline"))) continue;
    const [folder, environment] = [await readlink(`/proc/${pid}/cwd`).catch(() => ""), await read("environ")];
    // A sandbox can hide a process's working folder. If the process is of our own account, assume that it holds the
    // lock.
    if (folder === "" && (await statIfThere(`/proc/${pid}`).catch(() => null))?.uid === process.getuid?.()) return true;
    if (names.some((name) => folder === name || environment.includes(`GIT_DIR=${name}\0`))) return true;
  }
  return false;
}
