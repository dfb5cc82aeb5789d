/** Counts the pushes of a task's students over time. */

import type { Db } from "@coursegit/db/connection";
import { pushes } from "@coursegit/db/schema/record";
import { and, countDistinct, eq, min, sql } from "drizzle-orm";

const byStudents = (taskId: number) => and(eq(pushes.taskId, taskId), eq(pushes.byStudent, true));

export async function firstStudentPush(db: Db, taskId: number): Promise<Date | null> {
  const [row] = await db
    .select({ at: min(pushes.pushedAt) })
    .from(pushes)
    .where(byStudents(taskId));
  return row?.at ?? null;
}

/**
 * Counts pushes in periods of `seconds`, numbered backwards from `end`, starting at 0. Period -1 holds all pushes after
 * `end`, and period `periods` all that are older than the rest.
 */
export function countStudentPushes(
  db: Db,
  taskId: number,
  { end, seconds, periods }: { end: Date; seconds: number; periods: number },
): Promise<{ period: number; count: number }[]> {
  const age = sql`TIMESTAMPDIFF(MICROSECOND, ${pushes.pushedAt}, ${end}) / ${seconds * 1e6}`;
  const period = sql`IF(${pushes.pushedAt} > ${end}, -1, LEAST(FLOOR(${age}), ${periods}))`
    .mapWith(Number)
    .as("period");
  return db
    .select({ period, count: countDistinct(pushes.requestId) })
    .from(pushes)
    .where(byStudents(taskId))
    .groupBy(sql`period`);
}
