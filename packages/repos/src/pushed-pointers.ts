/**
 * Finds the Git LFS pointers that a push brings. Every push pays for this, so it looks at the objects in the quarantine
 * and walks no history. Git unpacks a push of under 100 objects into a file each, and then no git process is needed.
 */
import { open, readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { MAX_POINTER_BYTES } from "@coursegit/core/lfs-pointer";
import { MAX_LISTED_ENTRIES, objectSizes, type PushInspection, refuseListing, withinTime } from "./inspection.ts";
import { eachPointerBlob, examineBlob, hasPointerSize, type PointerBlobs } from "./pointer-blobs.ts";

/** Leaves room for git's header and for zlib's, so it holds both before and after compression. */
const MAX_LOOSE_POINTER_BYTES = MAX_POINTER_BYTES + 100;

/** Leaves out the pointers that the repository or its starter code has already, though a client may send them again. */
export async function newPointers(push: PushInspection): Promise<PointerBlobs> {
  const { quarantine } = push;
  const pointers: PointerBlobs = new Map();
  if (quarantine === null) return pointers;
  for (const folder of await readdir(quarantine)) {
    if (!/^([0-9a-f]{2}|pack)$/.test(folder)) continue;
    for (const name of await readdir(join(quarantine, folder))) {
      const file = join(quarantine, folder, name);
      if (/^[0-9a-f]{38}$/.test(name)) {
        const content = await smallLooseBlob(file);
        const pointer = content && examineBlob(folder + name, content);
        if (pointer) pointers.set(folder + name, pointer);
      } else if (name.endsWith(".idx")) {
        for await (const [id, pointer] of eachPointerBlob(push.dir, idsInPack(file), withinTime(push))) {
          if (pointers.set(id, pointer).size > MAX_LISTED_ENTRIES) refuseListing();
        }
      }
    }
  }
  const withoutQuarantine = { ...push, env: {} };
  for (const id of (await objectSizes(withoutQuarantine, [...pointers.keys()])).keys()) pointers.delete(id);
  return pointers;
}

/** The content of a loose object, if it is a blob of a pointer's size. The file is `blob SIZE\0CONTENT`, compressed. */
async function smallLooseBlob(file: string): Promise<Buffer | null> {
  if ((await stat(file)).size > MAX_LOOSE_POINTER_BYTES) return null;
  try {
    const object = inflateSync(await readFile(file), { maxOutputLength: MAX_LOOSE_POINTER_BYTES });
    const content = object.subarray(object.indexOf(0) + 1);
    return object.toString("latin1", 0, 5) === "blob " && hasPointerSize(content.length) ? content : null;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") return null;
    throw error;
  }
}

/** In a pack's index (gitformat-pack, version 2), the header ends with the number of objects, and their IDs follow. */
const INDEX_SIGNATURE = "ff744f6300000002";
const INDEX_HEADER_BYTES = 1032;
const ID_BYTES = 20;

async function* idsInPack(index: string): AsyncGenerator<string[]> {
  const file = await open(index);
  const next = async (bytes: number): Promise<Buffer> => (await file.read(Buffer.alloc(bytes), 0, bytes)).buffer;
  try {
    const header = await next(INDEX_HEADER_BYTES);
    if (header.toString("hex", 0, 8) !== INDEX_SIGNATURE) throw new Error(`${index} is not an index of version 2`);
    for (let left = header.readUInt32BE(INDEX_HEADER_BYTES - 4); left > 0; left -= 1000) {
      const length = Math.min(left, 1000);
      const ids = await next(length * ID_BYTES);
      yield Array.from({ length }, (_, n) => ids.toString("hex", n * ID_BYTES, (n + 1) * ID_BYTES));
    }
  } finally {
    await file.close();
  }
}
