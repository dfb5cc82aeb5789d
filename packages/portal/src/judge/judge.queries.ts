/** Finds courses, tasks and groups by the names that the online judge has for them. */
import type { Owner } from "@coursegit/core/facts";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, courses, judgeGroups, tasks } from "@coursegit/db/schema/courses";
import { and, eq, isNull, or } from "drizzle-orm";
import { type GroupScope, inScope } from "../courses/groups.queries.ts";

export async function courseIdOf(db: Db, uuid: string): Promise<number | null> {
  const where = and(eq(courses.uuid, uuid), eq(courses.live, 1));
  return (await db.select({ id: courses.id }).from(courses).where(where))[0]?.id ?? null;
}

export async function taskIdOf(db: Db, courseId: number, uuid: string): Promise<number | null> {
  const where = and(eq(tasks.courseId, courseId), eq(tasks.uuid, uuid), eq(tasks.live, 1));
  return (await db.select({ id: tasks.id }).from(tasks).where(where))[0]?.id ?? null;
}

export async function insertJudgeGroup(db: Db, groupId: number, additionalData: string | null): Promise<void> {
  await db.insert(judgeGroups).values({ groupId, additionalData: JSON.stringify(additionalData) });
}

/** The task's group that the judge knows by this name, with the name that it has today. */
export async function findJudgeGroup(db: Db, scope: GroupScope, name: string): Promise<Owner | null> {
  const named = or(eq(judgeGroups.judgeName, name), and(isNull(judgeGroups.judgeName), eq(courseGroups.name, name)));
  const [row] = await db
    .select({ id: courseGroups.id, name: courseGroups.name })
    .from(courseGroups)
    .leftJoin(judgeGroups, eq(judgeGroups.groupId, courseGroups.id))
    .where(and(inScope(scope), named))
    .orderBy(isNull(judgeGroups.judgeName));
  return row ? { kind: "group", ...row } : null;
}
