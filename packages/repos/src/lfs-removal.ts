/**
 * Removes objects from the Git LFS store while uploads and backups go on.
 *
 * An upload stores its bytes first and adds its row afterwards, so an object without a row may be about to get one.
 * The upload therefore holds the object across both steps. A removal moves the file aside, then looks for holds, and
 * then for rows. If the file was an upload's, it finds one of the two, and puts the file back.
 */
import { lstat, readdir, rename, rm, utimes, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isOid } from "@coursegit/core/lfs-pointer";
import { randomId } from "@coursegit/core/secrets";
import { exists, ifMissing, SCRATCH, scratchRoot, syncFolder } from "./folders.ts";
import { LFS_STORE, objectPath } from "./lfs-store.ts";

export const ALL_OBJECTS = "all";
const HOLD = /^lfs-hold-(\w+)-\w+$/;
const RENEW_MILLISECONDS = 60_000;
/** A hold that has not been renewed for this long belongs to a process that was killed. */
const HOLD_MILLISECONDS = 600_000;
const ASIDE = ".aside";
const OBJECTS_AT_ONCE = 500;

/** Keeps one object, or `ALL_OBJECTS`, in the store until the returned function is called. */
export async function holdObject(root: string, oid: string): Promise<() => Promise<void>> {
  const hold = join(await scratchRoot(root), `lfs-hold-${oid}-${randomId(8)}`);
  await writeFile(hold, "");
  const renewing = setInterval(() => utimes(hold, new Date(), new Date()).catch(() => {}), RENEW_MILLISECONDS).unref();
  return () => {
    clearInterval(renewing);
    return rm(hold, { force: true });
  };
}

/** Wrap this around storing an object and adding its row. */
export async function whileHolding<T>(root: string, oid: string, work: () => Promise<T>): Promise<T> {
  const release = await holdObject(root, oid);
  return work().finally(release);
}

async function isYounger(path: string, milliseconds: number): Promise<boolean | null> {
  const found = await lstat(path).catch(ifMissing(null));
  return found && Date.now() - found.mtimeMs < milliseconds;
}

async function withoutHeld(root: string, oids: string[]): Promise<string[]> {
  const held = new Set<string>();
  for (const name of await readdir(join(root, SCRATCH)).catch(ifMissing([]))) {
    const oid = HOLD.exec(name)?.[1];
    if (oid && (await isYounger(join(root, SCRATCH, name), HOLD_MILLISECONDS))) held.add(oid);
  }
  return held.has(ALL_OBJECTS) ? [] : oids.filter((oid) => !held.has(oid));
}

/** Gives those of the objects that no row names. */
export type WithoutRows = (oids: string[]) => Promise<string[]>;

/** Removes those of the objects that have no row and no hold. Returns how many. */
export async function removeObjects(root: string, oids: string[], withoutRows: WithoutRows): Promise<number> {
  let removed = 0;
  for (let first = 0; first < oids.length; first += OBJECTS_AT_ONCE) {
    // Rows before holds: a backup that began while the row was still there has its hold by now.
    const unused = await withoutHeld(root, await withoutRows(oids.slice(first, first + OBJECTS_AT_ONCE)));
    for (const oid of unused) if (await removeObject(root, oid, withoutRows)) removed++;
  }
  return removed;
}

async function removeObject(root: string, oid: string, withoutRows: WithoutRows): Promise<boolean> {
  const path = objectPath(root, oid);
  const aside = `${path}.${randomId(8)}${ASIDE}`;
  if ((await rename(path, aside).catch(ifMissing(false))) === false) return false;
  try {
    if ((await withoutRows(await withoutHeld(root, [oid]))).length === 0) return false;
    await rm(aside, { force: true });
    return true;
  } finally {
    await putBack(aside, path);
  }
}

/** Does nothing if no file lies aside. A file that was stored meanwhile has just been hashed, so that one stays. */
async function putBack(aside: string, path: string): Promise<void> {
  if (!(await exists(aside))) return;
  if (await exists(path)) await rm(aside, { force: true });
  else await rename(aside, path).catch(ifMissing(null));
  await syncFolder(dirname(path));
}

/** Removes every object that has no row and no hold, and was stored at least `minAge` milliseconds ago. */
export async function sweepObjects(root: string, minAge: number, withoutRows: WithoutRows): Promise<number> {
  let removed = 0;
  for (const prefix of await readdir(join(root, LFS_STORE)).catch(ifMissing([]))) {
    const folder = join(root, LFS_STORE, prefix);
    const oids = new Set<string>();
    for (const name of await readdir(folder).catch(ifMissing([]))) {
      const [oid = ""] = name.split(".");
      if (!isOid(oid)) continue;
      // A removal that was killed left this. It is judged again like any other object.
      if (name.endsWith(ASIDE)) await putBack(join(folder, name), objectPath(root, oid));
      oids.add(oid);
    }
    const old: string[] = [];
    for (const oid of await withoutRows([...oids])) {
      if ((await isYounger(objectPath(root, oid), minAge)) === false) old.push(oid);
    }
    removed += await removeObjects(root, old, withoutRows);
  }
  return removed;
}
