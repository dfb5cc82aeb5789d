/** Queries for the versions of a task's starter code. */
import type { Db } from "@coursegit/db/connection";
import { starterVersions, tasks } from "@coursegit/db/schema/courses";
import { pushes, pushIntents } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { listStarterVersions, type StarterVersion } from "@coursegit/gate/access/starter-versions.queries";
import { and, eq, gte, isNull, max } from "drizzle-orm";

export async function staffOnlyPaths(db: Db, taskId: number): Promise<string> {
  const [row] = await db.select({ paths: tasks.staffOnlyPaths }).from(tasks).where(eq(tasks.id, taskId));
  if (!row) throw new Error(`task ${taskId} is gone`);
  return row.paths ?? "";
}

/** Holds off other changes to the versions until `tx` ends. False if there has been one since `seen` was read. */
export async function lockVersions(tx: Db, taskId: number, seen: StarterVersion[]): Promise<boolean> {
  await tx.select({ id: tasks.id }).from(tasks).where(eq(tasks.id, taskId)).for("update");
  const state = (rows: StarterVersion[]): string => rows.map(({ withdrawnAt }) => Boolean(withdrawnAt)).join();
  return state(await listStarterVersions(tx, taskId)) === state(seen);
}

async function setCurrent(tx: Db, taskId: number, row?: Pick<StarterVersion, "version" | "commitId">): Promise<void> {
  await tx
    .update(tasks)
    .set({ starterVersion: row?.version ?? null, starterCommit: row?.commitId ?? null })
    .where(eq(tasks.id, taskId));
}

export async function addStarterVersion(
  tx: Db,
  row: Omit<StarterVersion, "withdrawnAt" | "readsKnown">,
): Promise<void> {
  await setCurrent(tx, row.taskId, row);
  await tx.insert(starterVersions).values({ ...row, readsKnown: true });
}

/** Withdraws `first` and all later versions. `base` is the newest that remains. */
export async function markWithdrawn(tx: Db, first: StarterVersion, base: StarterVersion | undefined): Promise<void> {
  const { taskId, version, withdrawnAt } = starterVersions;
  await setCurrent(tx, first.taskId, base);
  await tx
    .update(starterVersions)
    .set({ withdrawnAt: new Date() })
    .where(and(eq(taskId, first.taskId), gte(version, first.version), isNull(withdrawnAt)));
}

/** The default branch, if staff have set it on purpose. */
export async function chosenBranch(db: Db, repoId: string): Promise<string | null> {
  const [row] = await db.select({ branch: repos.branchChosen }).from(repos).where(eq(repos.id, repoId));
  return row?.branch ?? null;
}

/** When a repository last got a commit, by a push or as starter code. Null if the record does not say. */
export async function receivedAt(db: Db, repoId: string, taskId: number | null, commit: string): Promise<Date | null> {
  // Read the intents first. One that becomes a recorded push between the two queries would otherwise be missed.
  const times: (Date | null | undefined)[] = [];
  for (const table of [pushIntents, pushes]) {
    const where = and(eq(table.repoId, repoId), eq(table.afterCommit, commit));
    times.push(
      (
        await db
          .select({ at: max(table.pushedAt) })
          .from(table)
          .where(where)
      )[0]?.at,
    );
  }
  const versions = taskId === null ? [] : await listStarterVersions(db, taskId);
  times.push(versions.find(({ commitId }) => commitId === commit)?.publishedAt);
  const known = times.flatMap((time) => time?.getTime() ?? []);
  return known.length > 0 ? new Date(Math.max(...known)) : null;
}
