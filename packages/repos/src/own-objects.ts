/**
 * Finds out whether a push sent its objects itself, or relies on objects that another push brought.
 * gate/push/arrival.ts says why that matters.
 */
import { GitError, git } from "./git.ts";
import { type PushInspection, withinTime } from "./inspection.ts";

/** Whether the push's quarantine has every object that `tips` reach and the commits `held` do not. */
export async function bringsAllItNeeds(push: PushInspection, tips: string[], held: string[]): Promise<boolean> {
  const { dir, quarantine } = push;
  const input = [...tips, ...held.map((commit) => `^${commit}`)].map((line) => `${line}\n`).join("");
  try {
    const needed = await git(dir, ["rev-list", "--objects", "--no-object-names", "--stdin"], {
      ...withinTime(push),
      input,
    });
    if (needed === "") return true;
    if (quarantine === null) return false;
    const found = await git(dir, ["cat-file", "--batch-check=ok"], {
      ...withinTime(push),
      env: { GIT_OBJECT_DIRECTORY: quarantine },
      input: `${needed}\n`,
    });
    return !found.includes("missing");
  } catch (error) {
    // The push names an object that is nowhere.
    if (error instanceof GitError && error.status === 128) return false;
    throw error;
  }
}
