/** The published versions of a task's starter code, and who has read them. */
import { and, eq, gte, inArray, isNull, max } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { starterReads, starterVersions, tasks } from "./schema/courses.ts";
import { pushes, pushIntents } from "./schema/record.ts";
import { repos } from "./schema/repos.ts";
import { users } from "./schema/users.ts";

export type StarterVersion = typeof starterVersions.$inferSelect;
export type StarterRead = typeof starterReads.$inferSelect;

export function listStarterVersions(db: Db, taskId: number): Promise<StarterVersion[]> {
  return db.select().from(starterVersions).where(eq(starterVersions.taskId, taskId)).orderBy(starterVersions.version);
}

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

export async function isWithdrawn(db: Db, taskId: number, commit: string): Promise<boolean> {
  const rows = await db
    .select({ withdrawnAt: starterVersions.withdrawnAt })
    .from(starterVersions)
    .where(and(eq(starterVersions.taskId, taskId), eq(starterVersions.commitId, commit)));
  return rows.some(({ withdrawnAt }) => withdrawnAt !== null);
}

export async function addStarterRead(db: Db, read: StarterRead): Promise<void> {
  await db
    .insert(starterReads)
    .values(read)
    .onDuplicateKeyUpdate({ set: { login: read.login } });
}

/**
 * Counts everyone who has ever opened a repository with git as a reader of a version that it has offered: they may have
 * held that connection open. The rows are not `withGit`, so they do not make the repository keep the version.
 */
export async function addPossibleReads(db: Db, taskId: number, repoId: string, commitId: string): Promise<void> {
  const readers = await db
    .selectDistinct({ userId: starterReads.userId, login: starterReads.login })
    .from(starterReads)
    .where(and(eq(starterReads.taskId, taskId), eq(starterReads.repoId, repoId), eq(starterReads.withGit, true)));
  for (const reader of readers) await addStarterRead(db, { ...reader, taskId, repoId, commitId, withGit: false });
}

/** With each reader's login of today. */
export function starterReadsOf(db: Db, taskId: number, commits: string[]) {
  const { repoId, commitId, userId, withGit } = starterReads;
  return db
    .select({ repoId, commitId, userId, withGit, login: starterReads.login, loginToday: users.login })
    .from(starterReads)
    .leftJoin(users, eq(users.id, starterReads.userId))
    .where(and(eq(starterReads.taskId, taskId), inArray(commitId, commits)));
}

/** The default branch, if staff have set it on purpose. */
export async function chosenBranch(db: Db, repoId: string): Promise<string | null> {
  const [row] = await db.select({ branch: repos.branchChosen }).from(repos).where(eq(repos.id, repoId));
  return row?.branch ?? null;
}

/** When a repository last got a commit, by a push or as starter code. Null if the record does not say. */
export async function receivedAt(db: Db, repoId: string, taskId: number | null, commit: string): Promise<Date | null> {
  // In this order: an intent can become a record between the two queries, but not the reverse.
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
