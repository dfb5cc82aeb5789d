/** Reads the bytes of Git LFS objects, in our store or in a folder that git-lfs keeps. */
import { open } from "node:fs/promises";
import { join } from "node:path";
import type { Readable } from "node:stream";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { objectPath } from "./lfs-store.ts";

/** Where git-lfs keeps an object, relative to a bare repository. */
export function gitLfsPath(oid: string): string {
  return join("lfs/objects", oid.slice(0, 2), oid.slice(2, 4), oid);
}

/** Fails at once if the stored file is missing or has another size. Ask `objectsOfRepo` first. */
export async function streamObject(root: string, { oid, size }: LfsObject): Promise<Readable> {
  const file = await open(objectPath(root, oid));
  try {
    if ((await file.stat()).size !== size) throw new Error(`the stored large file ${oid} has the wrong size`);
    return file.createReadStream();
  } catch (error) {
    await file.close();
    throw error;
  }
}
