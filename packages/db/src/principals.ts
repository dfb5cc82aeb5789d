/** Turns each kind of credential into the one principal type. */
import { ADMIN, type Credential, FULL_SCOPE, type Principal, type UserPrincipal } from "@coursegit/core/facts";
import { isFingerprint } from "@coursegit/core/keys/public-key";
import { parseOwnerName } from "@coursegit/core/names";
import { type Column, eq, type SQL, sql } from "drizzle-orm";
import { type Db, once } from "./connection.ts";
import { sshKeys, tokens, users } from "./schema/users.ts";
import { KEY, sharedLookUp } from "./shared-look-up.ts";

const value = sql.placeholder("value");
const user = { id: users.id, login: users.login, disabled: users.disabled };

type UserRow = { id: number; login: string; disabled: boolean };

/** A login written by SQL that is not a name has no way in: it would reach paths, refs and terminals. */
function principal(row: UserRow, credential: Credential): UserPrincipal | null {
  if (parseOwnerName(row.login) === null) return null;
  return {
    kind: "user",
    id: row.id,
    login: row.login,
    disabled: row.disabled,
    credential,
    scope: FULL_SCOPE,
    expiresAt: null,
  };
}

const keyQuery = once((db) =>
  db
    .select(user)
    .from(sshKeys)
    .innerJoin(users, eq(users.id, sshKeys.userId))
    .where(eq(sshKeys.fingerprint, value))
    .prepare(),
);

export async function principalOfKey(db: Db, fingerprint: string): Promise<UserPrincipal | null> {
  if (!isFingerprint(fingerprint)) return null;
  const [row] = await keyQuery(db).execute({ value: fingerprint });
  return row ? principal(row, { kind: "key", fingerprint }) : null;
}

function tokenQuery(type: (typeof KEY)["bytes" | "number"], column: Column) {
  const { access, courseId, taskId, repoId, reposOnly, expiresAt } = tokens;
  return sharedLookUp({ key: type }, (db, { n, table, key }) =>
    db
      .select({
        n,
        ...user,
        email: users.email,
        tokenId: tokens.id,
        expiresAt,
        scope: { access, courseId, taskId, repoId, reposOnly },
      })
      .from(table)
      .innerJoin(tokens, eq(column, key))
      .innerJoin(users, eq(users.id, tokens.userId))
      .prepare(),
  );
}

const tokenByHash = tokenQuery(KEY.bytes, tokens.hash);
const tokenById = tokenQuery(KEY.number, tokens.id);

export interface TokenHolder {
  principal: UserPrincipal;
  email: string | null;
}

function tokenHolder(row: Awaited<ReturnType<typeof tokenById>>): TokenHolder | null {
  const holder = row && principal(row, { kind: "token", id: row.tokenId });
  return holder ? { principal: { ...holder, scope: row.scope, expiresAt: row.expiresAt }, email: row.email } : null;
}

export function holderOfToken(db: Db, hash: string): Promise<TokenHolder | null> {
  return tokenByHash(db, { key: hash }).then(tokenHolder);
}

const accountQuery = (where: SQL) =>
  once((db) =>
    db
      .select({ ...user, email: users.email, passwordHash: users.passwordHash })
      .from(users)
      .where(where)
      .prepare(),
  );

const accountById = accountQuery(eq(users.id, value));
const accountByLogin = accountQuery(eq(users.login, value));
const accountByEmail = accountQuery(sql`${users.emailKey} = CAST(LOWER(${value}) AS BINARY)`);

export interface Account {
  /** Who the caller is, once the password has been verified. */
  principal: UserPrincipal;
  email: string | null;
  passwordHash: string | null;
}

async function account(query: ReturnType<typeof accountById>, key: string | number): Promise<Account | null> {
  const [row] = await query.execute({ value: key });
  const owner = row && principal(row, { kind: "password", userId: row.id });
  return owner ? { principal: owner, email: row.email, passwordHash: row.passwordHash } : null;
}

export async function findAccount(db: Db, loginOrEmail: string): Promise<Account | null> {
  if (loginOrEmail.includes("@")) return account(accountByEmail(db), loginOrEmail);
  const login = parseOwnerName(loginOrEmail);
  return login === null ? null : account(accountByLogin(db), login);
}

/** Looks up a credential that was verified earlier in the same request. Null if it has been removed since. */
export async function principalOf(db: Db, credential: Credential): Promise<Principal | null> {
  switch (credential.kind) {
    case "admin":
      return ADMIN;
    case "key":
      return principalOfKey(db, credential.fingerprint);
    case "token":
      return tokenHolder(await tokenById(db, { key: credential.id }))?.principal ?? null;
    case "password":
      return (await account(accountById(db), credential.userId))?.principal ?? null;
    default:
      return null;
  }
}
