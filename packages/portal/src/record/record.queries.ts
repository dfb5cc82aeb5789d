/** Reads the push record and the audit log, oldest first. */
import { afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { deleteInBatches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { courses, tasks } from "@coursegit/db/schema/courses";
import { auditLog, pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { and, type Column, desc, eq, getTableColumns, gt, gte, isNull, lt, notExists, or, type SQL } from "drizzle-orm";
import { findUser } from "../accounts/users.queries.ts";

export type PushRow = typeof pushes.$inferSelect & { course: string | null; task: string | null };
export type AuditEntry = typeof auditLog.$inferSelect;

const matches = (column: Column, value: unknown): SQL | undefined =>
  value === undefined ? undefined : eq(column, value);

/**
 * The condition for one user's pushes. A row holds the login that its pusher had at the time, and users can be renamed.
 * So this goes by the ID of the account that has the login today. Only for a deleted account does it go by the stored
 * login.
 */
async function pushedBy(db: Db, login: string): Promise<SQL | undefined> {
  const holder = await findUser(db, login);
  if (!holder) return eq(pushes.login, login);
  const pusherIsGone = notExists(db.select({ id: users.id }).from(users).where(eq(users.id, pushes.userId)));
  return or(eq(pushes.userId, holder.id), and(eq(pushes.login, login), pusherIsGone));
}

/** Leaves out pushes to deleted repositories, tasks and courses. */
export async function pageOfPushes(
  db: Db,
  filter: { courseId?: number; taskId?: number; repoId?: string; login?: string },
  page: PageRequest & { newestFirst?: boolean },
): Promise<Page<PushRow>> {
  const last = afterNumber(page);
  const rows = await db
    .select({ ...getTableColumns(pushes), course: courses.name, task: tasks.name })
    .from(pushes)
    .leftJoin(repos, eq(repos.id, pushes.repoId))
    .leftJoin(courses, eq(courses.id, pushes.courseId))
    .leftJoin(tasks, eq(tasks.id, pushes.taskId))
    .where(
      and(
        last === 0 ? undefined : (page.newestFirst ? lt : gt)(pushes.id, last),
        matches(pushes.courseId, filter.courseId),
        matches(pushes.taskId, filter.taskId),
        matches(pushes.repoId, filter.repoId),
        filter.login === undefined ? undefined : await pushedBy(db, filter.login),
        ...[repos, courses, tasks].map((table) => isNull(table.deletedAt)),
      ),
    )
    .orderBy(page.newestFirst ? desc(pushes.id) : pushes.id)
    .limit(page.limit + 1);
  return toPage(rows, page, (push) => push.id);
}

interface AuditFilter {
  courseId?: number;
  repoId?: string;
  actor?: string;
  kind?: AuditEntry["kind"];
  since?: Date;
}

export async function pageOfAudit(db: Db, filter: AuditFilter, page: PageRequest): Promise<Page<AuditEntry>> {
  const rows = await db
    .select()
    .from(auditLog)
    .where(
      and(
        gt(auditLog.id, afterNumber(page)),
        matches(auditLog.courseId, filter.courseId),
        matches(auditLog.repoId, filter.repoId),
        matches(auditLog.actor, filter.actor),
        matches(auditLog.kind, filter.kind),
        filter.since && gte(auditLog.at, filter.since),
      ),
    )
    .orderBy(auditLog.id)
    .limit(page.limit + 1);
  return toPage(rows, page, (entry) => entry.id);
}

export function pruneAuditLog(db: Db, before: Date): Promise<number> {
  return deleteInBatches(db, auditLog, lt(auditLog.at, before));
}
