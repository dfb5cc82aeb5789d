/** What the database knows about how a repository came by its default branch. */
import { NO_COMMIT } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { and, eq } from "drizzle-orm";

export async function branchSettings(db: Db, repoId: string) {
  const [row] = await db
    .select({ kind: repos.kind, chosen: repos.branchChosen })
    .from(repos)
    .where(eq(repos.id, repoId));
  return row ?? { kind: null, chosen: null };
}

/** Null for a branch that no push made: it came with an import, or with the starter code. */
export async function pushThatMade(db: Db, repoId: string, ref: string): Promise<{ byStudent: boolean } | null> {
  const [first] = await db
    .select({ before: pushes.beforeCommit, byStudent: pushes.byStudent })
    .from(pushes)
    .where(and(eq(pushes.repoId, repoId), eq(pushes.ref, ref)))
    .orderBy(pushes.id)
    .limit(1);
  return first?.before === NO_COMMIT ? first : null;
}
