/** Looks up the user of a key, a token or a password, and gives each the same `UserPrincipal` type. */
import { ADMIN, type Credential, FULL_SCOPE, type Principal, type UserPrincipal } from "@coursegit/core/facts";
import { isFingerprint } from "@coursegit/core/keys/public-key";
import { parseOwnerName } from "@coursegit/core/names";
import type { Seal, SealEntry } from "@coursegit/core/seal";
import { type Db, oncePerPool } from "@coursegit/db/connection";
import { coursePasswords, sshKeys, tokens, users } from "@coursegit/db/schema/users";
import { KEY_TYPE, sharedLookUp } from "@coursegit/db/shared-look-up";
import { and, type Column, eq, type SQL, sql } from "drizzle-orm";
import { delegatedPrefixes, isDelegate } from "./prefixes.queries.ts";
import { sealedCourses } from "./seals.queries.ts";
import { passwordStamp } from "./users.queries.ts";

const value = sql.placeholder("value");
const user = { id: users.id, login: users.login, disabled: users.disabled };

type UserRow = { id: number; login: string; disabled: boolean };

/**
 * Null if the login, written by SQL, is not a valid name. That user cannot sign in, because a login goes into paths,
 * refs and terminals.
 */
function principal(row: UserRow, credential: Credential): UserPrincipal | null {
  if (parseOwnerName(row.login) === null) return null;
  return {
    kind: "user",
    id: row.id,
    login: row.login,
    disabled: row.disabled,
    credential,
    scope: FULL_SCOPE,
    seal: null,
    expiresAt: null,
  };
}

/** Only a delegate costs a further query. */
async function withPrefixes(db: Db, found: UserPrincipal, row: { isDelegate: boolean }): Promise<UserPrincipal> {
  return row.isDelegate ? { ...found, prefixes: await delegatedPrefixes(db, found.id) } : found;
}

/** Only a sealed credential costs a further query. */
async function withSeal(db: Db, found: UserPrincipal, seal: Seal | null): Promise<UserPrincipal> {
  return seal ? { ...found, seal: await sealedCourses(db, seal) } : found;
}

const keyQuery = (seal: SQL<Seal | null>, isDelegate: SQL<boolean>) =>
  oncePerPool((db) =>
    db
      .select({ ...user, seal, isDelegate })
      .from(sshKeys)
      .innerJoin(users, eq(users.id, sshKeys.userId))
      .where(eq(sshKeys.fingerprint, value))
      .prepare(),
  );

const keyWithSeal = keyQuery(sql`${sshKeys.seal}`.mapWith(sshKeys.seal), isDelegate);
// sshd's key look-up has a database user that may read only some columns, and neither `seal` nor delegations.
const keyAlone = keyQuery(sql<null>`NULL`, sql<boolean>`FALSE`);

export async function isKnownKey(db: Db, fingerprint: string): Promise<boolean> {
  const [row] = isFingerprint(fingerprint) ? await keyAlone(db).execute({ value: fingerprint }) : [];
  return !!row && principal(row, { kind: "key", fingerprint }) !== null;
}

export async function principalOfKey(db: Db, fingerprint: string): Promise<UserPrincipal | null> {
  const [row] = isFingerprint(fingerprint) ? await keyWithSeal(db).execute({ value: fingerprint }) : [];
  const found = row && principal(row, { kind: "key", fingerprint });
  return found ? withSeal(db, await withPrefixes(db, found, row), row.seal) : null;
}

function tokenQuery(type: (typeof KEY_TYPE)["bytes" | "number"], column: Column) {
  const { access, courseId, taskId, repoId, reposOnly, expiresAt } = tokens;
  return sharedLookUp({ key: type }, (db, { n, table, key }) =>
    db
      .select({
        n,
        ...user,
        isDelegate,
        email: users.email,
        tokenId: tokens.id,
        expiresAt,
        seal: tokens.seal,
        scope: { access, courseId, taskId, repoId, reposOnly },
      })
      .from(table)
      .innerJoin(tokens, eq(column, key))
      .innerJoin(users, eq(users.id, tokens.userId))
      .prepare(),
  );
}

const tokenByHash = tokenQuery(KEY_TYPE.bytes, tokens.hash);
const tokenById = tokenQuery(KEY_TYPE.number, tokens.id);

interface TokenUser {
  principal: UserPrincipal;
  email: string | null;
}

async function toTokenUser(db: Db, row: Awaited<ReturnType<typeof tokenById>>): Promise<TokenUser | null> {
  const found = row && principal(row, { kind: "token", id: row.tokenId });
  if (!found) return null;
  const { scope, expiresAt, seal, email } = row;
  return { principal: await withSeal(db, await withPrefixes(db, { ...found, scope, expiresAt }, row), seal), email };
}

export function findTokenUser(db: Db, hash: string): Promise<TokenUser | null> {
  return tokenByHash(db, { key: hash }).then((row) => toTokenUser(db, row));
}

const accountQuery = (where: SQL) =>
  oncePerPool((db) =>
    db
      .select({
        ...user,
        isDelegate,
        email: users.email,
        passwordHash: users.passwordHash,
        importedEmail: users.importedEmail,
        importedFor: users.importedForCourseId,
        importedBy: users.importedByUserId,
        course: { courseId: coursePasswords.courseId, issuerId: coursePasswords.issuerId, hash: coursePasswords.hash },
      })
      .from(users)
      .leftJoin(
        coursePasswords,
        and(eq(coursePasswords.userId, users.id), eq(coursePasswords.passwordStamp, passwordStamp)),
      )
      .where(where)
      .prepare(),
  );

const accountById = accountQuery(eq(users.id, value));
const accountByLogin = accountQuery(eq(users.login, value));
const accountByEmail = accountQuery(sql`${users.emailKey} = CAST(LOWER(${value}) AS BINARY)`);

/** An account, with what is needed to check a password for it. */
export interface PasswordAccount {
  /** Who the caller is, once the account's own password has been verified. */
  principal: UserPrincipal;
  email: string | null;
  passwordHash: string | null;
  coursePasswords: (SealEntry & { hash: string })[];
  /**
   * Set if only an instructor's roster says that `email` is this user's. It holds that roster's course. See
   * `matchAtBackend`.
   */
  emailSeal: Seal | null;
}

async function account(db: Db, query: typeof accountById, key: string | number): Promise<PasswordAccount | null> {
  const rows = await query(db).execute({ value: key });
  const [row] = rows;
  const owner = row && principal(row, { kind: "password", userId: row.id });
  if (!owner) return null;
  const { email, passwordHash, importedEmail, importedFor, importedBy } = row;
  return {
    principal: await withPrefixes(db, owner, row),
    email,
    passwordHash,
    coursePasswords: rows.flatMap(({ course }) => course ?? []),
    emailSeal: email && email === importedEmail ? [{ courseId: importedFor ?? 0, issuerId: importedBy }] : null,
  };
}

/** The principal of someone who typed one of the account's passwords. `seal` is null for the account's own password. */
export async function passwordPrincipal(
  db: Db,
  { principal }: PasswordAccount,
  seal: Seal | null,
): Promise<UserPrincipal> {
  if (!seal) return principal;
  return withSeal(db, { ...principal, credential: { kind: "password", userId: principal.id, seal } }, seal);
}

export async function findPasswordAccount(db: Db, loginOrEmail: string): Promise<PasswordAccount | null> {
  if (loginOrEmail.includes("@")) return account(db, accountByEmail, loginOrEmail);
  const login = parseOwnerName(loginOrEmail);
  return login === null ? null : account(db, accountByLogin, login);
}

/** Looks up a credential that was verified earlier in the same request. Null if it has been removed since. */
export async function principalOf(db: Db, credential: Credential): Promise<Principal | null> {
  switch (credential.kind) {
    case "admin":
      return ADMIN;
    case "key":
      return principalOfKey(db, credential.fingerprint);
    case "token":
      return (await toTokenUser(db, await tokenById(db, { key: credential.id })))?.principal ?? null;
    case "password": {
      const found = await account(db, accountById, credential.userId);
      return found && passwordPrincipal(db, found, credential.seal ?? null);
    }
    default:
      return null;
  }
}
