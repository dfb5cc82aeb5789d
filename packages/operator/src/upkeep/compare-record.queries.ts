/** Queries for comparing refs with the push record, and for storing what differs. */
import { type Db, transaction } from "@coursegit/db/connection";
import { starterVersions } from "@coursegit/db/schema/courses";
import { auditLog } from "@coursegit/db/schema/record";
import { refDisagreements, repos } from "@coursegit/db/schema/repos";
import { eq, isNull, min } from "drizzle-orm";

export type FoundDisagreement = typeof refDisagreements.$inferSelect;

export interface ComparedRepo {
  id: string;
  taskId: number | null;
  /** It is known to have got its refs from pushes and starter code alone, so a ref that the record lacks is a fault. */
  onlyPushed: boolean;
  hadDisagreements: boolean;
}

/**
 * All repositories that are not deleted. An imported one has refs that no push made, and only the audit log tells of
 * imports. So one that is older than the log's oldest row is not `onlyPushed` either.
 */
export async function reposToCompare(db: Db): Promise<ComparedRepo[]> {
  const rows = await db
    .select({ id: repos.id, taskId: repos.taskId, createdAt: repos.createdAt })
    .from(repos)
    .where(isNull(repos.deletedAt))
    .orderBy(repos.id);
  const imports = await db.select({ id: auditLog.repoId }).from(auditLog).where(eq(auditLog.action, "import repo"));
  const [oldest] = await db.select({ at: min(auditLog.at) }).from(auditLog);
  const noted = await db.selectDistinct({ id: refDisagreements.repoId }).from(refDisagreements);
  const [imported, disagreed] = [new Set(imports.map(({ id }) => id)), new Set(noted.map(({ id }) => id))];
  return rows.map(({ id, taskId, createdAt }) => ({
    id,
    taskId,
    onlyPushed: taskId !== null && !imported.has(id) && createdAt >= (oldest?.at ?? Infinity),
    hadDisagreements: disagreed.has(id),
  }));
}

/** The commits of all the task's versions, withdrawn ones included. */
export async function starterCommits(db: Db, taskId: number): Promise<string[]> {
  const rows = await db
    .select({ commit: starterVersions.commitId })
    .from(starterVersions)
    .where(eq(starterVersions.taskId, taskId));
  return rows.map(({ commit }) => commit);
}

export function replaceDisagreements(db: Db, repoId: string, found: FoundDisagreement[]): Promise<void> {
  return transaction(db, async (tx) => {
    await tx.delete(refDisagreements).where(eq(refDisagreements.repoId, repoId));
    if (found.length > 0) await tx.insert(refDisagreements).values(found);
  });
}
