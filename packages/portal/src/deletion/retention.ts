import { THROTTLE } from "@coursegit/gate/identity/passwords";
import { removeEndedTickets } from "@coursegit/gate/lfs/tickets.queries";
import type { Services } from "@coursegit/gate/services";
import { forgetFailures } from "../accounts/password-failures.queries.ts";
import { removeEndedSignIns } from "../frame/sessions.queries.ts";
import { pruneAuditLog } from "../record/record.queries.ts";
import { pruneDeliveries } from "../webhooks/delivery-queue.queries.ts";

/**
 * Deletes old password failures, ended sessions, links and LFS tickets, and the audit rows and deliveries that are past
 * `auditRetentionDays`.
 */
export async function deleteExpiredRows({
  db,
  settings,
}: Services): Promise<{ auditRows: number; deliveries: number }> {
  await forgetFailures(db, new Date(Date.now() - THROTTLE.minutes * 60_000));
  await removeEndedSignIns(db, new Date());
  await removeEndedTickets(db, new Date());
  const before = new Date(Date.now() - settings.auditRetentionDays * 86_400_000);
  return { auditRows: await pruneAuditLog(db, before), deliveries: await pruneDeliveries(db, before) };
}
