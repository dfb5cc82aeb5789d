/**
 * Stores one-time links, and limits how many links and sessions a user has. The portal has the other queries on them.
 */
import type { Seal } from "@coursegit/core/seal";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { sessions, signInLinks } from "@coursegit/db/schema/sessions";
import { and, desc, inArray } from "drizzle-orm";
import { sameSeal } from "./seals.queries.ts";

export async function insertLinks(db: Db, rows: (typeof signInLinks.$inferInsert)[]): Promise<void> {
  for (const batch of batches(rows)) await db.insert(signInLinks).values(batch);
}

/** Removes all but the newest `keep` that each of these users has with this seal. */
export async function trimSignIns(
  db: Db,
  kind: "sessions" | "links",
  userIds: number[],
  seal: Seal | null,
  keep: number,
): Promise<void> {
  const table = kind === "sessions" ? sessions : signInLinks;
  for (const batch of batches(userIds)) {
    const rows = await db
      .select({ id: table.id, userId: table.userId })
      .from(table)
      .where(and(inArray(table.userId, batch), sameSeal(table.seal, seal)))
      .orderBy(table.userId, desc(table.id));
    const old = rows.filter(({ userId }, index) => rows[index - keep]?.userId === userId).map(({ id }) => id);
    if (old.length > 0) await db.delete(table).where(inArray(table.id, old));
  }
}

export type SessionRow = typeof sessions.$inferSelect;
