/** The counts behind the metrics. */

import type { Db } from "@coursegit/db/connection";
import { pushIntents } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { deliveries } from "@coursegit/db/schema/webhooks";
import { count, eq, min } from "drizzle-orm";

export interface Totals {
  repositories: number;
  openIntents: number;
  pendingDeliveries: number;
  failedDeliveries: number;
  oldestPending: Date | null;
}

export async function totals(db: Db): Promise<Totals> {
  const rows = count();
  const [live] = await db.select({ rows }).from(repos).where(eq(repos.live, 1));
  const [intents] = await db.select({ rows }).from(pushIntents);
  const [pending] = await db
    .select({ rows, oldest: min(deliveries.queuedAt) })
    .from(deliveries)
    .where(eq(deliveries.state, "pending"));
  const [failed] = await db.select({ rows }).from(deliveries).where(eq(deliveries.state, "failed"));
  return {
    repositories: live?.rows ?? 0,
    openIntents: intents?.rows ?? 0,
    pendingDeliveries: pending?.rows ?? 0,
    failedDeliveries: failed?.rows ?? 0,
    oldestPending: pending?.oldest ?? null,
  };
}
