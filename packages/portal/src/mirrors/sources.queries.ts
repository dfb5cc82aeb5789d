/** The repositories that a mirror copies. */
import type { Db } from "@coursegit/db/connection";
import { courseGroups, courses, tasks } from "@coursegit/db/schema/courses";
import { mirrorCopies } from "@coursegit/db/schema/mirrors";
import { pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { and, eq, gt, inArray, isNull, lte, max, or, type SQL, sql } from "drizzle-orm";
import type { MirrorRow } from "./mirrors.queries.ts";

export type MirrorScope = Pick<MirrorRow, "id" | "repoId" | "courseId">;
export type Source = Awaited<ReturnType<typeof sourcesOf>>[number];

function inScope({ repoId, courseId }: MirrorScope): SQL {
  if (repoId !== null && courseId === null) return eq(repos.id, repoId);
  if (courseId !== null && repoId === null) return eq(repos.courseId, courseId);
  return sql`FALSE`;
}

/** Those that are not deleted, or only those among `repoIds`. Each comes with the state of its copy, if it has one. */
export function sourcesOf(db: Db, mirror: MirrorScope, repoIds?: string[]) {
  return db
    .select({
      id: repos.id,
      /** Changes whenever the repository's path does. Finding the path itself takes several queries. */
      names:
        sql`CONCAT_WS('/', ${repos.path}, ${courses.name}, ${tasks.name}, ${users.login}, ${courseGroups.name})`.mapWith(
          String,
        ),
      state: mirrorCopies.state,
      fingerprint: mirrorCopies.fingerprint,
    })
    .from(repos)
    .leftJoin(courses, eq(courses.id, repos.courseId))
    .leftJoin(tasks, eq(tasks.id, repos.taskId))
    .leftJoin(users, and(eq(repos.kind, "user"), eq(users.id, repos.ownerId)))
    .leftJoin(courseGroups, and(eq(repos.kind, "group"), eq(courseGroups.id, repos.ownerId)))
    .leftJoin(mirrorCopies, and(eq(mirrorCopies.mirrorId, mirror.id), eq(mirrorCopies.repoId, repos.id)))
    .where(
      and(
        inScope(mirror),
        repoIds && inArray(repos.id, repoIds),
        eq(repos.live, 1),
        or(isNull(repos.courseId), eq(courses.live, 1)),
        or(isNull(repos.taskId), eq(tasks.live, 1)),
      ),
    );
}

/** Whether the mirror's repository or course is deleted. A repository is also deleted with its task or course. */
export async function isSourceDeleted(db: Db, mirror: MirrorScope): Promise<boolean> {
  if (mirror.courseId === null) return (await sourcesOf(db, mirror)).length === 0;
  const [course] = await db.select({ live: courses.live }).from(courses).where(eq(courses.id, mirror.courseId));
  return !course?.live;
}

export async function newestPushId(db: Db): Promise<number> {
  const [row] = await db.select({ id: max(pushes.id) }).from(pushes);
  return row?.id ?? 0;
}

/** The repositories that were pushed to in this part of the record. */
export function reposPushedTo(db: Db, afterId: number, untilId: number) {
  return db
    .select({ repoId: pushes.repoId, courseId: pushes.courseId, lastPushId: max(pushes.id) })
    .from(pushes)
    .where(and(gt(pushes.id, afterId), lte(pushes.id, untilId)))
    .groupBy(pushes.repoId, pushes.courseId);
}
