/**
 * The table `deliveries` as a queue. One webhook's pending deliveries for one repository form a line, and only the
 * first of a line may be sent, so pushes arrive in order. All times are the database's, so gateways need not agree on
 * the clock.
 */

import { deleteInBatches } from "@coursegit/db/batches";
import { inSeconds, NOW } from "@coursegit/db/clock";
import { type Db, oncePerPool } from "@coursegit/db/connection";
import { pushes } from "@coursegit/db/schema/record";
import { deliveries, webhooks } from "@coursegit/db/schema/webhooks";
import { and, eq, isNull, lt, lte, ne, or, sql } from "drizzle-orm";

const isPending = eq(deliveries.state, "pending");
const isDue = and(
  lte(deliveries.nextAttemptAt, NOW),
  or(isNull(deliveries.leasedUntil), lte(deliveries.leasedUntil, NOW)),
);

// Grouping by `state` too lets the server jump from one webhook, or line, to the next in the index.
const busyQuery = oncePerPool((db) =>
  db
    .select({ id: deliveries.webhookId })
    .from(deliveries)
    .where(isPending)
    .groupBy(deliveries.state, deliveries.webhookId)
    .prepare(),
);

export async function webhooksWithPending(db: Db): Promise<number[]> {
  return (await busyQuery(db).execute()).map((row) => row.id);
}

/** The first delivery of each of the webhook's lines, if it is due. With `repoId`, only that repository's line. */
export async function dueDeliveries(db: Db, webhookId: number, limit: number, repoId?: string): Promise<number[]> {
  const inRepo = repoId === undefined ? undefined : eq(deliveries.repoId, repoId);
  const firsts = db
    .select({ id: sql<number>`MIN(${deliveries.id})`.as("first_id") })
    .from(deliveries)
    .where(and(isPending, eq(deliveries.webhookId, webhookId), inRepo))
    .groupBy(deliveries.state, deliveries.webhookId, deliveries.repoId)
    .as("firsts");
  const rows = await db
    .select({ id: deliveries.id })
    .from(firsts)
    .innerJoin(deliveries, eq(deliveries.id, firsts.id))
    .where(isDue)
    .orderBy(deliveries.nextAttemptAt)
    .limit(limit);
  return rows.map((row) => row.id);
}

const deliveryQuery = oncePerPool((db) =>
  db
    .select({
      id: deliveries.id,
      uid: deliveries.uid,
      attempts: deliveries.attempts,
      leasedUntil: deliveries.leasedUntil,
      secondsQueued: sql`TIMESTAMPDIFF(SECOND, ${deliveries.queuedAt}, ${NOW})`.mapWith(Number),
      webhook: webhooks,
      push: pushes,
    })
    .from(deliveries)
    .innerJoin(webhooks, eq(webhooks.id, deliveries.webhookId))
    .leftJoin(pushes, eq(pushes.id, deliveries.pushId))
    .where(and(eq(deliveries.id, sql.placeholder("id")), isPending, isDue))
    .prepare(),
);

export type DueDelivery = Awaited<ReturnType<ReturnType<typeof deliveryQuery>["execute"]>>[number];

export async function findDueDelivery(db: Db, id: number): Promise<DueDelivery | null> {
  return (await deliveryQuery(db).execute({ id }))[0] ?? null;
}

/**
 * Takes a lease on the delivery. Of several gateways that try at once, only one gets true. On Galera the others' writes
 * are rolled back, and their retries find the lease.
 */
export async function claimDelivery(db: Db, { id, attempts }: DueDelivery, leaseSeconds: number): Promise<boolean> {
  const [{ affectedRows }] = await db
    .update(deliveries)
    .set({ attempts: attempts + 1, leasedUntil: inSeconds(leaseSeconds) })
    .where(and(eq(deliveries.id, id), eq(deliveries.attempts, attempts), isPending, isDue));
  return affectedRows === 1;
}

export interface AttemptEnd {
  state: (typeof deliveries.$inferSelect)["state"];
  lastResult: string;
  pauseSeconds: number;
}

/** Ends a claim, unless it has lapsed and another gateway has taken the delivery over. */
export async function endClaim(db: Db, { id, attempts }: DueDelivery, end: AttemptEnd): Promise<void> {
  const { state, lastResult, pauseSeconds } = end;
  await db
    .update(deliveries)
    .set({ state, lastResult, leasedUntil: null, nextAttemptAt: inSeconds(pauseSeconds) })
    .where(and(eq(deliveries.id, id), eq(deliveries.attempts, attempts + 1)));
}

/**
 * Makes a delivery pending again with no attempts counted. It keeps its old position in its line. False while it is
 * being sent.
 */
export async function requeueDelivery(db: Db, uid: string): Promise<boolean> {
  const [{ affectedRows }] = await db
    .update(deliveries)
    .set({ state: "pending", attempts: 0, queuedAt: NOW, nextAttemptAt: NOW })
    .where(and(eq(deliveries.uid, uid), isNull(deliveries.leasedUntil)));
  return affectedRows === 1;
}

/** Makes the webhook's deliveries that are waiting for a retry due at once. */
export async function endPauses(db: Db, webhookId: number): Promise<void> {
  await db
    .update(deliveries)
    .set({ nextAttemptAt: NOW })
    .where(and(isPending, eq(deliveries.webhookId, webhookId), sql`${deliveries.nextAttemptAt} > ${NOW}`));
}

export function pruneDeliveries(db: Db, before: Date): Promise<number> {
  return deleteInBatches(db, deliveries, and(ne(deliveries.state, "pending"), lt(deliveries.queuedAt, before)));
}
