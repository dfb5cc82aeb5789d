/** The published versions of a task's starter code, and who has read them. */

import type { Db } from "@coursegit/db/connection";
import { starterReads, starterVersions } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { and, eq, inArray } from "drizzle-orm";

export type StarterVersion = typeof starterVersions.$inferSelect;
type StarterRead = typeof starterReads.$inferSelect;

export function listStarterVersions(db: Db, taskId: number): Promise<StarterVersion[]> {
  return db.select().from(starterVersions).where(eq(starterVersions.taskId, taskId)).orderBy(starterVersions.version);
}

export async function isWithdrawn(db: Db, taskId: number, commit: string): Promise<boolean> {
  const rows = await db
    .select({ withdrawnAt: starterVersions.withdrawnAt })
    .from(starterVersions)
    .where(and(eq(starterVersions.taskId, taskId), eq(starterVersions.commitId, commit)));
  return rows.some(({ withdrawnAt }) => withdrawnAt !== null);
}

export async function addStarterRead(db: Db, read: StarterRead): Promise<void> {
  await db
    .insert(starterReads)
    .values(read)
    .onDuplicateKeyUpdate({ set: { login: read.login } });
}

/**
 * Counts everyone who has ever opened a repository with git as a reader of a version that it has offered: they may have
 * held that connection open. The rows are not `withGit`, so they do not make the repository keep the version.
 */
export async function addPossibleReads(db: Db, taskId: number, repoId: string, commitId: string): Promise<void> {
  const readers = await db
    .selectDistinct({ userId: starterReads.userId, login: starterReads.login })
    .from(starterReads)
    .where(and(eq(starterReads.taskId, taskId), eq(starterReads.repoId, repoId), eq(starterReads.withGit, true)));
  for (const reader of readers) await addStarterRead(db, { ...reader, taskId, repoId, commitId, withGit: false });
}

/** `loginToday` is the reader's current login, or null if they have no account. */
export function starterReadsOf(db: Db, taskId: number, commits: string[]) {
  const { repoId, commitId, userId, withGit } = starterReads;
  return db
    .select({ repoId, commitId, userId, withGit, login: starterReads.login, loginToday: users.login })
    .from(starterReads)
    .leftJoin(users, eq(users.id, starterReads.userId))
    .where(and(eq(starterReads.taskId, taskId), inArray(commitId, commits)));
}
