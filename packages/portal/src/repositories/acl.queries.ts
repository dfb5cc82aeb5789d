import type { Access } from "@coursegit/core/facts";
import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import type { Db } from "@coursegit/db/connection";
import { acl } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { and, eq, gt, type SQL } from "drizzle-orm";

export interface AclEntry {
  userId: number;
  login: string;
  access: Access;
}

const selectAcl = (db: Db, repoId: string, where: SQL) =>
  db
    .select({ userId: users.id, login: users.login, access: acl.access })
    .from(acl)
    .innerJoin(users, eq(users.id, acl.userId))
    .where(and(eq(acl.repoId, repoId), where))
    .orderBy(users.login);

export async function findAclEntry(db: Db, repoId: string, login: string): Promise<AclEntry | null> {
  return (await selectAcl(db, repoId, eq(users.login, login)))[0] ?? null;
}

export async function pageOfAcl(db: Db, repoId: string, page: PageRequest): Promise<Page<AclEntry>> {
  const rows = await selectAcl(db, repoId, gt(users.login, afterName(page))).limit(page.limit + 1);
  return toPage(rows, page, (entry) => entry.login);
}

export async function setAclEntry(db: Db, repoId: string, userId: number, access: Access): Promise<void> {
  await db.insert(acl).values({ repoId, userId, access }).onDuplicateKeyUpdate({ set: { access } });
}

export async function removeAclEntry(db: Db, repoId: string, userId: number): Promise<void> {
  await db.delete(acl).where(and(eq(acl.repoId, repoId), eq(acl.userId, userId)));
}
