/** Work that the gate does by the clock. Any number of gateways may do it at once. */
import { recordTeams, tasksWithOpenTeams } from "../access/team-record.queries.ts";
import { reconcileIntents } from "../record/reconcile.ts";
import type { Services } from "../services.ts";
import { repeat } from "./repeat.ts";

/**
 * A backend can change groups by SQL without telling us. So the recorded teams are compared with the groups regularly.
 */
async function recordOpenTeams({ db }: Services, due?: { from: Date; to: Date }): Promise<void> {
  for (const taskId of await tasksWithOpenTeams(db, due)) await recordTeams(db, taskId);
}

const aroundNow = () => ({ from: new Date(Date.now() - 10_000), to: new Date(Date.now() + 120_000) });

export async function runGateChores(services: Services, signal: AbortSignal): Promise<void> {
  await Promise.all([
    repeat(services, "settle pushes", 2000, signal, () => reconcileIntents(services)),
    repeat(services, "teams at their deadline", 2000, signal, () => recordOpenTeams(services, aroundNow())),
    repeat(services, "teams", 60_000, signal, () => recordOpenTeams(services)),
  ]);
}
