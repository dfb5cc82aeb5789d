/** Reads, refusals and changes, for the audit log. */
import { actorName, credentialName } from "@coursegit/core/facts";
import { printable } from "@coursegit/core/text";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import type { Caller } from "../identity/caller.ts";
import { type AuditRow, addAuditRows } from "./audit.queries.ts";
import { describeFault, type Log } from "./log.ts";

export interface AuditEvent {
  action: string;
  target: string;
  courseId?: number | null;
  repoId?: string | null;
  detail?: string;
}

export interface AuditLog {
  /** Queues a row, which is written in a batch shortly after. So a clone does not wait for the database's disk. */
  note(kind: "read" | "refusal", caller: Caller, event: AuditEvent): void;
  /** Never rejects: rows that cannot be written now are kept for the next try. */
  flush(): Promise<void>;
}

const BATCH_MILLISECONDS = 200;
const MAX_WAITING_ROWS = 20_000;

function toRow(
  kind: AuditRow["kind"],
  { principal, requestId, transport, address }: Caller,
  event: AuditEvent,
): AuditRow {
  return {
    at: new Date(),
    kind,
    requestId,
    actor: actorName(principal),
    credential: credentialName(principal),
    transport,
    address,
    action: printable(event.action, 64),
    target: printable(event.target, 255),
    courseId: event.courseId ?? null,
    repoId: event.repoId ?? null,
    detail: event.detail === undefined ? null : printable(event.detail, 1000),
  };
}

/** Pass the transaction that makes the change, so that both happen or neither. */
export function auditChange(tx: Db, caller: Caller, event: AuditEvent): Promise<void> {
  return addAuditRows(tx, [toRow("change", caller, event)]);
}

export async function auditChanges(tx: Db, caller: Caller, events: AuditEvent[]): Promise<void> {
  for (const batch of batches(events)) {
    const rows = batch.map((event) => toRow("change", caller, event));
    await addAuditRows(tx, rows);
  }
}

export function openAuditLog(db: Db, log: Log): AuditLog {
  const waiting: AuditRow[] = [];
  let timer: NodeJS.Timeout | undefined;
  let writing = Promise.resolve();

  function schedule(): void {
    timer ??= setTimeout(flush, BATCH_MILLISECONDS).unref();
  }

  async function write(): Promise<void> {
    try {
      for (let left = waiting.length; left > 0; ) {
        const batch = waiting.slice(0, Math.min(left, 500));
        await addAuditRows(db, batch);
        waiting.splice(0, batch.length);
        left -= batch.length;
      }
    } catch (error) {
      log.error({ fault: describeFault(error), rows: waiting.length }, "the audit log could not be written");
      timer ??= setTimeout(flush, 5000).unref();
    }
  }

  function flush(): Promise<void> {
    clearTimeout(timer);
    timer = undefined;
    writing = writing.then(write);
    return writing;
  }

  return {
    flush,
    note(kind, caller, event) {
      const row = toRow(kind, caller, event);
      if (waiting.length < MAX_WAITING_ROWS) waiting.push(row);
      else log.warn(row, "the audit log is full, so this row is only here");
      schedule();
    },
  };
}
