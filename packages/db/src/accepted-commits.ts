/** The commits that staff have made submissions. */
import { and, eq, getTableColumns, inArray } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { pushes } from "./schema/record.ts";
import { repos } from "./schema/repos.ts";
import { acceptedCommits } from "./schema/submissions.ts";

/** Whose work: a repository's or, in a shared one, a student's. `userId` is 0 in any other. */
export interface WorkKey {
  repoId: string;
  userId: number;
}

export type Acceptance = Omit<typeof acceptedCommits.$inferSelect, "commitId"> & { commit: string };

export function acceptancesOfTask(db: Db, taskId: number, repoIds?: string[]): Promise<Acceptance[]> {
  const { commitId, ...columns } = getTableColumns(acceptedCommits);
  return db
    .select({ ...columns, commit: commitId })
    .from(acceptedCommits)
    .innerJoin(repos, eq(repos.id, acceptedCommits.repoId))
    .where(and(eq(repos.taskId, taskId), repoIds && inArray(repos.id, repoIds)));
}

export async function saveAcceptance(tx: Db, { commit, ...columns }: Acceptance): Promise<void> {
  const row = { ...columns, commitId: commit };
  await tx.insert(acceptedCommits).values(row).onDuplicateKeyUpdate({ set: row });
}

/** False if there was none. */
export async function removeAcceptance(tx: Db, { repoId, userId }: WorkKey): Promise<boolean> {
  const where = and(eq(acceptedCommits.repoId, repoId), eq(acceptedCommits.userId, userId));
  const [{ affectedRows }] = await tx.delete(acceptedCommits).where(where);
  return affectedRows > 0;
}

export async function firstPushOf(db: Db, repoId: string, commit: string) {
  const [push] = await db
    .select({ ref: pushes.ref, pushedBy: pushes.login, pushedAt: pushes.pushedAt })
    .from(pushes)
    .where(and(eq(pushes.repoId, repoId), eq(pushes.afterCommit, commit)))
    .orderBy(pushes.id)
    .limit(1);
  return push ?? null;
}
