/** The bytes of Git LFS objects, each stored once under its hash. Only the database says who may have one. */
import { createHash } from "node:crypto";
import { createWriteStream } from "node:fs";
import { mkdir, rename } from "node:fs/promises";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { isOid, type LfsObject } from "@coursegit/core/lfs-pointer";
import { syncFolder, withScratch } from "./folders.ts";

/** No repository's folder can have this name, since no ID starts with a dot. */
export const LFS_STORE = ".lfs";

export function objectPath(root: string, oid: string): string {
  if (!isOid(oid)) throw new Error("not an LFS object's ID");
  return join(root, LFS_STORE, oid.slice(0, 2), oid);
}

/**
 * Streams the bytes to disk, and syncs them. False, with nothing stored, if they are not the expected object.
 * An object that is stored already is replaced, which mends a damaged copy and tells upkeep that it is in use.
 */
export function storeObject(root: string, expected: LfsObject, bytes: AsyncIterable<Uint8Array>): Promise<boolean> {
  return withScratch(root, async (scratch) => {
    const [draft, path] = [join(scratch, "object"), objectPath(root, expected.oid)];
    const hash = createHash("sha256");
    let size = 0;
    async function* hashed(): AsyncIterable<Uint8Array> {
      for await (const chunk of bytes) {
        size += chunk.length;
        if (size > expected.size) return;
        hash.update(chunk);
        yield chunk;
      }
    }
    await pipeline(hashed, createWriteStream(draft, { flush: true }));
    if (size !== expected.size || hash.digest("hex") !== expected.oid) return false;
    await mkdir(dirname(path), { recursive: true });
    await rename(draft, path);
    for (const folder of [dirname(path), join(root, LFS_STORE), root]) await syncFolder(folder);
    return true;
  });
}
