/** Chooses the branch that a clone checks out, and that counts as the submission. */
import { isBranch, MAIN_REF, NO_COMMIT } from "@coursegit/core/refs";
import type { Intent } from "@coursegit/db/push-record";
import { defaultBranch, readRef, setDefaultBranch } from "@coursegit/repos/refs";

/** If HEAD names no branch yet, it takes the first that is pushed, so that a clone checks something out. */
export async function adoptDefaultBranch(dir: string, made: Intent[]): Promise<string> {
  const current = await defaultBranch(dir);
  const branches = made
    .filter(
      ({ ref, afterCommit }) => isBranch(ref) && !ref.startsWith("refs/heads/personal/") && afterCommit !== NO_COMMIT,
    )
    .map(({ ref }) => ref);
  const chosen = [current, MAIN_REF, "refs/heads/master"].find((ref) => branches.includes(ref)) ?? branches[0];
  if (!chosen || chosen === current || (await readRef(dir, current))) return current;
  await setDefaultBranch(dir, chosen);
  return chosen;
}
