/** What a change to a course must know of the repositories that it would affect. */
import type { Slot } from "@coursegit/core/facts";
import type { Db } from "@coursegit/db/connection";
import { pushes, pushIntents } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { and, eq, exists, isNotNull, isNull, or, sql } from "drizzle-orm";

/**
 * The path of a repository outside any course that starts with this name, if there is one. The lock makes it wait for a
 * transaction that is writing such a path.
 */
export async function plainPathUnder(tx: Db, name: string): Promise<string | null> {
  const under = or(eq(repos.path, name), sql`${repos.path} LIKE ${`${name.replaceAll("_", "\\_")}/%`}`);
  const [row] = await tx
    .select({ path: repos.path })
    .from(repos)
    .where(and(under, isNotNull(repos.live), isNull(repos.courseId)))
    .limit(1)
    .for("update");
  return row?.path ?? null;
}

/** How many repositories of this kind hold a push by a student, or are receiving one. */
export function countReposWithWork(
  db: Db,
  courseId: number,
  taskId: number | null,
  kind: Slot["kind"],
): Promise<number> {
  const pushed = [pushes, pushIntents].map((table) =>
    exists(
      db
        .select({ id: table.id })
        .from(table)
        .where(and(eq(table.repoId, repos.id), eq(table.byStudent, true))),
    ),
  );
  const place = and(eq(repos.courseId, courseId), taskId === null ? isNull(repos.taskId) : eq(repos.taskId, taskId));
  return db.$count(repos, and(place, eq(repos.kind, kind), eq(repos.live, 1), or(...pushed)));
}
