/**
 * Lists refs from their files. Not starting git keeps pushes quick, and also the nightly upkeep of idle repositories.
 */
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { pacer } from "@coursegit/core/pace";
import { isRefName, MAX_REF_BYTES, NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import { ifMissing } from "./folders.ts";
import { linesOf } from "./refs.ts";

/** Every ref that a push could have made. */
export async function refNames(dir: string): Promise<string[]> {
  const names: string[] = [];
  const pace = pacer();
  async function take(ref: string): Promise<void> {
    if (isRefName(ref) && Buffer.byteLength(ref) <= MAX_REF_BYTES) names.push(ref);
    await pace();
  }
  // Read loose refs first. Git writes `packed-refs` before it deletes them, so a ref that is being packed is seen in
  // one of the two.
  const folders = ["refs"];
  for (const folder of folders) {
    for (const entry of await readdir(join(dir, folder), { withFileTypes: true }).catch(ifMissing([]))) {
      if (entry.isDirectory()) folders.push(`${folder}/${entry.name}`);
      else await take(`${folder}/${entry.name}`);
    }
  }
  for await (const line of await linesOf(join(dir, "packed-refs"))) await take(line.slice(41));
  return names;
}

/** A ref that `updates` create and git cannot, because one of the two names would be a folder of the other. */
export async function findNameClash(dir: string, updates: RefUpdate[]): Promise<{ ref: string; other: string } | null> {
  const created = new Set(updates.filter(({ before }) => before === NO_COMMIT).map(({ ref }) => ref));
  if (created.size === 0) return null;
  const all = new Set([...(await refNames(dir)), ...created]);
  for (const { ref, after } of updates) if (after === NO_COMMIT) all.delete(ref);
  const pace = pacer();
  for (const name of all) {
    for (let end = name.lastIndexOf("/"); end > 0; end = name.lastIndexOf("/", end - 1)) {
      const folder = name.slice(0, end);
      if (created.has(name) && all.has(folder)) return { ref: name, other: folder };
      if (created.has(folder)) return { ref: folder, other: name };
    }
    await pace();
  }
  return null;
}
