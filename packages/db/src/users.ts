import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { and, eq, gt, sql } from "drizzle-orm";
import { type Db, isEmpty } from "./connection.ts";
import { users } from "./schema/users.ts";

export interface User {
  id: number;
  login: string;
  email: string | null;
  name: string | null;
  disabled: boolean;
  hasPassword: boolean;
  createdAt: Date;
}

export type UserColumns = Partial<
  Pick<typeof users.$inferInsert, "email" | "importedEmail" | "name" | "passwordHash" | "disabled">
>;

function selectUsers(db: Db) {
  const { id, login, email, name, disabled, createdAt } = users;
  const hasPassword = sql`${users.passwordHash} IS NOT NULL`.mapWith(Boolean);
  return db.select({ id, login, email, name, disabled, hasPassword, createdAt }).from(users);
}

const hasEmail = (email: string) => sql`${users.emailKey} = CAST(LOWER(${email}) AS BINARY)`;

export async function findUser(db: Db, login: string): Promise<User | null> {
  return (await selectUsers(db).where(eq(users.login, login)))[0] ?? null;
}

export async function findUserByEmail(db: Db, email: string): Promise<User | null> {
  return (await selectUsers(db).where(hasEmail(email)))[0] ?? null;
}

/** Holds off other changes to the account until the transaction ends. */
export async function lockUser(tx: Db, login: string): Promise<User | null> {
  return (await selectUsers(tx).where(eq(users.login, login)).for("update"))[0] ?? null;
}

export async function pageOfUsers(db: Db, page: PageRequest, email?: string): Promise<Page<User>> {
  const rows = await selectUsers(db)
    .where(and(gt(users.login, afterName(page)), email === undefined ? undefined : hasEmail(email)))
    .orderBy(users.login)
    .limit(page.limit + 1);
  return toPage(rows, page, (user) => user.login);
}

export async function insertUser(db: Db, login: string, columns: UserColumns): Promise<void> {
  await db.insert(users).values({ login, ...columns });
}

export async function updateUser(db: Db, id: number, columns: UserColumns): Promise<void> {
  if (!isEmpty(columns)) await db.update(users).set(columns).where(eq(users.id, id));
}

export async function removeUser(db: Db, id: number): Promise<void> {
  await db.delete(users).where(eq(users.id, id));
}
