/** The table `mirror_copies` as a queue. All times are the database's, so gateways need not agree on the clock. */

import { randomId } from "@coursegit/core/secrets";
import { batches } from "@coursegit/db/batches";
import { inSeconds, NOW } from "@coursegit/db/clock";
import { type Db, isDuplicate, oncePerPool } from "@coursegit/db/connection";
import { mirrorCopies as copies } from "@coursegit/db/schema/mirrors";
import { and, eq, inArray, isNull, lte, min, or, sql } from "drizzle-orm";

/** How long a claim keeps other gateways away after it was last extended. */
const LEASE_SECONDS = 30;

const NO_LEASE = { lease: null, leasedUntil: null };
const isDue = and(
  inArray(copies.state, ["pending", "failing"]),
  lte(copies.nextAttemptAt, NOW),
  or(isNull(copies.leasedUntil), lte(copies.leasedUntil, NOW)),
);

export type Claim = typeof copies.$inferSelect & { lease: string };

const isRow = ({ mirrorId, repoId }: Pick<Claim, "mirrorId" | "repoId">) =>
  and(eq(copies.mirrorId, mirrorId), eq(copies.repoId, repoId));
const isHeld = (claim: Claim) => and(isRow(claim), eq(copies.lease, claim.lease));

async function upsertCopies(
  db: Db,
  mirrorId: number,
  repoIds: string[],
  changes: Record<string, unknown>,
): Promise<void> {
  const set = { timesQueued: sql`times_queued + 1`, behindSince: sql`IFNULL(behind_since, ${NOW})`, ...changes };
  for (const batch of batches(repoIds.toSorted())) {
    const rows = batch.map((repoId) => ({ mirrorId, repoId, behindSince: NOW }));
    await db.insert(copies).values(rows).onDuplicateKeyUpdate({ set });
  }
}

/** Marks copies as out of date. One that is failing keeps its pause. */
export function queueCopies(db: Db, mirrorId: number, repoIds: string[]): Promise<void> {
  return upsertCopies(db, mirrorId, repoIds, { state: sql`IF(state = 'failing', 'failing', 'pending')` });
}

/** Makes copies due at once. An attempt that is under way loses its lease, and so stops: it may be hanging. */
export function restartCopies(db: Db, mirrorId: number, repoIds: string[], overwrite = false): Promise<void> {
  return upsertCopies(db, mirrorId, repoIds, {
    state: "pending",
    failures: 0,
    nextAttemptAt: NOW,
    overwrite,
    ...NO_LEASE,
  });
}

export async function queuedRepoIds(db: Db, mirrorId: number): Promise<string[]> {
  const rows = await db.select({ id: copies.repoId }).from(copies).where(eq(copies.mirrorId, mirrorId));
  return rows.map(({ id }) => id);
}

export async function removeCopies(db: Db, mirrorId: number, repoIds: string[]): Promise<void> {
  for (const batch of batches(repoIds))
    await db.delete(copies).where(and(eq(copies.mirrorId, mirrorId), inArray(copies.repoId, batch)));
}

const dueQuery = oncePerPool((db) =>
  db
    .select({ mirrorId: copies.mirrorId, count: sql`COUNT(*)`.mapWith(Number) })
    .from(copies)
    .where(isDue)
    .groupBy(copies.mirrorId)
    .orderBy(min(copies.nextAttemptAt))
    .prepare(),
);

/** How many copies each mirror has due. The mirror that has waited longest comes first. */
export function dueByMirror(db: Db): Promise<{ mirrorId: number; count: number }[]> {
  return dueQuery(db).execute();
}

/** Takes a lease on a copy that is due, or gives null. Of several gateways that try for one copy, only one gets it. */
export async function claimCopy(db: Db, mirrorId: number): Promise<Claim | null> {
  const due = await db
    .select({ mirrorId: copies.mirrorId, repoId: copies.repoId })
    .from(copies)
    .where(and(eq(copies.mirrorId, mirrorId), isDue))
    .orderBy(copies.nextAttemptAt)
    .limit(10);
  const lease = randomId(16);
  for (const copy of due) {
    const [{ affectedRows }] = await db
      .update(copies)
      .set({ lease, leasedUntil: inSeconds(LEASE_SECONDS) })
      .where(and(isRow(copy), isDue));
    if (affectedRows === 0) continue;
    const [row] = await db
      .select()
      .from(copies)
      .where(and(isRow(copy), eq(copies.lease, lease)));
    if (row) return { ...row, lease };
  }
  return null;
}

async function updateHeld(db: Db, claim: Claim, changes: Record<string, unknown>): Promise<boolean> {
  const [{ affectedRows }] = await db.update(copies).set(changes).where(isHeld(claim));
  return affectedRows === 1;
}

/** False if the lease is lost. */
export function extendLease(db: Db, claim: Claim): Promise<boolean> {
  return updateHeld(db, claim, { leasedUntil: inSeconds(LEASE_SECONDS) });
}

/** Reserves an address for this copy, or with null gives its address up. False if another copy has it. */
export async function reserveDestination(db: Db, claim: Claim, destination: string | null): Promise<boolean> {
  try {
    await updateHeld(db, claim, { destination });
    return true;
  } catch (error) {
    if (isDuplicate(error)) return false;
    throw error;
  }
}

/** Takes an address from the copy that has it. That copy is tried again, so that its state shows the loss. */
export async function freeDestination(db: Db, destination: string): Promise<void> {
  await db
    .update(copies)
    .set({
      destination: null,
      state: "pending",
      behindSince: NOW,
      nextAttemptAt: inSeconds(LEASE_SECONDS),
      ...NO_LEASE,
    })
    .where(eq(copies.destination, destination));
}

export function endAsCopied(db: Db, claim: Claim, fingerprint: string): Promise<boolean> {
  const isCurrent = sql`times_queued = ${claim.timesQueued}`;
  return updateHeld(db, claim, {
    state: sql`IF(${isCurrent}, 'copied', 'pending')`,
    behindSince: sql`IF(${isCurrent}, NULL, ${NOW})`,
    fingerprint,
    failures: 0,
    error: null,
    overwrite: false,
    copiedAt: NOW,
    nextAttemptAt: NOW,
    ...NO_LEASE,
  });
}

export function endAsFailing(db: Db, claim: Claim, error: string, pauseSeconds: number): Promise<boolean> {
  return updateHeld(db, claim, {
    state: "failing",
    failures: claim.failures + 1,
    error,
    overwrite: false,
    nextAttemptAt: inSeconds(pauseSeconds),
    ...NO_LEASE,
  });
}

/** Ends an attempt that was interrupted, so that the copy is due again. */
export function releaseClaim(db: Db, claim: Claim): Promise<boolean> {
  return updateHeld(db, claim, NO_LEASE);
}
