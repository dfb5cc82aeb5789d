/** Lists refs without starting git, so that a night's run over idle repositories is quick. */
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { isRefName, MAX_REF_BYTES } from "@coursegit/core/refs";
import { ifMissing } from "./folders.ts";

/** Every ref that a push could have made, and perhaps folders of refs, which `readRefs` takes for absent ones. */
export async function refNames(dir: string): Promise<string[]> {
  // Loose refs first: packing writes the pack before it deletes them.
  const loose = await readdir(join(dir, "refs"), { recursive: true }).catch(ifMissing([]));
  const packed = await readFile(join(dir, "packed-refs"), "utf8").catch(ifMissing(""));
  const names = [...loose.map((name) => `refs/${name}`), ...packed.split("\n").map((line) => line.slice(41))];
  return names.filter((ref) => isRefName(ref) && Buffer.byteLength(ref) <= MAX_REF_BYTES);
}
