import type { Db } from "@coursegit/db/connection";
import { repos } from "@coursegit/db/schema/repos";
import { eq } from "drizzle-orm";

/** Makes other transactions that do the same wait until this one ends. */
export async function lockRepoRow(tx: Db, repoId: string): Promise<void> {
  await tx.select({ id: repos.id }).from(repos).where(eq(repos.id, repoId)).for("update");
}
