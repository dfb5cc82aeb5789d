/** Writes the push record. An approved ref update is an intent until git is known to have made it. */
import { SEALED_MARK } from "@coursegit/core/facts";
import type { RefUpdate } from "@coursegit/core/refs";
import { batches } from "@coursegit/db/batches";
import { type Db, oncePerPool, transaction } from "@coursegit/db/connection";
import { pushes, pushIntents } from "@coursegit/db/schema/record";
import { and, eq, gt, inArray, isNull, like, max, ne, notLike, type SQL, sql } from "drizzle-orm";
import { forJudge, JUDGE_WEBHOOK } from "./judged-repos.queries.ts";

export type PushIntent = typeof pushIntents.$inferSelect;
export type RecordedPush = Omit<typeof pushes.$inferSelect, "id">;

/** Safe to repeat, because the launcher asks again if the gate dies before it has answered. */
export async function addIntents(db: Db, intents: Omit<PushIntent, "id">[]): Promise<void> {
  for (const batch of batches(intents)) {
    await db
      .insert(pushIntents)
      .values(batch)
      .onDuplicateKeyUpdate({ set: { id: sql`id` } });
  }
}

/**
 * How many open intents this user has, apart from those of the push that asks. Each course is counted separately, and
 * so are sealed credentials: an instructor may hold one, and must not be able to block the user's other pushes.
 */
export function countOpenIntents(
  db: Db,
  { login, courseId, sealed }: { login: string; courseId: number | null; sealed: boolean },
  requestId: string,
): Promise<number> {
  return db.$count(
    pushIntents,
    and(
      eq(pushIntents.login, login),
      courseId === null ? isNull(pushIntents.courseId) : eq(pushIntents.courseId, courseId),
      (sealed ? like : notLike)(pushIntents.credential, `%${SEALED_MARK}`),
      ne(pushIntents.requestId, requestId),
    ),
  );
}

export async function reposWithIntents(
  db: Db,
  within: { repoId?: string; courseId?: number; taskId?: number } = {},
): Promise<string[]> {
  const conditions: (SQL | undefined)[] = [
    within.repoId === undefined ? undefined : eq(pushIntents.repoId, within.repoId),
    within.courseId === undefined ? undefined : eq(pushIntents.courseId, within.courseId),
    within.taskId === undefined ? undefined : eq(pushIntents.taskId, within.taskId),
  ];
  const rows = await db
    .selectDistinct({ id: pushIntents.repoId })
    .from(pushIntents)
    .where(and(...conditions));
  return rows.map((row) => row.id);
}

interface IntentResults {
  record: RecordedPush[];
  /** The intents that are done with, recorded or not. */
  close: PushIntent[];
}

/**
 * Locks a repository's intents, and asks `findResults` what became of them. One transaction then deletes the closed
 * ones, records the pushes, and queues their webhook deliveries.
 */
export function closeIntents(
  db: Db,
  { repoId, tellJudge }: { repoId: string; tellJudge: boolean },
  findResults: (intents: PushIntent[], tx: Db) => Promise<IntentResults>,
): Promise<RecordedPush[]> {
  return transaction(db, async (tx) => {
    const intents = await tx
      .select()
      .from(pushIntents)
      .where(eq(pushIntents.repoId, repoId))
      .orderBy(pushIntents.id)
      .for("update");
    const { record, close } = await findResults(intents, tx);
    if (close.length > 0)
      await tx.delete(pushIntents).where(
        inArray(
          pushIntents.id,
          close.map((intent) => intent.id),
        ),
      );
    if (record.length === 0) return record;
    for (const batch of batches(record)) await tx.insert(pushes).values(batch);
    const ofCourse = sql`(webhooks.course_id IS NULL OR webhooks.course_id = pushes.course_id)`;
    await addDeliveries(tx, record, sql`webhooks.name <> ${JUDGE_WEBHOOK} AND ${ofCourse}`);
    if (tellJudge) await addDeliveries(tx, await forJudge(tx, repoId, record), sql`webhooks.name = ${JUDGE_WEBHOOK}`);
    return record;
  });
}

async function addDeliveries(tx: Db, record: RecordedPush[], isReceiver: SQL): Promise<void> {
  if (record.length === 0) return;
  const keys = record.map(({ requestId, ref }) => [requestId, ref]);
  await tx.execute(sql`
    INSERT INTO deliveries (webhook_id, push_id, repo_id, uid)
    SELECT webhooks.id, pushes.id, pushes.repo_id,
      LEFT(SHA2(CONCAT_WS(' ', webhooks.id, pushes.request_id, pushes.ref), 256), 32)
    FROM pushes JOIN webhooks ON ${isReceiver}
    WHERE (pushes.request_id, pushes.ref) IN (${sql.param(keys)})
    ORDER BY pushes.id`);
}

/** The last row of each of these refs that has one. */
export async function lastRecorded(db: Db, repoId: string, refs: string[]): Promise<Map<string, RecordedPush>> {
  if (refs.length === 0) return new Map();
  const last = db
    .select({ id: max(pushes.id).as("last_id") })
    .from(pushes)
    .where(and(eq(pushes.repoId, repoId), inArray(pushes.ref, refs)))
    .groupBy(pushes.ref)
    .as("last");
  const rows = await db.select({ push: pushes }).from(last).innerJoin(pushes, eq(pushes.id, last.id));
  return new Map(rows.map(({ push }) => [push.ref, push]));
}

/**
 * The intents whose update is in the push record already. That happens if the gate freezes, the fallback CLI handles
 * the push, and the gate then wakes and stores its intents again.
 */
export async function alreadyRecorded(db: Db, intents: PushIntent[]): Promise<Set<PushIntent>> {
  if (intents.length === 0) return new Set();
  const rows = await db
    .select({ requestId: pushes.requestId, ref: pushes.ref })
    .from(pushes)
    .where(inArray(pushes.requestId, [...new Set(intents.map(({ requestId }) => requestId))]));
  const keys = new Set(rows.map(({ requestId, ref }) => `${requestId} ${ref}`));
  return new Set(intents.filter(({ requestId, ref }) => keys.has(`${requestId} ${ref}`)));
}

const laterQuery = oncePerPool((db) => {
  const [repoId, time] = [sql.placeholder("repoId"), sql.placeholder("time")];
  const from = (table: typeof pushes | typeof pushIntents) =>
    db
      .select({ ref: table.ref, before: table.beforeCommit, after: table.afterCommit, pushedAt: table.pushedAt })
      .from(table)
      .where(and(eq(table.repoId, repoId), gt(table.pushedAt, sql.param(time, pushes.pushedAt))));
  return from(pushes).unionAll(from(pushIntents)).prepare();
});

/** The approved updates of a repository, made or not, whose pushes arrived after `time`. */
export function updatesArrivedAfter(db: Db, repoId: string, time: Date): Promise<(RefUpdate & { pushedAt: Date })[]> {
  return laterQuery(db).execute({ repoId, time });
}

const requestQuery = oncePerPool((db) =>
  db
    .select()
    .from(pushes)
    .where(eq(pushes.requestId, sql.placeholder("requestId")))
    .orderBy(pushes.id)
    .prepare(),
);

export function recordOfRequest(db: Db, requestId: string): Promise<RecordedPush[]> {
  return requestQuery(db).execute({ requestId });
}

/** Whether anyone has pushed to the repository, or is doing so now. */
export async function wasPushedTo(db: Db, repoId: string): Promise<boolean> {
  // Ask about intents first. An intent can become a recorded push between the two queries, and the other order would
  // then miss it.
  if ((await reposWithIntents(db, { repoId })).length > 0) return true;
  return (await db.select({ id: pushes.id }).from(pushes).where(eq(pushes.repoId, repoId)).limit(1)).length > 0;
}
