/** What the pages do with a password. Apart from sessions.ts, because the SSH shell's bundle cannot hold argon2. */

import { orThrow, throwRefusal } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import { sealCovers } from "@coursegit/core/seal";
import { hashToken, randomId } from "@coursegit/core/secrets";
import { authenticateByPassword } from "@coursegit/gate/identity/passwords";
import type { Services } from "@coursegit/gate/services";
import { passwordStampOf, updateSession } from "../frame/sessions.queries.ts";
import type { WebSession } from "../frame/sessions.ts";
import { putUser } from "./users.ts";

/** A link or a token is the way back in for someone who has forgotten the password, so only a password needs repeating. */
export const needsOldPassword = ({ way }: WebSession): boolean => way === "password";

/** Ends the user's other sessions, within this one's seal. This one goes on under the new secret that is returned. */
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
