// A small disk for the repositories and the database, which the run can fill without touching the machine's.
import { execFileSync, spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, readlinkSync, rmSync, statSync, truncateSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Runs a program with mounts of its own, which vanish with it. It needs root. */
export const PRIVATELY = ["unshare", "--mount", "--propagation", "private"];

export function canMountPrivately() {
  return spawnSync(PRIVATELY[0], [...PRIVATELY.slice(1), "mount", "-t", "tmpfs", "probe", tmpdir()]).status === 0;
}

export function hasPrivateMounts() {
  try {
    return readlinkSync("/proc/self/ns/mnt") !== readlinkSync(`/proc/${process.ppid}/ns/mnt`);
  } catch {
    return false;
  }
}

export function mountSmallDisk() {
  const dir = mkdtempSync(join(tmpdir(), "cg-disk-"));
  execFileSync("mount", ["-t", "tmpfs", "-o", "size=256m,mode=700", "coursegit", dir]);
  const ballast = join(dir, "ballast");
  return {
    dir,
    /** Leaves `spare` bytes, so that writes fail at different steps of a push. */
    fill(spare) {
      try {
        for (const chunk = Buffer.alloc(1 << 20); ; ) appendFileSync(ballast, chunk);
      } catch (error) {
        if (error.code !== "ENOSPC") throw error;
      }
      truncateSync(ballast, Math.max(0, statSync(ballast).size - spare));
    },
    free: () => rmSync(ballast, { force: true }),
    remove() {
      execFileSync("umount", ["--lazy", dir]);
      rmSync(dir, { recursive: true });
    },
  };
}
