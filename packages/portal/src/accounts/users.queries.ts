import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { type Db, isEmpty } from "@coursegit/db/connection";
import { users } from "@coursegit/db/schema/users";
import { selectUsers, type User } from "@coursegit/gate/identity/users.queries";
import { and, eq, gt, sql } from "drizzle-orm";

type UserColumns = Partial<
  Pick<typeof users.$inferInsert, "email" | "importedEmail" | "name" | "passwordHash" | "disabled">
>;

const hasEmail = (email: string) => sql`${users.emailKey} = CAST(LOWER(${email}) AS BINARY)`;

export async function findUser(db: Db, login: string): Promise<User | null> {
  return (await selectUsers(db).where(eq(users.login, login)))[0] ?? null;
}

export async function findUserByEmail(db: Db, email: string): Promise<User | null> {
  return (await selectUsers(db).where(hasEmail(email)))[0] ?? null;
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
