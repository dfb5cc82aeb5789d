/** Reads what students pushed for a task. */
import type { Task } from "@coursegit/core/facts";
import { and, eq, inArray, lte, max, type SQL, sql } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { starterVersions } from "./schema/courses.ts";
import { pushes } from "./schema/record.ts";

export interface StudentPush {
  repoId: string;
  userId: number | null;
  login: string;
  ref: string;
  commit: string;
  pushedAt: Date;
  /** The commit is a version of the starter code, with nothing on top. */
  untouched: boolean;
}

export interface PushFilter {
  until?: Date | null;
  repoIds?: string[];
  userIds?: number[];
}

/** The last push by a student to the default branch: of each repository or, in a shared one, of each student. */
export function lastStudentPushes(db: Db, task: Task, { until, repoIds, userIds }: PushFilter): Promise<StudentPush[]> {
  const conditions: (SQL | undefined)[] = [
    eq(pushes.taskId, task.id),
    eq(pushes.byStudent, true),
    eq(pushes.onDefaultBranch, true),
    until ? lte(pushes.pushedAt, until) : undefined,
    repoIds && inArray(pushes.repoId, repoIds),
    userIds && inArray(pushes.userId, userIds),
  ];
  const last = db
    .select({ id: max(pushes.id).as("last_id") })
    .from(pushes)
    .where(and(...conditions))
    .groupBy(...(task.mode === "shared" ? [pushes.repoId, pushes.userId] : [pushes.repoId]))
    .as("last");
  const untouched = sql`EXISTS (SELECT 1 FROM ${starterVersions} v WHERE v.task_id = ${task.id} AND v.commit_id = ${pushes.afterCommit})`;
  const { repoId, userId, login, ref, afterCommit: commit, pushedAt } = pushes;
  return db
    .select({ repoId, userId, login, ref, commit, pushedAt, untouched: untouched.mapWith(Boolean) })
    .from(last)
    .innerJoin(pushes, eq(pushes.id, last.id));
}
