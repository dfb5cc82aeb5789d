/** Reads aliases, each with the name that its target has now. See core/aliases.ts. */
import type { Db } from "@coursegit/db/connection";
import { aliases } from "@coursegit/db/schema/aliases";
import { courseGroups, courses, tasks } from "@coursegit/db/schema/courses";
import { repos } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { and, eq, getTableColumns, gt, inArray, isNull, lte, or, type SQL, sql } from "drizzle-orm";

/** Where an old name lies: in a task, in a course, or with both null, outside any course. */
export interface AliasScope {
  inCourseId: number | null;
  inTaskId: number | null;
}

export const OUTSIDE_COURSES: AliasScope = { inCourseId: null, inTaskId: null };

export function aliasesAt({ inCourseId, inTaskId }: AliasScope, paths: string[]): SQL | undefined {
  return and(inArray(aliases.path, paths), eq(aliases.courseKey, inCourseId ?? 0), eq(aliases.taskKey, inTaskId ?? 0));
}

/** `where` may also use the target's row of `courses`, `tasks` or `repos`. */
export function selectAliases(db: Db, where: SQL | undefined, limit = Number.MAX_SAFE_INTEGER) {
  const targetCourse = sql`COALESCE(${aliases.courseId}, ${tasks.courseId}, ${repos.courseId}, ${courseGroups.courseId})`;
  return db
    .select({
      ...getTableColumns(aliases),
      course: { id: courses.id, name: courses.name },
      task: tasks.name,
      repoPath: repos.path,
      login: users.login,
      group: courseGroups.name,
      targetDeleted: sql`COALESCE(${courses.deletedAt}, ${tasks.deletedAt}, ${repos.deletedAt}) IS NOT NULL`.mapWith(
        Boolean,
      ),
    })
    .from(aliases)
    .leftJoin(tasks, eq(tasks.id, aliases.taskId))
    .leftJoin(repos, eq(repos.id, aliases.repoId))
    .leftJoin(users, eq(users.id, aliases.userId))
    .leftJoin(courseGroups, eq(courseGroups.id, aliases.groupId))
    .leftJoin(courses, eq(courses.id, targetCourse))
    .where(where)
    .orderBy(aliases.id)
    .limit(limit);
}

export type AliasRow = Awaited<ReturnType<typeof selectAliases>>[number];

/**
 * The ID of the plain repository that had this path at that time, even if it has been deleted or moved since. Null if
 * there was none, or if that cannot be told.
 */
export async function plainRepoAsOf(db: Db, path: string, time: Date): Promise<string | null> {
  const existed = and(isNull(repos.courseId), lte(repos.createdAt, time));
  const [moved] = await selectAliases(
    db,
    and(aliasesAt(OUTSIDE_COURSES, [path]), gt(aliases.createdAt, time), existed),
  );
  if (moved) return moved.repoId;
  const [only, another] = await db
    .select({ id: repos.id })
    .from(repos)
    .where(and(eq(repos.path, path), existed, or(isNull(repos.deletedAt), gt(repos.deletedAt, time))))
    .limit(2);
  return only && !another ? only.id : null;
}
