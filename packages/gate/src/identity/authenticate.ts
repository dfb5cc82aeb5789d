/**
 * Verifies the credentials of an HTTP request, and gives the principal. `decide` checks whether a token has expired or
 * an account is disabled.
 */
import { timingSafeEqual } from "node:crypto";
import type { ClaimedCredentials } from "@coursegit/core/authorization-header";
import { ADMIN, ANONYMOUS, type Principal } from "@coursegit/core/facts";
import { type Refusal, refuse } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import { hashToken, looksLikeToken } from "@coursegit/core/secrets";
import type { Services } from "../services.ts";
import { authenticateByPassword } from "./passwords.ts";
import { findTokenUser } from "./principals.queries.ts";

const WRONG_TOKEN = refuse(
  "unauthenticated",
  "This token is unknown, revoked, or not this user's.",
  "Check the user name, or make a new token.",
);
const MALFORMED = refuse(
  "unauthenticated",
  "The credentials could not be read.",
  "Use Basic authentication, or a Bearer token.",
);

export async function authenticate(
  services: Services,
  claim: ClaimedCredentials,
  origin: RequestOrigin,
): Promise<Principal | Refusal> {
  if (claim.kind === "none") return ANONYMOUS;
  if (claim.kind === "malformed") return MALFORMED;
  const hash = hashToken(claim.secret);
  if (timingSafeEqual(Buffer.from(hash), Buffer.from(services.settings.adminTokenHash))) return ADMIN;
  if (claim.kind === "basic" && !looksLikeToken(claim.secret))
    return authenticateByPassword(services, claim.name, claim.secret, origin);

  const user = await findTokenUser(services.db, hash);
  // With Basic authentication the user name must be the token's own. On a lab computer, git may remember the previous
  // student's token.
  const names = [user?.principal.login, user?.email?.trim().toLowerCase()];
  if (user && (claim.kind === "bearer" || names.includes(claim.name.toLowerCase()))) return user.principal;
  services.audit.note(
    "refusal",
    { ...origin, principal: ANONYMOUS },
    { action: "sign-in", target: user?.principal.login ?? "", detail: WRONG_TOKEN.rule },
  );
  return WRONG_TOKEN;
}
