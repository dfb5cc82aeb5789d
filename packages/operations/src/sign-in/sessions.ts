/** Sessions of the pages. One is worth what the credential that opened it is worth now, and never more. */
import { decide } from "@coursegit/core/decision/decide";
import type { Credential, UserPrincipal } from "@coursegit/core/facts";
import type { Origin } from "@coursegit/core/pass";
import { fail, insist } from "@coursegit/core/refusal";
import { hashToken, looksLikeToken, randomId } from "@coursegit/core/secrets";
import { type Db, transaction } from "@coursegit/db/connection";
import { findAccount, principalOf } from "@coursegit/db/principals";
import {
  findSession,
  insertSession,
  passwordStampOf,
  removeSession,
  type SessionRow,
  trimSignIns,
  updateSession,
} from "@coursegit/db/sessions";
import { auditChange } from "../audit.ts";
import { authorize } from "../authorize.ts";
import { putUser } from "../provisioning/users.ts";
import type { Caller, Services } from "../services.ts";
import { authenticate } from "./authenticate.ts";
import { checkPassword } from "./passwords.ts";

export const SESSION = { idleMinutes: 30, hours: 8, perUser: 20 };

export interface Session {
  id: number;
  principal: UserPrincipal;
  way: SessionRow["way"];
}

/** The token or key that a session or a link rests on. With neither, it rests on the account alone. */
export type Grounds = Pick<SessionRow, "tokenId" | "fingerprint">;

export function groundsOf(credential: Credential): Grounds {
  return {
    tokenId: credential.kind === "token" ? credential.id : null,
    fingerprint: credential.kind === "key" ? credential.fingerprint : null,
  };
}

/** Null if the token or key is gone, or has become someone else's. */
export async function principalOn(
  db: Db,
  userId: number,
  { tokenId, fingerprint }: Grounds,
): Promise<UserPrincipal | null> {
  let credential: Credential = { kind: "password", userId };
  if (tokenId !== null) credential = { kind: "token", id: tokenId };
  else if (fingerprint !== null) credential = { kind: "key", fingerprint };
  const principal = await principalOf(db, credential);
  return principal?.kind === "user" && principal.id === userId ? principal : null;
}

/** Returns the session's secret, which is not stored. */
export function openSession(
  db: Db,
  caller: Caller & { principal: UserPrincipal },
  { way, passwordStamp }: Pick<SessionRow, "way" | "passwordStamp">,
): Promise<string> {
  const { id: userId, login, credential } = caller.principal;
  const secret = randomId(32);
  const times = { usedAt: new Date(), endsAt: new Date(Date.now() + SESSION.hours * 3_600_000) };
  const row = { userId, hash: hashToken(secret), way, passwordStamp, ...groundsOf(credential), ...times };
  return transaction(db, async (tx) => {
    const id = await insertSession(tx, row);
    await trimSignIns(tx, "sessions", [userId], SESSION.perUser);
    const principal: UserPrincipal = { ...caller.principal, credential: { kind: "session", id } };
    const detail = `by ${way}${row.tokenId ? ` token:${row.tokenId}` : ""}${row.fingerprint ? ` key:${row.fingerprint}` : ""}`;
    await auditChange(tx, { ...caller, principal }, { action: "sign in", target: login, detail });
    return secret;
  });
}

/** Takes what git takes: a login or an e-mail address, with a password or a token. */
export async function signIn(services: Services, origin: Origin, name: string, typed: string): Promise<string> {
  // Read first, so that a password that is changed while the old one is being checked ends this session too.
  const account = await findAccount(services.db, name);
  const secret = looksLikeToken(typed.trim()) ? typed.trim() : typed;
  const principal = insist(await authenticate(services, { kind: "basic", name, secret }, origin));
  if (principal.kind !== "user") {
    fail("forbidden", "The admin token does not sign in to the pages.", "Sign in as a user, or make a link with it.");
  }
  const caller = { ...origin, principal };
  authorize(services, caller, { on: "self" });
  const way = principal.credential.kind === "token" ? "token" : "password";
  return openSession(services.db, caller, { way, passwordStamp: hashToken(account?.passwordHash ?? "") });
}

/** Null if there is no such session, or if it has ended. */
export async function resumeSession({ db }: Services, secret: string): Promise<Session | null> {
  const row = await findSession(db, hashToken(secret));
  if (!row) return null;
  const now = new Date();
  const idleMinutes = (now.getTime() - row.usedAt.getTime()) / 60_000;
  const current = now < row.endsAt && idleMinutes < SESSION.idleMinutes && row.passwordStamp === row.currentStamp;
  const principal = current ? await principalOn(db, row.userId, row) : null;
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

/** A link or a token is the way back in for someone who has forgotten the password, so only a password needs repeating. */
export const needsOldPassword = ({ way }: Session): boolean => way === "password";

/** Ends the user's other sessions. This one goes on under the new secret that is returned. */
export async function changePassword(
  services: Services,
  origin: Origin,
  session: Session,
  { old, password }: { old: string; password: string },
): Promise<string> {
  const { principal } = session;
  if (services.settings.passwordUrl) {
    fail("forbidden", "Your password is not kept on this server.", "Change it where you got it.");
  }
  const proof = needsOldPassword(session) ? await checkPassword(services, principal.login, old, origin) : principal;
  if (proof.kind === "refused" && proof.code === "unauthenticated") {
    fail("forbidden", "The current password is wrong.", "Type it again.");
  }
  insist(proof);
  await putUser(services, { ...origin, principal }, principal.login, { password });
  const secret = randomId(32);
  const passwordStamp = await passwordStampOf(services.db, principal.id);
  await updateSession(services.db, session.id, { hash: hashToken(secret), passwordStamp });
  return secret;
}
