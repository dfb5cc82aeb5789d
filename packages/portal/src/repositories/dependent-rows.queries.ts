/**
 * Some tables refer to a repository, course or task without a foreign key. These queries move or delete their rows
 * along with it.
 */

import type { Db } from "@coursegit/db/connection";
import { courses, tasks } from "@coursegit/db/schema/courses";
import { pushes, pushIntents } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { tokens } from "@coursegit/db/schema/users";
import { deliveries } from "@coursegit/db/schema/webhooks";
import { eq, inArray, min, type SQL } from "drizzle-orm";

const TABLES_WITH_REPO_ID = [pushIntents, pushes, deliveries, tokens];

/**
 * Gives a repository another ID. Foreign keys move its acl rows and ref rules. The audit log is history, and keeps the
 * old ID.
 */
export async function renameRepo(tx: Db, from: string, to: string): Promise<void> {
  await tx.update(repos).set({ id: to }).where(eq(repos.id, from));
  for (const table of TABLES_WITH_REPO_ID) await tx.update(table).set({ repoId: to }).where(eq(table.repoId, from));
}

/** Whether any of these tables names the ID, as they still do after a repository's row was deleted by SQL. */
export async function hasRowsOfRepo(db: Db, repoId: string): Promise<boolean> {
  for (const table of TABLES_WITH_REPO_ID) if ((await db.$count(table, eq(table.repoId, repoId))) > 0) return true;
  return false;
}

export async function firstPushTime(db: Db, repoId: string): Promise<Date | null> {
  const [row] = await db
    .select({ at: min(pushes.pushedAt) })
    .from(pushes)
    .where(eq(pushes.repoId, repoId));
  return row?.at ?? null;
}

export async function removeRepoTokens(db: Db, repoId: string): Promise<void> {
  await db.delete(tokens).where(eq(tokens.repoId, repoId));
}

async function removePushes(tx: Db, where: SQL): Promise<void> {
  await tx.delete(deliveries).where(inArray(deliveries.pushId, tx.select({ id: pushes.id }).from(pushes).where(where)));
  await tx.delete(pushes).where(where);
}

export async function removeRepoRows(tx: Db, id: string): Promise<void> {
  for (const table of TABLES_WITH_REPO_ID) await tx.delete(table).where(eq(table.repoId, id));
  await tx.delete(repos).where(eq(repos.id, id));
}

/** Foreign keys delete the rows of all other tables. False if it was gone already. */
export async function removeCourseOrTask(tx: Db, kind: "course" | "task", id: number): Promise<boolean> {
  const column = kind === "course" ? "courseId" : "taskId";
  await removePushes(tx, eq(pushes[column], id));
  for (const table of [pushIntents, tokens]) await tx.delete(table).where(eq(table[column], id));
  const table = kind === "course" ? courses : tasks;
  const [{ affectedRows }] = await tx.delete(table).where(eq(table.id, id));
  return affectedRows > 0;
}

/** The IDs of all tasks, deleted ones included. */
export async function knownTaskIds(db: Db): Promise<Set<number>> {
  return new Set((await db.select({ id: tasks.id }).from(tasks)).map((task) => task.id));
}
