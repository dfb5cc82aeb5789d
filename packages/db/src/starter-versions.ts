import { and, desc, eq } from "drizzle-orm";
import { type Db, transaction } from "./connection.ts";
import { starterVersions, tasks } from "./schema/courses.ts";

export type StarterVersion = typeof starterVersions.$inferSelect;

export function listStarterVersions(db: Db, taskId: number): Promise<StarterVersion[]> {
  return db.select().from(starterVersions).where(eq(starterVersions.taskId, taskId)).orderBy(starterVersions.version);
}

export async function findStarterVersion(
  db: Db,
  taskId: number,
  version: number | "newest",
): Promise<StarterVersion | null> {
  const [row] = await db
    .select()
    .from(starterVersions)
    .where(
      and(eq(starterVersions.taskId, taskId), version === "newest" ? undefined : eq(starterVersions.version, version)),
    )
    .orderBy(desc(starterVersions.version))
    .limit(1);
  return row ?? null;
}

export async function staffOnlyPaths(db: Db, taskId: number): Promise<string> {
  const [row] = await db.select({ paths: tasks.staffOnlyPaths }).from(tasks).where(eq(tasks.id, taskId));
  if (!row) throw new Error(`task ${taskId} is gone`);
  return row.paths ?? "";
}

/** Fails as a duplicate if someone else has published that number first. */
export function addStarterVersion(db: Db, row: typeof starterVersions.$inferInsert): Promise<void> {
  return transaction(db, async (tx) => {
    await tx
      .update(tasks)
      .set({ starterVersion: row.version, starterCommit: row.commitId })
      .where(eq(tasks.id, row.taskId));
    await tx.insert(starterVersions).values(row);
  });
}
