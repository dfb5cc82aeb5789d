/** Works out where a repository's refs stood when the database was frozen, from where they stand now. */
import { NO_COMMIT } from "@coursegit/core/refs";
import type { RefHistory, RefMove } from "@coursegit/portal/repositories/ref-history.queries";
import { asRefKey, type Refs } from "@coursegit/repos/copy";

/**
 * Takes back each push that `frozen` does not know. `live` must be read after `current`: git moves a ref only once its
 * intent is committed, so that explains all that `current` shows. A push that `frozen` holds as an intent stays if git
 * made it, and a restore then records it as after any crash.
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
