/** What the pages do with a password. Apart from sessions.ts, because the SSH shell's bundle cannot hold argon2. */
import type { Origin } from "@coursegit/core/pass";
import { fail, insist } from "@coursegit/core/refusal";
import { covers } from "@coursegit/core/seal";
import { hashToken, randomId } from "@coursegit/core/secrets";
import { checkPassword } from "@coursegit/gate/identity/passwords";
import type { Services } from "@coursegit/gate/services";
import { passwordStampOf, updateSession } from "../frame/sessions.queries.ts";
import type { WebSession } from "../frame/sessions.ts";
import { putUser } from "./users.ts";

/** A link or a token is the way back in for someone who has forgotten the password, so only a password needs repeating. */
export const needsOldPassword = ({ way }: WebSession): boolean => way === "password";

/** Ends the user's other sessions, within this one's seal. This one goes on under the new secret that is returned. */
export async function changePassword(
  services: Services,
  origin: Origin,
  session: WebSession,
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
