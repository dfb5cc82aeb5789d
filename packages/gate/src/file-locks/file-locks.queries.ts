/** The rows of file locks, and what their holders have pushed. */

import type { Standing } from "@coursegit/core/facts";
import type { FileLock } from "@coursegit/core/file-locks";
import { NO_COMMIT } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { fileLocks } from "@coursegit/db/schema/file-locks";
import { pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { and, desc, eq, inArray, isNull, max, ne } from "drizzle-orm";
import { lockRepoRow } from "../access/repo-rows.queries.ts";

/** All of a repository's locks, oldest first. */
export async function locksOfRepo(db: Db, repoId: string): Promise<FileLock[]> {
  const { id, path, userId, createdAt } = fileLocks;
  const rows = await db
    .select({ id, path, userId, createdAt, login: users.login })
    .from(fileLocks)
    .innerJoin(users, eq(users.id, userId))
    .where(eq(fileLocks.repoId, repoId))
    .orderBy(id);
  // A zero date, written by SQL, could not be printed.
  return rows.map((row) => (Number.isNaN(row.createdAt.getTime()) ? { ...row, createdAt: new Date(0) } : row));
}

/** The IDs of the students' and teams' repositories that have a lock, in a task or else in the course itself. */
export async function ownersReposWithLocks(db: Db, { course, task }: Standing, limit: number): Promise<string[]> {
  const inPlace = and(eq(repos.courseId, course.id), task ? eq(repos.taskId, task.id) : isNull(repos.taskId));
  const rows = await db
    .selectDistinct({ id: repos.id })
    .from(repos)
    .innerJoin(fileLocks, eq(fileLocks.repoId, repos.id))
    .where(and(inPlace, eq(repos.live, 1), inArray(repos.kind, ["user", "group"])))
    .orderBy(repos.id)
    .limit(limit);
  return rows.map(({ id }) => id);
}

/** Like `locksOfRepo`, but no other transaction adds a lock to the repository until this one has ended. */
export async function locksForUpdate(tx: Db, repoId: string): Promise<FileLock[]> {
  await lockRepoRow(tx, repoId);
  return locksOfRepo(tx, repoId);
}

export async function insertLock(tx: Db, repoId: string, { path, userId, createdAt }: Omit<FileLock, "id">) {
  const [{ insertId }] = await tx.insert(fileLocks).values({ repoId, path, userId, createdAt });
  return insertId;
}

/** False if it was gone already. */
export async function deleteLock(tx: Db, id: number): Promise<boolean> {
  const [{ affectedRows }] = await tx.delete(fileLocks).where(eq(fileLocks.id, id));
  return affectedRows > 0;
}

/** What a user last pushed to each of the `limit` refs that they pushed most recently, newest first. */
export async function lastPushedBy(db: Db, repoId: string, userId: number, limit: number): Promise<string[]> {
  const last = await db
    .select({ id: max(pushes.id) })
    .from(pushes)
    .where(and(eq(pushes.repoId, repoId), eq(pushes.userId, userId), ne(pushes.afterCommit, NO_COMMIT)))
    .groupBy(pushes.ref)
    .orderBy(desc(max(pushes.id)))
    .limit(limit);
  const ids = last.flatMap(({ id }) => id ?? []);
  const rows = await db
    .select({ commit: pushes.afterCommit })
    .from(pushes)
    .where(inArray(pushes.id, ids))
    .orderBy(desc(pushes.id));
  return rows.map(({ commit }) => commit);
}
