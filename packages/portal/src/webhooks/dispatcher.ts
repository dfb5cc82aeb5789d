/** Chooses what to send next. Each webhook has senders of its own, so no receiver can hold up another. */

import { describeFault } from "@coursegit/gate/logging/log";
import type { Services } from "@coursegit/gate/services";
import { attemptDelivery } from "./attempt.ts";
import { dueDeliveries, webhooksWithPending } from "./delivery-queue.queries.ts";

const SENDERS_PER_WEBHOOK = 8;
const READ_AHEAD = 500;

interface Backlog {
  /** The IDs of deliveries that were due when last read. Another gateway may claim them first. */
  due: Set<number>;
  senders: Set<Promise<void>>;
}

interface Dispatcher {
  /** Starts on what is due, and does not wait for it. */
  poll(): Promise<void>;
  /** Resolves when no request is under way. Once `stop` is aborted, no new one starts. */
  idle(): Promise<void>;
}

export function openDispatcher(services: Services, stop: AbortSignal): Dispatcher {
  const { db, log } = services;
  const backlogs = new Map<number, Backlog>();

  async function send(webhookId: number, { due }: Backlog): Promise<void> {
    for (const id of due) {
      if (stop.aborted) return;
      due.delete(id);
      const attempt = await attemptDelivery(services, id);
      if (!attempt) continue;
      // After a failure this sender stops until the next poll. Otherwise a dead receiver's backlog would keep the
      // portal busy.
      if (attempt.state !== "delivered") return;
      for (const next of await dueDeliveries(db, webhookId, 1, attempt.repoId)) due.add(next);
    }
  }

  async function serve(webhookId: number): Promise<void> {
    const backlog = backlogs.get(webhookId) ?? { due: new Set(), senders: new Set() };
    backlogs.set(webhookId, backlog);
    const { due, senders } = backlog;
    if (due.size < READ_AHEAD) for (const id of await dueDeliveries(db, webhookId, READ_AHEAD)) due.add(id);
    while (!stop.aborted && due.size > 0 && senders.size < SENDERS_PER_WEBHOOK) {
      const sender: Promise<void> = send(webhookId, backlog)
        .catch((error) => log.error({ webhookId, fault: describeFault(error) }, "a delivery was interrupted"))
        .finally(() => senders.delete(sender));
      senders.add(sender);
    }
  }

  return {
    async poll() {
      const busy = await webhooksWithPending(db);
      for (const [id, { senders }] of backlogs) if (senders.size === 0 && !busy.includes(id)) backlogs.delete(id);
      for (const webhookId of busy) await serve(webhookId);
    },
    async idle() {
      await Promise.all([...backlogs.values()].flatMap(({ senders }) => [...senders]));
    },
  };
}
