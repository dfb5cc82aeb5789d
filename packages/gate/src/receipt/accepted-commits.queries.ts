/** The commits that staff have made submissions. */

import type { Db } from "@coursegit/db/connection";
import { repos } from "@coursegit/db/schema/repos";
import { acceptedCommits } from "@coursegit/db/schema/submissions";
import { and, eq, getTableColumns, inArray } from "drizzle-orm";

export type Acceptance = Omit<typeof acceptedCommits.$inferSelect, "commitId"> & { commit: string };

export function acceptancesOfTask(db: Db, taskId: number, repoIds?: string[]): Promise<Acceptance[]> {
  const { commitId, ...columns } = getTableColumns(acceptedCommits);
  return db
    .select({ ...columns, commit: commitId })
    .from(acceptedCommits)
    .innerJoin(repos, eq(repos.id, acceptedCommits.repoId))
    .where(and(eq(repos.taskId, taskId), repoIds && inArray(repos.id, repoIds)));
}
