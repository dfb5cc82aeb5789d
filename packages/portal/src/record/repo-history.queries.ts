/** What the database knows of one repository's refs, for upkeep and backups. */
import { NO_COMMIT, type RefUpdate } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { pushes, pushIntents } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { eq } from "drizzle-orm";

export interface Move extends RefUpdate {
  id: number;
  requestId: string;
}

export interface History {
  /** Oldest first. */
  recorded: Move[];
  intended: Move[];
}

export async function historyOf(db: Db, repoId: string): Promise<History> {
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

export function recordedCommits({ recorded }: History): string[] {
  return [...new Set(recorded.map(({ after }) => after))].filter((commit) => commit !== NO_COMMIT);
}

/** When the row of each repository was made, deleted or not. */
export async function repoBirths(db: Db, id?: string): Promise<Map<string, Date>> {
  const where = id === undefined ? undefined : eq(repos.id, id);
  const rows = await db.select({ id: repos.id, createdAt: repos.createdAt }).from(repos).where(where);
  return new Map(rows.map((row) => [row.id, row.createdAt]));
}
