/** The bytes of Git LFS objects, each stored once under its hash. Only the database says who may have one. */
import { createHash } from "node:crypto";
import { statSync } from "node:fs";
import { chmod, type FileHandle, mkdir, open, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isOid, type LfsObject } from "@coursegit/core/lfs-pointer";
import { syncFolder, withScratch } from "./folders.ts";

/** No repository's folder can have this name, since no ID starts with a dot. */
export const LFS_STORE = ".lfs";

/**
 * nginx sends the objects, so its account must be able to open one whose ID it is given, but not to list them. Other
 * accounts cannot enter `root`.
 */
const FOLDER_MODE = 0o711;
const FILE_MODE = 0o644;

/** One sync at the end of a huge file would hold a thread for long, and git-lfs waits only 30 seconds for an answer. */
const SYNC_EVERY_BYTES = 32_000_000;

export function pathInStore(oid: string): string {
  if (!isOid(oid)) throw new Error("not an LFS object's ID");
  return `${oid.slice(0, 2)}/${oid}`;
}

export function objectPath(root: string, oid: string): string {
  return join(root, LFS_STORE, pathInStore(oid));
}

/** Whether a file of the right size is there. Synchronous for the same reason as `exists`. */
export function isStored(root: string, { oid, size }: LfsObject): boolean {
  return statSync(objectPath(root, oid), { throwIfNoEntry: false })?.size === size;
}

/**
 * Streams the bytes to disk, and syncs them. False, with nothing stored, if they are not the expected object.
 * An object that is stored already is replaced, which mends a damaged copy and tells upkeep that it is in use.
 * `afterLastByte` is called once the right bytes have all arrived. If it throws, nothing is stored.
 */
export function storeObject(
  root: string,
  expected: LfsObject,
  bytes: AsyncIterable<Uint8Array>,
  afterLastByte?: () => Promise<void>,
): Promise<boolean> {
  return withScratch(root, async (scratch) => {
    const [draft, path] = [join(scratch, "object"), objectPath(root, expected.oid)];
    const file = await open(draft, "wx");
    try {
      if (!(await writeExpected(file, expected, bytes))) return false;
      await afterLastByte?.();
      await file.chmod(FILE_MODE);
      await file.sync();
    } finally {
      await file.close();
    }
    const folders = [join(root, LFS_STORE), dirname(path)];
    await mkdir(dirname(path), { recursive: true });
    // The umask would cut a mode that is given to mkdir.
    for (const folder of folders) await chmod(folder, FOLDER_MODE);
    await rename(draft, path);
    for (const folder of [root, ...folders]) await syncFolder(folder);
    return true;
  });
}

/** Says whether the bytes were the expected ones. It stops reading as soon as there are too many. */
async function writeExpected(
  file: FileHandle,
  expected: LfsObject,
  bytes: AsyncIterable<Uint8Array>,
): Promise<boolean> {
  const hash = createHash("sha256");
  let [size, synced] = [0, 0];
  for await (const chunk of bytes) {
    size += chunk.length;
    if (size > expected.size) return false;
    hash.update(chunk);
    await file.appendFile(chunk);
    if (size - synced < SYNC_EVERY_BYTES) continue;
    await file.datasync();
    synced = size;
  }
  return size === expected.size && hash.digest("hex") === expected.oid;
}
