/** The limits of size on files that git-lfs uploads ahead of a push. Only `decide` calls this. */
import { type Facts, isStaff } from "../facts.ts";
import type { LfsObject } from "../lfs-pointer.ts";
import { policyOf } from "../places.ts";
import { type Refusal, refuse } from "../refusal.ts";
import { formatBytes } from "../text.ts";

export interface LfsUpload {
  /** The objects that the repository does not have yet. */
  lfsObjects: LfsObject[];
  /** What the repository holds already, in git and in LFS. Measured only where `repoLimitOf` gives a limit. */
  repoBytes: number;
  /** The server's own `maxPushBytes`, which applies to staff too. */
  serverLimit: number;
}

export function repoLimitOf(facts: Facts): number | null {
  return isStaff(facts.principal, facts.place?.role) ? null : policyOf(facts).maxRepoBytes;
}

/** git-lfs sends no names or commits. A push without its hook does, and is then refused with the commands that mend it. */
const FOR_DETAILS = "For the details, and commands that mend this, run: git push --no-verify origin HEAD";

export function uploadOverLimit(facts: Facts, { lfsObjects, repoBytes, serverLimit }: LfsUpload): Refusal | null {
  const [largest] = lfsObjects.toSorted((a, b) => b.size - a.size);
  if (!largest) return null;
  const policy = isStaff(facts.principal, facts.place?.role) ? null : policyOf(facts);
  const pushLimit = Math.min(serverLimit, policy?.maxPushBytes ?? Infinity);
  const fileLimit = Math.min(pushLimit, policy?.maxFileBytes ?? Infinity);
  const repoLimit = repoLimitOf(facts) ?? Infinity;
  const total = lfsObjects.reduce((sum, { size }) => sum + size, 0);
  const tooLarge = (what: string, bytes: number, limit: number, next: string): Refusal => ({
    ...refuse("too-large", `${what} ${formatBytes(bytes)}, over the limit of ${formatBytes(limit)}.`, next),
    terminal: [FOR_DETAILS],
  });

  if (largest.size > fileLimit) {
    const next = "Leave it out of every commit that you have not pushed yet. You can keep your copy.";
    return tooLarge(`The large file ${largest.oid.slice(0, 10)} is`, largest.size, fileLimit, next);
  }
  if (total > pushLimit) {
    const next = "Push fewer commits at a time, or leave out files that you do not need.";
    return tooLarge("The large files of this push are", total, pushLimit, next);
  }
  if (repoBytes + total > repoLimit) {
    const next =
      "Ask your instructor for more room, or leave out new files that you do not need. Large files that you have uploaded count even if their push was refused.";
    return tooLarge("With the large files of this push the repository is", repoBytes + total, repoLimit, next);
  }
  return null;
}
