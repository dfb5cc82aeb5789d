/** Turns what a client claims into a principal. Expiry and disabling are left to `decide`. */
import { timingSafeEqual } from "node:crypto";
import type { Claim } from "@coursegit/core/authorization-header";
import { ADMIN, ANONYMOUS, type Principal } from "@coursegit/core/facts";
import type { Origin } from "@coursegit/core/pass";
import { type Refusal, refuse } from "@coursegit/core/refusal";
import { hashToken, looksLikeToken } from "@coursegit/core/secrets";
import type { Services } from "../services.ts";
import { checkPassword } from "./passwords.ts";
import { holderOfToken } from "./principals.queries.ts";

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

export async function authenticate(services: Services, claim: Claim, origin: Origin): Promise<Principal | Refusal> {
  if (claim.kind === "none") return ANONYMOUS;
  if (claim.kind === "malformed") return MALFORMED;
  const hash = hashToken(claim.secret);
  if (timingSafeEqual(Buffer.from(hash), Buffer.from(services.settings.adminTokenHash))) return ADMIN;
  if (claim.kind === "basic" && !looksLikeToken(claim.secret))
    return checkPassword(services, claim.name, claim.secret, origin);

  const holder = await holderOfToken(services.db, hash);
  // On a lab computer, the token that git remembers may be the previous student's.
  const names = [holder?.principal.login, holder?.email?.trim().toLowerCase()];
  if (holder && (claim.kind === "bearer" || names.includes(claim.name.toLowerCase()))) return holder.principal;
  services.audit.note(
    "refusal",
    { ...origin, principal: ANONYMOUS },
    { action: "sign-in", target: holder?.principal.login ?? "", detail: WRONG_TOKEN.rule },
  );
  return WRONG_TOKEN;
}
