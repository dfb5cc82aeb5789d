import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import type { Db } from "@coursegit/db/connection";
import { delegations } from "@coursegit/db/schema/delegations";
import { users } from "@coursegit/db/schema/users";
import { eq, gt, type SQL } from "drizzle-orm";

function selectDelegations(db: Db, where: SQL, limit: number) {
  const { name, prefix, createdAt } = delegations;
  return db
    .select({ name, user: users.login, prefix, createdAt })
    .from(delegations)
    .innerJoin(users, eq(users.id, delegations.userId))
    .where(where)
    .orderBy(name)
    .limit(limit);
}

export type DelegationRow = Awaited<ReturnType<typeof selectDelegations>>[number];

export async function findDelegation(db: Db, name: string): Promise<DelegationRow | null> {
  return (await selectDelegations(db, eq(delegations.name, name), 1))[0] ?? null;
}

export async function pageOfDelegations(db: Db, page: PageRequest): Promise<Page<DelegationRow>> {
  const rows = await selectDelegations(db, gt(delegations.name, afterName(page)), page.limit + 1);
  return toPage(rows, page, ({ name }) => name);
}

export async function setDelegation(db: Db, name: string, set: { userId: number; prefix: string }): Promise<void> {
  await db
    .insert(delegations)
    .values({ name, ...set })
    .onDuplicateKeyUpdate({ set });
}

export async function removeDelegation(db: Db, name: string): Promise<void> {
  await db.delete(delegations).where(eq(delegations.name, name));
}
