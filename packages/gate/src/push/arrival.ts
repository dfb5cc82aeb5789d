/** Keeps a push that waited on the server from passing off, under its own early time, what later pushes brought. */
import { NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { listRefs } from "@coursegit/repos/copy";
import { type PushInspection, withinTime } from "@coursegit/repos/inspection";
import { bringsAllItNeeds } from "@coursegit/repos/own-objects";
import { updatesArrivedAfter } from "../record/push-record.queries.ts";

export interface WaitingPush {
  repoId: string;
  updates: RefUpdate[];
  arrivedAt: Date;
}

/** Its own arrival or, if it builds on pushes that have overtaken it, the arrival of the last of those. */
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
