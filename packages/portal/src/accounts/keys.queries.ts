import { afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import type { Seal } from "@coursegit/core/seal";
import type { Db } from "@coursegit/db/connection";
import { sshKeys } from "@coursegit/db/schema/users";
import { sameSeal, visibleTo } from "@coursegit/gate/identity/seals.queries";
import { and, eq, gt } from "drizzle-orm";

export type KeyRow = typeof sshKeys.$inferSelect;

export async function findKey(db: Db, name: { id: number } | { fingerprint: string }): Promise<KeyRow | null> {
  const where = "id" in name ? eq(sshKeys.id, name.id) : eq(sshKeys.fingerprint, name.fingerprint);
  return (await db.select().from(sshKeys).where(where))[0] ?? null;
}

export async function pageOfKeys(db: Db, userId: number, seal: Seal | null, page: PageRequest): Promise<Page<KeyRow>> {
  const rows = await db
    .select()
    .from(sshKeys)
    .where(and(eq(sshKeys.userId, userId), visibleTo(sshKeys.seal, seal), gt(sshKeys.id, afterNumber(page))))
    .orderBy(sshKeys.id)
    .limit(page.limit + 1);
  return toPage(rows, page, (key) => key.id);
}

export function countKeys(db: Db, userId: number, seal: Seal | null): Promise<number> {
  return db.$count(sshKeys, and(eq(sshKeys.userId, userId), sameSeal(sshKeys.seal, seal)));
}

export async function insertKey(db: Db, userId: number, publicKey: string, seal: Seal | null): Promise<KeyRow> {
  const [{ insertId }] = await db.insert(sshKeys).values({ userId, publicKey, seal });
  return (await findKey(db, { id: insertId })) as KeyRow;
}

export async function setKeySeal(db: Db, id: number, seal: Seal | null): Promise<void> {
  await db.update(sshKeys).set({ seal }).where(eq(sshKeys.id, id));
}

export async function setKeyLine(db: Db, id: number, publicKey: string): Promise<void> {
  await db.update(sshKeys).set({ publicKey }).where(eq(sshKeys.id, id));
}

export async function removeKey(db: Db, id: number): Promise<void> {
  await db.delete(sshKeys).where(eq(sshKeys.id, id));
}
