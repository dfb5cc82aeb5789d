/** Signing in to the pages with a password or a token. */
import { isDeepStrictEqual } from "node:util";
import { orThrow, throwRefusal } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import { hashToken, looksLikeToken } from "@coursegit/core/secrets";
import { authorize } from "@coursegit/gate/access/authorize";
import { authenticate } from "@coursegit/gate/identity/authenticate";
import { findPasswordAccount } from "@coursegit/gate/identity/principals.queries";
import type { Services } from "@coursegit/gate/services";
import { openSession, signOut } from "../frame/sessions.ts";

/**
 * Takes the same as git does: a login or an e-mail address, with a password or a token. Returns the new session's
 * secret.
 */
export async function signIn(services: Services, origin: RequestOrigin, name: string, typed: string): Promise<string> {
  // Read the stored hash before checking the password. If it is changed during the check, the session gets the old
  // stamp, and ends at once.
  const account = await findPasswordAccount(services.db, name);
  const secret = looksLikeToken(typed.trim()) ? typed.trim() : typed;
  const principal = orThrow(await authenticate(services, { kind: "basic", name, secret }, origin));
  if (principal.kind !== "user") {
    throwRefusal(
      "forbidden",
      "The admin token does not sign in to the pages.",
      "Sign in as a user, or make a link with it.",
    );
  }
  const caller = { ...origin, principal };
  authorize(services, caller, { on: "self" });
  const way = principal.credential.kind === "token" ? "token" : "password";
  const opened = await openSession(services.db, caller, { way, passwordStamp: hashToken(account?.passwordHash ?? "") });
  // The stamp does not cover course passwords. Changing one ends only the sessions that exist by then, so look for a
  // change that came while this one was being opened.
  if (way === "password" && principal.seal) {
    const now = await findPasswordAccount(services.db, name);
    if (!isDeepStrictEqual(now?.coursePasswords, account?.coursePasswords)) {
      await signOut(services, opened);
      throwRefusal("unauthenticated", "The password has just been changed.", "Sign in with the new one.");
    }
  }
  return opened;
}
