import type { Db } from "@coursegit/db/connection";
import type { auditLog } from "@coursegit/db/schema/record";
import { sql } from "drizzle-orm";

export type AuditRow = Omit<typeof auditLog.$inferSelect, "id">;

const COLUMNS =
  "at, kind, request_id, actor, credential, transport, address, action, target, course_id, repo_id, detail";

/** Every read of a repository adds a row, so this skips drizzle's query builder, which is slow for many rows. */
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
