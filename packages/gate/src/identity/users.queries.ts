/** Reads and locks accounts. */
import type { Db } from "@coursegit/db/connection";
import { users } from "@coursegit/db/schema/users";
import { eq, sql } from "drizzle-orm";

export interface User {
  id: number;
  login: string;
  email: string | null;
  name: string | null;
  disabled: boolean;
  hasPassword: boolean;
  createdAt: Date;
}

/** Holds off other changes to the account until the transaction ends. */
export async function lockUser(tx: Db, login: string): Promise<User | null> {
  return (await selectUsers(tx).where(eq(users.login, login)).for("update"))[0] ?? null;
}

export function selectUsers(db: Db) {
  const { id, login, email, name, disabled, createdAt } = users;
  const hasPassword = sql`${users.passwordHash} IS NOT NULL`.mapWith(Boolean);
  return db.select({ id, login, email, name, disabled, hasPassword, createdAt }).from(users);
}

/**
 * A digest of the account's password hash. Sessions, links and course passwords store it, and stop working when it
 * changes.
 */
export const passwordStamp = sql`SHA2(IFNULL(${users.passwordHash}, ''), 256)`.mapWith(String);
