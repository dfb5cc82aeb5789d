/** Keeps what upkeep found when it compared refs with the push record, so that staff can be told. */

import type { Db } from "@coursegit/db/connection";
import { pushes } from "@coursegit/db/schema/record";
import { refDisagreements, repos } from "@coursegit/db/schema/repos";
import { and, eq, gt, notExists } from "drizzle-orm";

export interface Disagreement {
  repoId: string;
  ref: string;
  /** The commit at which the record leaves the ref. Null if the record has no such ref, or has it deleted. */
  recorded: string | null;
  /** The commit that the ref holds. Null if the repository has no such ref. */
  actual: string | null;
}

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
