/** Reads the prefixes that have been delegated to a user. See core/prefixes.ts. */
import { parsePrefix } from "@coursegit/core/prefixes";
import type { Db } from "@coursegit/db/connection";
import { delegations } from "@coursegit/db/schema/delegations";
import { eq, sql } from "drizzle-orm";

/** A column for a query of `users`, so that only a delegate's request costs the further query. */
export const isDelegate = sql`EXISTS (SELECT 1 FROM delegations WHERE delegations.user_id = users.id)`.mapWith(Boolean);

/** Leaves out a prefix, written by SQL, that is not valid. */
export async function delegatedPrefixes(db: Db, userId: number): Promise<string[]> {
  const rows = await db
    .selectDistinct({ prefix: delegations.prefix })
    .from(delegations)
    .where(eq(delegations.userId, userId))
    .orderBy(delegations.prefix);
  return rows.flatMap(({ prefix }) => parsePrefix(prefix) ?? []);
}
