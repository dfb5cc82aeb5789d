/** Work that the portal does by the clock. Any number of gateways may do it at once. */
import { repeat } from "@coursegit/gate/process/repeat";
import type { Services } from "@coursegit/gate/services";
import { deleteExpiredRows } from "./deletion/retention.ts";
import { runMirrors } from "./mirrors/dispatcher.ts";
import { openDispatcher } from "./webhooks/dispatcher.ts";

export async function runPortalChores(services: Services, signal: AbortSignal): Promise<void> {
  const dispatcher = openDispatcher(services, signal);
  await Promise.all([
    repeat(services, "webhooks", 500, signal, dispatcher.poll).then(dispatcher.idle),
    runMirrors(services, signal),
    repeat(services, "retention", 3_600_000, signal, () => deleteExpiredRows(services)),
  ]);
}
