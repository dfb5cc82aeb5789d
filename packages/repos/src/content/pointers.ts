/** Finds the Git LFS pointers among a repository's files. Only their content counts, not .gitattributes. */
import { type LfsObject, MAX_POINTER_BYTES, MIN_POINTER_BYTES, parsePointer } from "@coursegit/core/lfs-pointer";
import { type GitOptions, git, gitBytes, lines } from "../git.ts";
import type { Entry } from "./tree.ts";

/** What each pointer points to, by the pointer's blob ID. */
export type Pointers = Map<string, LfsObject>;

const BLOBS_AT_ONCE = 5000;

export function mayBePointer({ type, size }: Pick<Entry, "type" | "size">): boolean {
  return type === "file" && size !== null && size >= MIN_POINTER_BYTES && size <= MAX_POINTER_BYTES;
}

/** The pointers among blobs that are known to be small. */
export async function readPointers(dir: string, blobs: string[], options?: GitOptions): Promise<Pointers> {
  const pointers: Pointers = new Map();
  for (let first = 0; first < blobs.length; first += BLOBS_AT_ONCE) {
    const batch = blobs.slice(first, first + BLOBS_AT_ONCE);
    const input = `${batch.join("\n")}\n`;
    const output = await gitBytes(dir, ["cat-file", "--buffer", "--batch=%(objectsize)"], { ...options, input });
    let at = 0;
    for (const blob of batch) {
      const start = output.indexOf("\n", at) + 1;
      const size = Number(output.toString("latin1", at, start));
      if (Number.isNaN(size)) throw new Error(`the blob ${blob} is missing`);
      const content = output.subarray(start, start + size);
      const pointer = content.includes("oid sha256:") && parsePointer(content);
      if (pointer) pointers.set(blob, pointer);
      at = start + size + 1;
    }
  }
  return pointers;
}

/**
 * The pointers in these blobs or trees, or in the whole history of these commits. Git visits each object once, so a
 * tree that unfolds into billions of files costs no more than its objects do.
 */
export async function pointersIn(dir: string, objects: string[], options?: GitOptions): Promise<Pointers> {
  if (objects.length === 0) return new Map();
  const smallBlobs = [
    `--filter=combine:blob:limit=${MAX_POINTER_BYTES + 1}+object:type=blob`,
    "--filter-provided-objects",
  ];
  const args = ["rev-list", "--objects", "--no-object-names", ...smallBlobs, "--stdin"];
  return readPointers(dir, lines(await git(dir, args, { ...options, input: `${objects.join("\n")}\n` })), options);
}
