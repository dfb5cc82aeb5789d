/** Keeps what upkeep found when it compared refs with the push record, so that staff can be told. */
import { and, eq, gt, notExists } from "drizzle-orm";
import { type Db, transaction } from "./connection.ts";
import { pushes } from "./schema/record.ts";
import { refDisagreements, repos } from "./schema/repos.ts";

export interface Disagreement {
  repoId: string;
  ref: string;
  /** The commit at which the record leaves the ref. Null if the record has no such ref, or has it deleted. */
  recorded: string | null;
  /** The commit that the ref holds. Null if the repository has no such ref. */
  actual: string | null;
}

export type FoundDisagreement = typeof refDisagreements.$inferSelect;

/** Leaves out a ref that has been pushed to since: that push recorded where it stands. */
export function disagreementsOfTask(db: Db, taskId: number): Promise<Disagreement[]> {
  const { repoId, ref, recorded, actual, lastPushId } = refDisagreements;
  const laterPush = db
    .select({ id: pushes.id })
    .from(pushes)
    .where(and(eq(pushes.repoId, repoId), eq(pushes.ref, ref), gt(pushes.id, lastPushId)));
  return db
    .select({ repoId, ref, recorded, actual })
    .from(refDisagreements)
    .innerJoin(repos, eq(repos.id, repoId))
    .where(and(eq(repos.taskId, taskId), notExists(laterPush)))
    .orderBy(repoId, ref);
}

export async function reposWithDisagreements(db: Db): Promise<Set<string>> {
  const rows = await db.selectDistinct({ id: refDisagreements.repoId }).from(refDisagreements);
  return new Set(rows.map(({ id }) => id));
}

export function replaceDisagreements(db: Db, repoId: string, found: FoundDisagreement[]): Promise<void> {
  return transaction(db, async (tx) => {
    await tx.delete(refDisagreements).where(eq(refDisagreements.repoId, repoId));
    if (found.length > 0) await tx.insert(refDisagreements).values(found);
  });
}
