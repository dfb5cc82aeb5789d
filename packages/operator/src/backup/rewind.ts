/** Works out where a repository's refs stood when the database was frozen, from where they stand now. */
import { NO_COMMIT } from "@coursegit/core/refs";
import type { RefHistory, RefMove } from "@coursegit/portal/repositories/ref-history.queries";
import { asRefKey, type Refs } from "@coursegit/repos/copy";

/**
 * Undoes, in a copy of the `current` refs, each push that came after the database's snapshot. `frozen` is the history
 * in that snapshot, and `live` is the history now. Read `live` after `current`: git moves a ref only once the push's
 * intent is stored, so `live` then explains every ref. A push that is only an intent in `frozen` stays if git made it,
 * and a restore records it as after a crash.
 */
export function rewindRefs(current: Refs, frozen: RefHistory, live: RefHistory): Refs {
  const keyOf = ({ requestId, ref }: RefMove): string => `${requestId} ${ref}`;
  const known = new Set([...frozen.recorded, ...frozen.intended].map(keyOf));
  const made = [
    ...live.recorded,
    ...live.intended.filter(({ ref, after }) => (current.get(asRefKey(ref)) ?? NO_COMMIT) === after),
  ];
  const refs = new Map(current);
  for (const { ref, before } of made.filter((move) => !known.has(keyOf(move))).reverse()) {
    if (before === NO_COMMIT) refs.delete(asRefKey(ref));
    else refs.set(asRefKey(ref), before);
  }
  return refs;
}
