/** Work that the service does by the clock. Any number of gateways may do it at once. */
import { setTimeout as sleep } from "node:timers/promises";
import { pruneAuditLog } from "@coursegit/db/audit-log";
import { pruneDeliveries } from "@coursegit/db/delivery-queue";
import { forgetFailures } from "@coursegit/db/password-failures";
import { removeEndedSignIns } from "@coursegit/db/sessions";
import { recordTeams, tasksWithOpenTeams } from "@coursegit/db/team-record";
import { describeFault } from "./log.ts";
import { settleWithin } from "./push/settle.ts";
import type { Services } from "./services.ts";
import { THROTTLE } from "./sign-in/passwords.ts";
import { openDispatcher } from "./webhooks/dispatcher.ts";

/** Runs `work` now and after each pause, whether or not it fails. Resolves once `signal` has stopped it. */
export async function repeat(
  { log }: Services,
  name: string,
  pause: number,
  signal: AbortSignal,
  work: () => Promise<unknown>,
): Promise<void> {
  while (!signal.aborted) {
    await work().catch((error) => log.error({ chore: name, fault: describeFault(error) }, "a chore failed"));
    await sleep(pause, undefined, { signal }).catch(() => {});
  }
}

/** Deletes what is past its retention time. */
export async function forgetOldRows({ db, settings }: Services): Promise<{ auditRows: number; deliveries: number }> {
  await forgetFailures(db, new Date(Date.now() - THROTTLE.minutes * 60_000));
  await removeEndedSignIns(db, new Date());
  const before = new Date(Date.now() - settings.auditRetentionDays * 86_400_000);
  return { auditRows: await pruneAuditLog(db, before), deliveries: await pruneDeliveries(db, before) };
}

/** Groups can be changed by SQL, of which nothing tells us. So the record of teams is kept up by looking. */
async function recordOpenTeams({ db }: Services, due?: { from: Date; to: Date }): Promise<void> {
  for (const taskId of await tasksWithOpenTeams(db, due)) await recordTeams(db, taskId);
}

const aroundNow = () => ({ from: new Date(Date.now() - 10_000), to: new Date(Date.now() + 120_000) });

export async function runChores(services: Services, signal: AbortSignal): Promise<void> {
  const dispatcher = openDispatcher(services, signal);
  await Promise.all([
    repeat(services, "webhooks", 500, signal, dispatcher.poll).then(dispatcher.idle),
    repeat(services, "settle pushes", 2000, signal, () => settleWithin(services)),
    repeat(services, "teams at their deadline", 2000, signal, () => recordOpenTeams(services, aroundNow())),
    repeat(services, "teams", 60_000, signal, () => recordOpenTeams(services)),
    repeat(services, "retention", 3_600_000, signal, () => forgetOldRows(services)),
  ]);
}
