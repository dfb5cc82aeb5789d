import type { Db } from "@coursegit/db/connection";
import { passwordFailures as table } from "@coursegit/db/schema/users";
import { accountKey } from "@coursegit/gate/identity/password-failures.queries";
import { eq, lte } from "drizzle-orm";

export async function forgetFailuresOf(db: Db, userId: number): Promise<void> {
  await db.delete(table).where(eq(table.account, accountKey(userId)));
}

export async function forgetFailures(db: Db, before: Date): Promise<void> {
  await db.delete(table).where(lte(table.since, before));
}
