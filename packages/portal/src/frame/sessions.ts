/**
 * The sessions of the pages. A session remembers the password, token or key that opened it, and checks that again on
 * every request. So it never has more rights than that credential has now.
 */

import { decide } from "@coursegit/core/decision/decide";
import type { Credential, UserPrincipal } from "@coursegit/core/facts";
import { hasCourse } from "@coursegit/core/seal";
import { hashToken, randomId } from "@coursegit/core/secrets";
import { type Db, transaction } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { type BackingCredential, backingCredentialOf } from "@coursegit/gate/identity/one-time-links";
import { principalOf } from "@coursegit/gate/identity/principals.queries";
import { type SessionRow, trimSignIns } from "@coursegit/gate/identity/sign-ins.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { findSession, insertSession, removeSession, updateSession } from "./sessions.queries.ts";

/** A session ends after `idleMinutes` without a request, and after `hours` in any case. */
export const SESSION_LIMITS = { idleMinutes: 30, hours: 8, perUser: 20 };

/** `way` says how the user signed in. */
export interface WebSession {
  id: number;
  principal: UserPrincipal;
  way: SessionRow["way"];
}

/**
 * The user, with the rights that the credential behind a session or a link has now. Null if that token or key is gone,
 * or has become someone else's.
 */
export async function currentPrincipal(
  db: Db,
  userId: number,
  { tokenId, fingerprint, seal }: BackingCredential,
): Promise<UserPrincipal | null> {
  let credential: Credential = { kind: "password", userId, seal: seal ?? undefined };
  if (tokenId !== null) credential = { kind: "token", id: tokenId };
  else if (fingerprint !== null) credential = { kind: "key", fingerprint };
  const principal = await principalOf(db, credential);
  if (principal?.kind !== "user" || principal.id !== userId) return null;
  // A session or a link may have lost a course that its token or key still reaches. Only courses in both seals count.
  if (!seal || !principal.seal) return principal;
  return { ...principal, seal: principal.seal.filter(({ courseId }) => hasCourse(seal, courseId)) };
}

/** Returns the session's secret. Only its hash is stored. */
export function openSession(
  db: Db,
  caller: Caller & { principal: UserPrincipal },
  { way, passwordStamp }: Pick<SessionRow, "way" | "passwordStamp">,
): Promise<string> {
  const { id: userId, login, seal } = caller.principal;
  const secret = randomId(32);
  const times = { usedAt: new Date(), endsAt: new Date(Date.now() + SESSION_LIMITS.hours * 3_600_000) };
  const row = {
    userId,
    hash: hashToken(secret),
    way,
    passwordStamp,
    ...backingCredentialOf(caller.principal),
    ...times,
  };
  return transaction(db, async (tx) => {
    const id = await insertSession(tx, row);
    await trimSignIns(tx, "sessions", [userId], seal, SESSION_LIMITS.perUser);
    const principal: UserPrincipal = { ...caller.principal, credential: { kind: "session", id } };
    const detail = `by ${way}${row.tokenId ? ` token:${row.tokenId}` : ""}${row.fingerprint ? ` key:${row.fingerprint}` : ""}`;
    await auditChange(tx, { ...caller, principal }, { action: "sign in", target: login, detail });
    return secret;
  });
}

/** Null if there is no such session, or if it has ended. */
export async function resumeSession({ db }: Services, secret: string): Promise<WebSession | null> {
  const row = await findSession(db, hashToken(secret));
  if (!row) return null;
  const now = new Date();
  const idleMinutes = (now.getTime() - row.usedAt.getTime()) / 60_000;
  const current =
    now < row.endsAt && idleMinutes < SESSION_LIMITS.idleMinutes && row.passwordStamp === row.currentStamp;
  const principal = current ? await currentPrincipal(db, row.userId, row) : null;
  if (!principal || decide({ principal }, { on: "self" }, now).kind === "refused") {
    await removeSession(db, row.hash);
    return null;
  }
  if (idleMinutes >= 1) await updateSession(db, row.id, { usedAt: now });
  return { id: row.id, way: row.way, principal: { ...principal, credential: { kind: "session", id: row.id } } };
}

export function signOut({ db }: Services, secret: string): Promise<void> {
  return removeSession(db, hashToken(secret));
}
