import type { Db } from "@coursegit/db/connection";
import { pushes } from "@coursegit/db/schema/record";
import { acceptedCommits } from "@coursegit/db/schema/submissions";
import type { Acceptance } from "@coursegit/gate/receipt/accepted-commits.queries";
import { and, eq } from "drizzle-orm";

/** Identifies one owner's work. `userId` is the student in a shared repository, and 0 in any other. */
interface WorkKey {
  repoId: string;
  userId: number;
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
