/** Makes the one-time links that sign in to the pages. The portal redeems them. */

import { type Principal, sealOf, type UserPrincipal } from "@coursegit/core/facts";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Seal } from "@coursegit/core/seal";
import { hashToken, randomId } from "@coursegit/core/secrets";
import { transaction } from "@coursegit/db/connection";
import { authorize } from "../access/authorize.ts";
import { type AuditEvent, auditChanges } from "../logging/audit.ts";
import type { Services } from "../services.ts";
import type { Caller } from "./caller.ts";
import { findInvitees, type InviteeRow } from "./invitees.queries.ts";
import { sealedCourses } from "./seals.queries.ts";
import { insertLinks, type SessionRow, trimSignIns } from "./sign-ins.queries.ts";

/**
 * The token or key that a session or a link was made with, and without which it stops working. With neither, it depends
 * only on the account. `seal` limits it in either case.
 */
export type BackingCredential = Pick<SessionRow, "tokenId" | "fingerprint" | "seal">;

export function backingCredentialOf(principal: Principal): BackingCredential {
  const credential = principal.kind === "user" ? principal.credential : null;
  return {
    seal: sealOf(principal),
    tokenId: credential?.kind === "token" ? credential.id : null,
    fingerprint: credential?.kind === "key" ? credential.fingerprint : null,
  };
}

/**
 * How long a link works. An invitation is for an account that has no credential yet, and lasts longer because it may
 * wait in a mailbox.
 */
export const LINK_MINUTES = { short: 10, invitation: 7 * 1440, max: 30 * 1440 };
const MAX_LINKS_PER_USER = 20;

export interface SignInLink {
  login: string;
  name: string | null;
  email: string | null;
  /** The only courses that it reaches. Null for no such limit. */
  courses: string[] | null;
  url: string;
  expiresAt: Date;
}

export type Invitee = InviteeRow & { hasBackendPassword: boolean };

export async function inviteesOf(
  { db, settings }: Services,
  courseId: number | null,
  login?: string,
): Promise<Invitee[]> {
  const hasBackendPassword = Boolean(settings.passwordUrl);
  return (await findInvitees(db, courseId, login)).map((row) => ({ ...row, hasBackendPassword }));
}

/** Stores a link for each invitee. The caller must have been authorized already. */
export async function issueLinks(
  { db, settings }: Services,
  caller: Caller,
  invitees: (Invitee & Pick<SignInLink, "name" | "email">)[],
  { minutes, seal, events }: { minutes: number; seal: Seal | null; events: AuditEvent[] },
): Promise<SignInLink[]> {
  const issuer = caller.principal.kind === "user" ? caller.principal : null;
  const endsAt = new Date(Math.min(Date.now() + minutes * 60_000, issuer?.expiresAt?.getTime() ?? Infinity));
  const common = { issuerId: issuer?.id ?? null, ...backingCredentialOf(caller.principal), seal, endsAt };
  const made = invitees.map((invitee) => ({ ...invitee, secret: randomId(24) }));
  const rows = made.map(({ id, secret, passwordStamp }) => ({
    ...common,
    userId: id,
    hash: hashToken(secret),
    passwordStamp,
  }));
  const userIds = made.map(({ id }) => id);
  await transaction(db, async (tx) => {
    await insertLinks(tx, rows);
    await trimSignIns(tx, "links", userIds, seal, MAX_LINKS_PER_USER);
    await auditChanges(tx, caller, events);
  });
  const courses = seal && (await sealedCourses(db, seal)).flatMap(({ name }) => name ?? []);
  // The secret goes into the query string, which nginx's access log leaves out.
  const urlOf = (secret: string): string => `${settings.httpUrl}/-/link?code=${secret}`;
  return made.map(({ login, name, email, secret }) => ({
    login,
    name,
    email,
    courses,
    url: urlOf(secret),
    expiresAt: endsAt,
  }));
}

/** A link that signs the caller in, with the same limits as the credential that asks for it. */
export async function makeOwnLink(services: Services, caller: Caller & { principal: UserPrincipal }): Promise<string> {
  const { login, seal } = caller.principal;
  const [invitee = null] = await inviteesOf(services, null, login);
  authorize(services, caller, { on: "link", login, invitee });
  if (!invitee) throwRefusal("not-found", `There is no user ${login}.`, "Check the spelling.");
  const options = { minutes: LINK_MINUTES.short, seal, events: [{ action: "add link", target: login }] };
  const [link] = await issueLinks(services, caller, [{ ...invitee, name: null, email: null }], options);
  return (link as SignInLink).url;
}
