/** What the database knows of one repository's refs, for upkeep and backups. */
import { NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { pushes, pushIntents } from "@coursegit/db/schema/record";
import { eq } from "drizzle-orm";

export interface RefMove extends RefUpdate {
  id: number;
  requestId: string;
}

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
  // In this order: an intent can become a record between the two queries, but not the reverse.
  const intended = await read(pushIntents);
  return { intended, recorded: await read(pushes) };
}

export function recordedCommits({ recorded }: RefHistory): string[] {
  return [...new Set(recorded.map(({ after }) => after))].filter((commit) => commit !== NO_COMMIT);
}
