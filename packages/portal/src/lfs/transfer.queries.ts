import type { Db } from "@coursegit/db/connection";
import { lfsObjects } from "@coursegit/db/schema/lfs";
import { repos } from "@coursegit/db/schema/repos";
import { eq, sum } from "drizzle-orm";

export async function uploadedBytes(db: Db, repoId: string): Promise<number> {
  const [row] = await db
    .select({ bytes: sum(lfsObjects.size) })
    .from(lfsObjects)
    .where(eq(lfsObjects.repoId, repoId));
  return Number(row?.bytes ?? 0);
}

/** Makes other transactions that do the same wait until this one ends. */
export async function lockRepoRow(tx: Db, repoId: string): Promise<void> {
  await tx.select({ id: repos.id }).from(repos).where(eq(repos.id, repoId)).for("update");
}
