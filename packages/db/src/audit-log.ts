import { lt, sql } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { auditLog } from "./schema/record.ts";

export type AuditRow = Omit<typeof auditLog.$inferSelect, "id">;

const COLUMNS =
  "at, kind, request_id, actor, credential, transport, address, action, target, course_id, repo_id, detail";

/** Every read passes through here, so the rows go to the driver as they are, past drizzle's builder. */
export async function addAuditRows(db: Db, rows: AuditRow[]): Promise<void> {
  const values = rows.map((row) => [
    row.at,
    row.kind,
    row.requestId,
    row.actor,
    row.credential,
    row.transport,
    row.address,
    row.action,
    row.target,
    row.courseId,
    row.repoId,
    row.detail,
  ]);
  await db.execute(sql`INSERT INTO audit_log (${sql.raw(COLUMNS)}) VALUES ${sql.param(values)}`);
}

/** Deletes in small batches, which keeps locks short. Returns how many rows went. */
export async function pruneAuditLog(db: Db, before: Date): Promise<number> {
  const batch = 5000;
  for (let total = 0; ; ) {
    const [{ affectedRows }] = await db.delete(auditLog).where(lt(auditLog.at, before)).limit(batch);
    total += affectedRows;
    if (affectedRows < batch) return total;
  }
}
