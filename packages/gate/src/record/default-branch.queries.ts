/** What the database knows about a repository's default branch and its history. */
import { NO_COMMIT } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { and, desc, eq, inArray, max } from "drizzle-orm";

export async function branchSettings(db: Db, repoId: string) {
  const [row] = await db
    .select({ kind: repos.kind, chosen: repos.branchChosen })
    .from(repos)
    .where(eq(repos.id, repoId));
  return row ?? { kind: null, chosen: null };
}

/** The push that created a branch. Null for a branch that came with an import, or with the starter code. */
export async function pushThatMade(db: Db, repoId: string, ref: string): Promise<{ byStudent: boolean } | null> {
  const [first] = await db
    .select({ before: pushes.beforeCommit, byStudent: pushes.byStudent })
    .from(pushes)
    .where(and(eq(pushes.repoId, repoId), eq(pushes.ref, ref)))
    .orderBy(pushes.id)
    .limit(1);
  return first?.before === NO_COMMIT ? first : null;
}

/** The commits before and after the latest pushes to a repository's default branch. */
export async function defaultBranchMoves(
  db: Db,
  repoId: string,
  limit: number,
  { rewinds = false } = {},
): Promise<[before: string, after: string][]> {
  const rows = await db
    .select({ before: pushes.beforeCommit, after: pushes.afterCommit })
    .from(pushes)
    .where(
      and(eq(pushes.repoId, repoId), eq(pushes.onDefaultBranch, true), rewinds ? eq(pushes.rewound, true) : undefined),
    )
    .orderBy(desc(pushes.id))
    .limit(limit);
  return rows.map(({ before, after }) => [before, after]);
}

/** For each branch that has been the default, the commit of the last push to it while it was. */
export async function defaultBranchEnds(db: Db, repoId: string): Promise<string[]> {
  const last = await db
    .select({ id: max(pushes.id) })
    .from(pushes)
    .where(and(eq(pushes.repoId, repoId), eq(pushes.onDefaultBranch, true)))
    .groupBy(pushes.ref);
  const ids = last.flatMap(({ id }) => id ?? []);
  const rows = await db.select({ after: pushes.afterCommit }).from(pushes).where(inArray(pushes.id, ids));
  return rows.map(({ after }) => after);
}
