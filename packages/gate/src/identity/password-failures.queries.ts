/** Counts wrong passwords by account and address, for the throttle in passwords.ts. */
import { type Db, oncePerPool } from "@coursegit/db/connection";
import { passwordFailures as table } from "@coursegit/db/schema/users";
import { and, eq, gt, lte, sql } from "drizzle-orm";

const recentQuery = oncePerPool((db) =>
  db
    .select({ address: table.address, failures: table.failures })
    .from(table)
    .where(and(eq(table.account, sql.placeholder("account")), gt(table.since, sql.placeholder("since"))))
    .prepare(),
);

export function recentFailures(db: Db, account: string, since: Date): Promise<{ address: string; failures: number }[]> {
  return recentQuery(db).execute({ account, since });
}

/** Counts one more. A count that began before `windowStart` starts again. */
export async function countFailure(db: Db, account: string, address: string, windowStart: Date): Promise<void> {
  await db.delete(table).where(and(eq(table.account, account), lte(table.since, windowStart)));
  await db
    .insert(table)
    .values({ account, address, failures: 1, since: new Date() })
    .onDuplicateKeyUpdate({ set: { failures: sql`${table.failures} + 1` } });
}

/** What an account's wrong passwords are counted under. */
export const accountKey = (userId: number): string => `user:${userId}`;
