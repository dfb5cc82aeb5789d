/** Accounts, keys and acl rows, many at a time. */
import type { Access } from "@coursegit/core/facts";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { gitoliteKeys, gitoliteUsers } from "@coursegit/db/schema/imports";
import { acl } from "@coursegit/db/schema/repos";
import { sshKeys, users } from "@coursegit/db/schema/users";
import { and, eq, inArray, or } from "drizzle-orm";

function pluck<Row, Field extends keyof Row>(rows: Row[], field: Field): Row[Field][] {
  return rows.map((row) => row[field]);
}

export function allUsers(db: Db) {
  return db
    .select({ id: users.id, login: users.login, gitoliteName: gitoliteUsers.name })
    .from(users)
    .leftJoin(gitoliteUsers, eq(gitoliteUsers.userId, users.id));
}

/** Returns their IDs, by login. */
export async function addUsers(tx: Db, accounts: { login: string }[]): Promise<Map<string, number>> {
  const ids = new Map<string, number>();
  for (const logins of batches(pluck(accounts, "login"))) {
    await tx.insert(users).values(logins.map((login) => ({ login })));
    const rows = await tx.select({ id: users.id, login: users.login }).from(users).where(inArray(users.login, logins));
    for (const { id, login } of rows) ids.set(login, id);
  }
  return ids;
}

export async function linkUsers(tx: Db, accounts: { id: number; name: string }[]): Promise<void> {
  const { userId, name } = gitoliteUsers;
  for (const batch of batches(accounts)) {
    await tx.delete(gitoliteUsers).where(or(inArray(name, pluck(batch, "name")), inArray(userId, pluck(batch, "id"))));
    await tx.insert(gitoliteUsers).values(batch.map((account) => ({ userId: account.id, name: account.name })));
  }
}

export async function unlinkUsers(tx: Db, accounts: { id: number }[]): Promise<void> {
  for (const ids of batches(pluck(accounts, "id")))
    await tx.delete(gitoliteUsers).where(inArray(gitoliteUsers.userId, ids));
}

/** `importedId` is null for a key that no import added. */
export function allKeys(db: Db) {
  const { id, userId, fingerprint, seal } = sshKeys;
  return db
    .select({ id, userId, fingerprint, seal, login: users.login, importedId: gitoliteKeys.keyId })
    .from(sshKeys)
    .innerJoin(users, eq(users.id, userId))
    .leftJoin(gitoliteKeys, eq(gitoliteKeys.keyId, id));
}

export async function removeKeys(tx: Db, keys: { id: number }[]): Promise<void> {
  for (const ids of batches(pluck(keys, "id"))) await tx.delete(sshKeys).where(inArray(sshKeys.id, ids));
}

export async function addKeys(
  tx: Db,
  keys: { userId: number; publicKey: string; fingerprint: string }[],
): Promise<void> {
  for (const batch of batches(keys)) {
    await tx.insert(sshKeys).values(batch.map(({ userId, publicKey }) => ({ userId, publicKey })));
    const added = inArray(sshKeys.fingerprint, pluck(batch, "fingerprint"));
    await tx.insert(gitoliteKeys).values(await tx.select({ keyId: sshKeys.id }).from(sshKeys).where(added));
  }
}

export async function aclOf(db: Db, repoId: string): Promise<Map<number, Access>> {
  const rows = await db.select({ userId: acl.userId, access: acl.access }).from(acl).where(eq(acl.repoId, repoId));
  return new Map(rows.map(({ userId, access }) => [userId, access]));
}

export async function changeAcl(tx: Db, repoId: string, given: [number, Access][], taken: number[]): Promise<void> {
  for (const userIds of batches([...taken, ...given.map(([userId]) => userId)])) {
    await tx.delete(acl).where(and(eq(acl.repoId, repoId), inArray(acl.userId, userIds)));
  }
  for (const batch of batches(given)) {
    await tx.insert(acl).values(batch.map(([userId, access]) => ({ repoId, userId, access })));
  }
}
