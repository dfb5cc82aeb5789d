/**
 * Decides which time a push gets. A push that arrived before the deadline can wait on the server while later ones go
 * through. If it could then point a ref at their commits, late work would get its early time.
 */

import { NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import type { Db } from "@coursegit/db/connection";
import { listRefs } from "@coursegit/repos/copy";
import { type PushInspection, withinTime } from "@coursegit/repos/inspection";
import { bringsAllItNeeds } from "@coursegit/repos/own-objects";
import type { PointerBlobs } from "@coursegit/repos/pointer-blobs";
import { updatesArrivedAfter } from "../record/push-record.queries.ts";

export interface WaitingPush {
  repoId: string;
  updates: RefUpdate[];
  arrivedAt: Date;
  transport: RequestOrigin["transport"];
  /** For a zip: the Git LFS objects that will be stored once the push is approved. */
  enclosed?: PointerBlobs;
}

/**
 * The push's own arrival time, unless it depends on pushes that arrived after it. Then it gets the arrival time of the
 * last of those.
 */
export async function timeOfPush(db: Db, objects: PushInspection, push: WaitingPush): Promise<Date> {
  const { repoId, updates, arrivedAt } = push;
  const later = await updatesArrivedAfter(db, repoId, arrivedAt);
  if (later.length === 0) return arrivedAt;
  const lastArrival = new Date(later.reduce((last, { pushedAt }) => Math.max(last, +pushedAt), 0));

  const reached = new Set(later.map(({ ref, after }) => `${ref} ${after}`));
  if (updates.some(({ ref, before }) => reached.has(`${ref} ${before}`))) return lastArrival;

  const refs = await listRefs(objects.dir, withinTime(objects));
  const held = new Set([...refs.values(), ...later.map(({ before }) => before)]);
  for (const commit of [NO_COMMIT, ...later.map(({ after }) => after)]) held.delete(commit);
  const tips = updates.map(({ after }) => after).filter((commit) => commit !== NO_COMMIT);
  return (await bringsAllItNeeds(objects, tips, [...held])) ? arrivedAt : lastArrival;
}
