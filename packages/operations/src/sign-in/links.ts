/** One-time links that sign in to the pages. The decision is asked when one is made, and again when it is spent. */
import { decide } from "@coursegit/core/decision/decide";
import { ADMIN, type Principal, type UserPrincipal } from "@coursegit/core/facts";
import { checkName } from "@coursegit/core/fields";
import type { Origin } from "@coursegit/core/pass";
import { fail } from "@coursegit/core/refusal";
import { hashToken, randomId } from "@coursegit/core/secrets";
import { transaction } from "@coursegit/db/connection";
import { findInvitees, type InviteeRow } from "@coursegit/db/invitees";
import { findLink, insertLinks, removeInvitedSessions, removeLink, trimSignIns } from "@coursegit/db/sessions";
import { standingById, userIdOf } from "@coursegit/db/standings";
import { lockUser } from "@coursegit/db/users";
import { type AuditEvent, auditChange } from "../audit.ts";
import { authorize, authorizeCourse } from "../authorize.ts";
import type { Caller, Services } from "../services.ts";
import { groundsOf, openSession, principalOn } from "./sessions.ts";

/** An invitation is for an account with no credential, and may wait in a mailbox. */
export const LINK_MINUTES = { short: 10, invitation: 7 * 1440, max: 30 * 1440 };
const MAX_LINKS_PER_USER = 20;

export interface Link extends Pick<InviteeRow, "login" | "name" | "email"> {
  url: string;
  expiresAt: Date;
}

/** With a password backend, every account has a password. */
async function inviteesOf({ db, settings }: Services, of: Parameters<typeof findInvitees>[1]): Promise<InviteeRow[]> {
  const rows = await findInvitees(db, of);
  return settings.passwordUrl ? rows.map((row) => ({ ...row, hasCredential: true })) : rows;
}

/** False for someone who came by a link, and would have no way back in and none to push. */
export async function hasWayIn(services: Services, { login }: UserPrincipal): Promise<boolean> {
  return (await inviteesOf(services, { login })).some(({ hasCredential }) => hasCredential);
}

async function linkFacts(services: Services, issuer: Principal, login: string) {
  const [invitee = null] = await inviteesOf(services, { login });
  const courseId = invitee?.importedForCourseId;
  const standing = courseId ? await standingById(services.db, issuer, courseId, null) : null;
  return { standing, action: { on: "link", login, invitee } as const };
}

export async function makeLink(services: Services, caller: Caller, typed: string, minutes?: number): Promise<Link> {
  const login = checkName("login", typed);
  const { standing, action } = await linkFacts(services, caller.principal, login);
  authorize(services, caller, action, standing);
  const invitee = action.invitee ?? fail("not-found", `There is no user ${login}.`, "Check the spelling.");
  if (invitee.disabled) fail("conflict", `The account ${login} is disabled.`, "Have it enabled first.");
  const own = invitee.id === userIdOf(caller.principal);
  const usual = invitee.hasCredential ? LINK_MINUTES.short : LINK_MINUTES.invitation;
  const lifetime = own ? Math.min(minutes ?? usual, LINK_MINUTES.short) : (minutes ?? usual);
  const courseId = own ? null : standing?.course.id;
  const [link] = await issue(services, caller, [invitee], lifetime, { action: "add link", target: login, courseId });
  return link as Link;
}

/** A link for each member who has no way in yet and whom the caller may invite. `skipped` are the others who have none. */
export async function inviteCourse(
  services: Services,
  caller: Caller,
  course: string,
  minutes = LINK_MINUTES.invitation,
): Promise<{ items: Link[]; skipped: { login: string; why: string }[] }> {
  const standing = await authorizeCourse(services, caller, course, "change");
  const { id: courseId, name } = standing.course;
  const invited: InviteeRow[] = [];
  const skipped = [];
  for (const invitee of await inviteesOf(services, { courseId })) {
    const { login, hasCredential, disabled } = invitee;
    if (hasCredential || disabled) continue;
    const verdict = decide({ principal: caller.principal, standing }, { on: "link", login, invitee }, new Date());
    if (verdict.kind === "allowed") invited.push(invitee);
    else skipped.push({ login, why: `${verdict.why} ${verdict.next}` });
  }
  const event = { action: "add links", target: name, courseId, detail: invited.map(({ login }) => login).join(" ") };
  return { items: await issue(services, caller, invited, minutes, event), skipped };
}

async function issue(
  { db, settings }: Services,
  caller: Caller,
  invitees: InviteeRow[],
  minutes: number,
  event: AuditEvent,
): Promise<Link[]> {
  const issuer = caller.principal.kind === "user" ? caller.principal : null;
  const endsAt = new Date(Math.min(Date.now() + minutes * 60_000, issuer?.expiresAt?.getTime() ?? Infinity));
  const common = { issuerId: issuer?.id ?? null, ...groundsOf(issuer?.credential ?? { kind: "admin" }), endsAt };
  const made = invitees.map((invitee) => ({ ...invitee, secret: randomId(24) }));
  const rows = made.map(({ id, secret, passwordStamp }) => ({
    ...common,
    userId: id,
    hash: hashToken(secret),
    passwordStamp,
  }));
  await transaction(db, async (tx) => {
    await insertLinks(tx, rows);
    await trimSignIns(
      tx,
      "links",
      made.map(({ id }) => id),
      MAX_LINKS_PER_USER,
    );
    await auditChange(tx, caller, event);
  });
  // In the query, which nginx's access log leaves out.
  const urlOf = (secret: string): string => `${settings.httpUrl}/-/link?code=${secret}`;
  return made.map(({ login, name, email, secret }) => ({ login, name, email, url: urlOf(secret), expiresAt: endsAt }));
}

function spent(): never {
  const next = "Sign in with your password or a token if you have one. Otherwise ask for a new link.";
  fail("not-found", "This link has been used, has expired, or is no longer valid.", next);
}

async function checkLink(services: Services, secret: string) {
  const { db } = services;
  const now = new Date();
  const link = await findLink(db, hashToken(secret));
  if (!link || link.endsAt <= now) spent();
  const issuer = (link.issuerId === null ? ADMIN : await principalOn(db, link.issuerId, link)) ?? spent();
  const { standing, action } = await linkFacts(services, issuer, link.login);
  const allowed = decide({ principal: issuer, standing }, action, now).kind === "allowed";
  if (!allowed || action.invitee?.passwordStamp !== link.passwordStamp) spent();
  const own = link.issuerId === link.userId;
  const principal = (await principalOn(db, link.userId, own ? link : { tokenId: null, fingerprint: null })) ?? spent();
  if (decide({ principal }, { on: "self" }, now).kind === "refused") spent();
  return { link, principal, way: own || link.issuerId === null ? ("link" as const) : ("invitation" as const) };
}

/** Whom a link would sign in. It stays unspent, because mail scanners open every link that they see. */
export async function peekLink(services: Services, secret: string): Promise<string> {
  return (await checkLink(services, secret)).principal.login;
}

/** Returns the secret of the new session. */
export async function spendLink(services: Services, origin: Origin, secret: string): Promise<string> {
  const login = await peekLink(services, secret);
  return transaction(services.db, async (tx) => {
    // Adding a key, a token or a password takes this lock too, so none comes between the check and the session.
    await lockUser(tx, login);
    const { link, principal, way } = await checkLink({ ...services, db: tx }, secret);
    if (!(await removeLink(tx, link.id))) spent();
    // An instructor who has tried a link of their own is out once the student comes in.
    await removeInvitedSessions(tx, principal.id);
    return openSession(tx, { ...origin, principal }, { way, passwordStamp: link.passwordStamp });
  });
}
