/**
 * What the database knows of how one repository's refs have moved. Backups, upkeep and withdrawals compare this with
 * the folder.
 */
import { NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { pushes, pushIntents } from "@coursegit/db/schema/record";
import { eq } from "drizzle-orm";

export interface RefMove extends RefUpdate {
  id: number;
  requestId: string;
}

/**
 * `recorded` are pushes in the record. `intended` are pushes that were approved and are not recorded yet: git may or
 * may not have made them.
 */
export interface RefHistory {
  /** Oldest first. */
  recorded: RefMove[];
  intended: RefMove[];
}

export async function refHistoryOf(db: Db, repoId: string): Promise<RefHistory> {
  const read = (table: typeof pushes | typeof pushIntents) =>
    db
      .select({
        id: table.id,
        requestId: table.requestId,
        ref: table.ref,
        before: table.beforeCommit,
        after: table.afterCommit,
      })
      .from(table)
      .where(eq(table.repoId, repoId))
      .orderBy(table.id);
  // Read the intents first. One that becomes a recorded push between the two queries then shows in both, and in the
  // other order it would show in neither.
  const intended = await read(pushIntents);
  return { intended, recorded: await read(pushes) };
}

export function recordedCommits({ recorded }: RefHistory): string[] {
  return [...new Set(recorded.map(({ after }) => after))].filter((commit) => commit !== NO_COMMIT);
}
