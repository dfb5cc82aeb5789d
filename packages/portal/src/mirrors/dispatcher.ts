/** Chooses what to copy next. Each mirror has workers of its own, so one that hangs holds up no other. */
import { setTimeout as sleep } from "node:timers/promises";
import { describeFault } from "@coursegit/gate/logging/log";
import { repeat } from "@coursegit/gate/process/repeat";
import type { Services } from "@coursegit/gate/services";
import { attemptCopy } from "./attempt.ts";
import { claimCopy, dueByMirror } from "./copy-queue.queries.ts";
import { compareRefs, followRecord } from "./watch.ts";

const WORKERS_PER_MIRROR = 4;
/** Hundreds of mirrors can become due together, and must not all start git in the same moment. */
const NEW_WORKERS_PER_POLL = 8;
/** Without this rest, a dead server with many repositories would keep the portal busy. */
const REST_AFTER_FAILURE_MILLISECONDS = 2000;

/** Resolves once `stop` has ended it. Copies that are under way are then interrupted, and stay queued. */
export async function runMirrors(services: Services, stop: AbortSignal): Promise<void> {
  const { db, log } = services;
  const workers = new Map<Promise<void>, number>();

  async function work(mirrorId: number): Promise<void> {
    while (!stop.aborted) {
      const claim = await claimCopy(db, mirrorId);
      if (!claim) return;
      if (!(await attemptCopy(services, claim, stop)))
        return sleep(REST_AFTER_FAILURE_MILLISECONDS, undefined, { signal: stop }).catch(() => {});
    }
  }

  async function poll(): Promise<void> {
    await followRecord(db);
    let allowed = NEW_WORKERS_PER_POLL;
    for (const { mirrorId, count } of await dueByMirror(db)) {
      const busy = [...workers.values()].filter((id) => id === mirrorId).length;
      for (let wanted = Math.min(count, WORKERS_PER_MIRROR - busy); wanted > 0 && allowed > 0; wanted--, allowed--) {
        const worker: Promise<void> = work(mirrorId)
          .catch((error) => log.error({ mirrorId, fault: describeFault(error) }, "a copy to a mirror was interrupted"))
          .finally(() => workers.delete(worker));
        workers.set(worker, mirrorId);
      }
    }
  }

  await Promise.all([
    repeat(services, "mirrors", 500, stop, poll),
    repeat(services, "compare mirrors", 2000, stop, () => compareRefs(services, stop)),
  ]);
  await Promise.all(workers.keys());
}
