/** Lists the refs that git shows to a repository's readers. Like refs.ts, it reads their files and starts no process. */
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { isCommitId } from "@coursegit/core/names";
import { isRefName, KEPT_REFS } from "@coursegit/core/refs";
import { ifMissing } from "./folders.ts";
import { linesOf } from "./refs.ts";

/** The same as `transfer.hideRefs` in infra/gitconfig. */
export const isHiddenRef = (ref: string): boolean => ref === KEPT_REFS || ref.startsWith(`${KEPT_REFS}/`);

/** Each ref with its object, in the order of their names. It is empty if the folder does not exist. */
export async function visibleRefs(dir: string): Promise<Map<string, string>> {
  const refs = new Map<string, string>();
  // Loose refs first, for the reason given at `readRefs`.
  await addLooseRefs(refs, dir, "refs");
  for await (const line of await linesOf(join(dir, "packed-refs"))) {
    const ref = line.slice(41);
    if (line[40] === " " && isRefName(ref) && !isHiddenRef(ref) && !refs.has(ref)) refs.set(ref, line.slice(0, 40));
  }
  return new Map([...refs].sort(([a], [b]) => (a < b ? -1 : 1)));
}

async function addLooseRefs(refs: Map<string, string>, dir: string, folder: string): Promise<void> {
  for (const entry of await readdir(join(dir, folder), { withFileTypes: true }).catch(ifMissing([]))) {
    const ref = `${folder}/${entry.name}`;
    if (isHiddenRef(ref)) continue;
    if (entry.isDirectory()) await addLooseRefs(refs, dir, ref);
    else if (isRefName(ref)) {
      const text = (await readFile(join(dir, ref), "utf8").catch(ifMissing(null)))?.trim();
      if (text === undefined || text.startsWith("ref: ")) continue;
      // Leaving a damaged ref out would make it look deleted.
      if (!isCommitId(text)) throw new Error(`the ref ${ref} is damaged`);
      refs.set(ref, text);
    }
  }
}
