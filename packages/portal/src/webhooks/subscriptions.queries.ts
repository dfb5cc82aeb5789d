/** Webhooks and their deliveries, as the admin sees them. No query here reads a secret. */
import { afterName, afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { deleteInBatches } from "@coursegit/db/batches";
import { type Db, isEmpty } from "@coursegit/db/connection";
import { courses } from "@coursegit/db/schema/courses";
import { pushes } from "@coursegit/db/schema/record";
import { deliveries, webhooks } from "@coursegit/db/schema/webhooks";
import { and, count, desc, eq, gt, isNotNull, max, or, type SQL, sql } from "drizzle-orm";

type WebhookRow = typeof webhooks.$inferInsert;
export type Webhook = Awaited<ReturnType<typeof selectWebhooks>>[number];
export type Delivery = Awaited<ReturnType<typeof selectDeliveries>>[number];

function selectWebhooks(db: Db, condition: SQL, limit: number) {
  const { id, name, url, createdAt } = webhooks;
  return db
    .select({ id, name, url, course: courses.name, createdAt })
    .from(webhooks)
    .leftJoin(courses, eq(courses.id, webhooks.courseId))
    .where(condition)
    .orderBy(name)
    .limit(limit);
}

export async function findWebhook(db: Db, name: string): Promise<Webhook | null> {
  return (await selectWebhooks(db, eq(webhooks.name, name), 1))[0] ?? null;
}

export async function pageOfWebhooks(db: Db, page: PageRequest): Promise<Page<Webhook>> {
  return toPage(await selectWebhooks(db, gt(webhooks.name, afterName(page)), page.limit + 1), page, ({ name }) => name);
}

export async function insertWebhook(db: Db, row: WebhookRow): Promise<void> {
  await db.insert(webhooks).values(row);
}

export async function updateWebhook(db: Db, id: number, changes: Partial<WebhookRow>): Promise<void> {
  if (!isEmpty(changes)) await db.update(webhooks).set(changes).where(eq(webhooks.id, id));
}

export async function removeWebhook(db: Db, id: number): Promise<void> {
  await db.delete(webhooks).where(eq(webhooks.id, id));
}

export async function removeDeliveries(db: Db, webhookId: number): Promise<void> {
  await deleteInBatches(db, deliveries, eq(deliveries.webhookId, webhookId));
}

async function selectDeliveries(db: Db, webhookId: number, condition: SQL | undefined, limit: number) {
  const { uid, pushId, repoId, state, attempts, lastResult, nextAttemptAt, createdAt } = deliveries;
  const push = { user: pushes.login, ref: pushes.ref, after: pushes.afterCommit };
  const rows = await db
    .select({ id: uid, pushId, repoId, ...push, state, attempts, lastResult, nextAttemptAt, createdAt })
    .from(deliveries)
    .leftJoin(pushes, eq(pushes.id, pushId))
    .where(and(eq(deliveries.webhookId, webhookId), condition))
    .orderBy(pushId)
    .limit(limit);
  return rows.map((row) => ({ ...row, nextAttemptAt: row.state === "pending" ? row.nextAttemptAt : null }));
}

export async function findDelivery(db: Db, webhookId: number, uid: string): Promise<Delivery | null> {
  return (await selectDeliveries(db, webhookId, eq(deliveries.uid, uid), 1))[0] ?? null;
}

export async function pageOfDeliveries(
  db: Db,
  webhookId: number,
  page: PageRequest,
  state?: Delivery["state"],
): Promise<Page<Delivery>> {
  const condition = and(gt(deliveries.pushId, afterNumber(page)), state && eq(deliveries.state, state));
  return toPage(await selectDeliveries(db, webhookId, condition, page.limit + 1), page, ({ pushId }) => pushId);
}

export type DeliveryTally = Awaited<ReturnType<typeof tallyDeliveries>>[number];

/** How the latest attempts ended, for deliveries queued in the last `days` or still waiting. The newest come first. */
export function tallyDeliveries(db: Db, days: number) {
  const { webhookId, state, lastResult, attempts, leasedUntil, queuedAt, nextAttemptAt } = deliveries;
  const isRecent = or(eq(state, "pending"), sql`${queuedAt} > UTC_TIMESTAMP(3) - INTERVAL ${days} DAY`);
  // An attempt is counted when it starts. Until the first has ended, `lastResult` is null, or from before a redelivery.
  const wasTried = sql`${attempts} > (${leasedUntil} IS NOT NULL)`;
  return db
    .select({ webhook: webhooks.name, state, result: lastResult, count: count() })
    .from(deliveries)
    .innerJoin(webhooks, eq(webhooks.id, webhookId))
    .where(and(isRecent, wasTried, isNotNull(lastResult)))
    .groupBy(webhooks.name, state, lastResult)
    .orderBy(desc(max(nextAttemptAt)));
}
