/** What the pages do with a password. Apart from sessions.ts, because the SSH shell's bundle cannot hold argon2. */
import { isDeepStrictEqual } from "node:util";
import type { Origin } from "@coursegit/core/pass";
import { fail, insist } from "@coursegit/core/refusal";
import { covers } from "@coursegit/core/seal";
import { hashToken, looksLikeToken, randomId } from "@coursegit/core/secrets";
import { authorize } from "@coursegit/gate/access/authorize";
import { authenticate } from "@coursegit/gate/identity/authenticate";
import { checkPassword } from "@coursegit/gate/identity/passwords";
import { findAccount } from "@coursegit/gate/identity/principals.queries";
import type { Services } from "@coursegit/gate/services";
import { passwordStampOf, updateSession } from "../frame/sessions.queries.ts";
import { openSession, type Session, signOut } from "../frame/sessions.ts";
import { putUser } from "./users.ts";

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
  const opened = await openSession(services.db, caller, { way, passwordStamp: hashToken(account?.passwordHash ?? "") });
  // The stamp does not cover a course's password. A change to one ends only the sessions that exist by then.
  if (way === "password" && principal.seal) {
    const now = await findAccount(services.db, name);
    if (!isDeepStrictEqual(now?.coursePasswords, account?.coursePasswords)) {
      await signOut(services, opened);
      fail("unauthenticated", "The password has just been changed.", "Sign in with the new one.");
    }
  }
  return opened;
}

/** A link or a token is the way back in for someone who has forgotten the password, so only a password needs repeating. */
export const needsOldPassword = ({ way }: Session): boolean => way === "password";

/** Ends the user's other sessions, within this one's seal. This one goes on under the new secret that is returned. */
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
  if (proof.kind === "refused" ? proof.code === "unauthenticated" : !covers(proof.seal, principal.seal)) {
    fail("forbidden", "The current password is wrong.", "Type it again.");
  }
  insist(proof);
  await putUser(services, { ...origin, principal }, principal.login, { password });
  const secret = randomId(32);
  const passwordStamp = await passwordStampOf(services.db, principal.id);
  await updateSession(services.db, session.id, { hash: hashToken(secret), passwordStamp });
  return secret;
}
