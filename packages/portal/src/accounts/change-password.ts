/** Changing one's own password on the account page. */

import { orThrow, throwRefusal } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import { sealCovers } from "@coursegit/core/seal";
import { hashToken, randomId } from "@coursegit/core/secrets";
import { authenticateByPassword } from "@coursegit/gate/identity/passwords";
import type { Services } from "@coursegit/gate/services";
import { passwordStampOf, updateSession } from "../frame/sessions.queries.ts";
import type { WebSession } from "../frame/sessions.ts";
import { putUser } from "./users.ts";

/**
 * Only someone who signed in with a password must type it again. A link or a token is how a user who has forgotten it
 * sets a new one.
 */
export const needsOldPassword = ({ way }: WebSession): boolean => way === "password";

/**
 * Ends the user's other sessions or, from a sealed session, those in its courses. This session goes on under a new
 * secret, which is returned.
 */
export async function changePassword(
  services: Services,
  origin: RequestOrigin,
  session: WebSession,
  { old, password }: { old: string; password: string },
): Promise<string> {
  const { principal } = session;
  if (services.settings.passwordUrl) {
    throwRefusal("forbidden", "Your password is not kept on this server.", "Change it where you got it.");
  }
  const proof = needsOldPassword(session)
    ? await authenticateByPassword(services, principal.login, old, origin)
    : principal;
  if (proof.kind === "refused" ? proof.code === "unauthenticated" : !sealCovers(proof.seal, principal.seal)) {
    throwRefusal("forbidden", "The current password is wrong.", "Type it again.");
  }
  orThrow(proof);
  await putUser(services, { ...origin, principal }, principal.login, { password });
  const secret = randomId(32);
  const passwordStamp = await passwordStampOf(services.db, principal.id);
  await updateSession(services.db, session.id, { hash: hashToken(secret), passwordStamp });
  return secret;
}
