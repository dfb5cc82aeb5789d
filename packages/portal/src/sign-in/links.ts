/**
 * One-time links that sign in to the pages. The decision is asked when a link is made and again when it is used, so a
 * link dies when its issuer loses the right to make it.
 */
import { decide } from "@coursegit/core/decision/decide";
import { ADMIN, type Principal, type Standing, sealOf, type UserPrincipal } from "@coursegit/core/facts";
import { checkName } from "@coursegit/core/fields";
import { throwRefusal } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import { hasCourse, type Seal, type SealEntry } from "@coursegit/core/seal";
import { hashToken } from "@coursegit/core/secrets";
import { transaction } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import { standingById, userIdOf } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import {
  type Invitee,
  inviteesOf,
  issueLinks,
  LINK_MINUTES,
  type SignInLink,
} from "@coursegit/gate/identity/one-time-links";
import { lockUser } from "@coursegit/gate/identity/users.queries";
import type { Services } from "@coursegit/gate/services";
import { findMembers } from "../accounts/member-profiles.queries.ts";
import { visibleProfile } from "../accounts/profile.ts";
import { findUser } from "../accounts/users.queries.ts";
import { authorizeCourse } from "../frame/authorize.ts";
import { removeInvitedSessions } from "../frame/sessions.queries.ts";
import { currentPrincipal, openSession } from "../frame/sessions.ts";
import { coursesTaughtTo, findLink, removeLink } from "./links.queries.ts";

const canSignIn = (invitee: Invitee): boolean =>
  invitee.hasOwnCredential || invitee.hasCourseCredential || invitee.hasBackendPassword;

/**
 * Whether the user has a password, key or token for every course of the seal. Someone who has only ever had a link has
 * none, and could neither come back nor push.
 */
export async function canSignInAgain(
  services: Services,
  { login, seal }: Pick<UserPrincipal, "login"> & { seal: Seal | null },
) {
  for (const courseId of seal?.map((entry) => entry.courseId) ?? [null]) {
    if (!(await inviteesOf(services, courseId, login)).some(canSignIn)) return false;
  }
  return true;
}

/**
 * The seal's entry for this course, which names the instructor whom the link depends on. An instructor who came in by
 * another's link passes that one's ID on, so a whole chain of links ends when the first issuer leaves.
 */
function sealEntry(issuer: UserPrincipal, { course }: Standing): SealEntry {
  const inherited = issuer.seal?.find(({ courseId }) => courseId === course.id);
  return { courseId: course.id, issuerId: issuer.expiresAt ? null : inherited ? inherited.issuerId : issuer.id };
}

/**
 * Asks the decision whether `issuer` may make a link for `login`. It asks once for each course in which the issuer
 * teaches that user, and otherwise once with no course. Returns the first question that was allowed (or a refused one,
 * to explain the refusal), and the seal that the link gets.
 */
async function decideLink(services: Services, issuer: Principal, login: string) {
  const instructor = issuer.kind === "user" && issuer.login !== login ? issuer : null;
  const courseIds = instructor ? await coursesTaughtTo(services.db, instructor, login) : [];
  async function ask(courseId: number | null) {
    const standing = courseId === null ? null : await standingById(services.db, issuer, courseId, null);
    const [invitee = null] = await inviteesOf(services, courseId, login);
    const action = { on: "link", login, invitee } as const;
    return {
      standing,
      action,
      allowed: decide({ principal: issuer, standing }, action, new Date()).kind === "allowed",
    };
  }
  const answers = await Promise.all(courseIds.map(ask));
  const granted = answers.filter(({ allowed }) => allowed);
  const answer = granted[0] ?? answers.find(({ standing }) => standing?.role) ?? (await ask(null));
  const seal = instructor
    ? granted.flatMap(({ standing }) => (standing ? sealEntry(instructor, standing) : []))
    : sealOf(issuer);
  return { ...answer, seal };
}

export async function makeLink(
  services: Services,
  caller: Caller,
  typed: string,
  minutes?: number,
): Promise<SignInLink> {
  const login = checkName("login", typed);
  const { standing, action, seal } = await decideLink(services, caller.principal, login);
  authorize(services, caller, action, standing);
  const [invitee, user] = [action.invitee, await findUser(services.db, login)];
  if (!invitee || !user) throwRefusal("not-found", `There is no user ${login}.`, "Check the spelling.");
  if (invitee.disabled) throwRefusal("conflict", `The account ${login} is disabled.`, "Have it enabled first.");
  const own = invitee.id === userIdOf(caller.principal);
  const usual = (await canSignInAgain(services, { login, seal })) ? LINK_MINUTES.short : LINK_MINUTES.invitation;
  const lifetime = own ? Math.min(minutes ?? usual, LINK_MINUTES.short) : (minutes ?? usual);
  const { name, email } = await visibleProfile(services.db, seal, user);
  const event = { action: "add link", target: login };
  const events = seal && !own ? seal.map(({ courseId }) => ({ ...event, courseId })) : [event];
  const [link] = await issueLinks(services, caller, [{ ...invitee, name, email }], { minutes: lifetime, seal, events });
  return link as SignInLink;
}

/**
 * Makes a link for each member who cannot sign in to the course yet. `skipped` lists those of them whom the caller may
 * not invite, with the reason.
 */
export async function inviteCourse(
  services: Services,
  caller: Caller,
  course: string,
  minutes = LINK_MINUTES.invitation,
): Promise<{ items: SignInLink[]; skipped: { login: string; why: string }[] }> {
  const { principal } = caller;
  const standing = await authorizeCourse(services, caller, course, "change");
  const { id: courseId, name } = standing.course;
  const invited = new Map<string, Invitee>();
  const skipped = [];
  for (const invitee of await inviteesOf(services, courseId)) {
    const { login, disabled } = invitee;
    if (canSignIn(invitee) || disabled || invitee.id === userIdOf(principal)) continue;
    const verdict = decide({ principal, standing }, { on: "link", login, invitee }, new Date());
    if (verdict.kind === "allowed") invited.set(login, invitee);
    else skipped.push({ login, why: `${verdict.why} ${verdict.next}` });
  }
  const logins = [...invited.keys()];
  const seal = principal.kind === "user" ? [sealEntry(principal, standing)] : null;
  const members = await findMembers(services.db, courseId, logins, seal ? "staff" : "admin");
  const people = members.map(({ login, name, email }) => ({ ...(invited.get(login) as Invitee), name, email }));
  const events = [{ action: "add links", target: name, courseId, detail: logins.join(" ") }];
  return { items: await issueLinks(services, caller, people, { minutes, seal, events }), skipped };
}

function refuseDeadLink(): never {
  const next = "Sign in with your password or a token if you have one. Otherwise ask for a new link.";
  throwRefusal("not-found", "This link has been used, has expired, or is no longer valid.", next);
}

async function checkLink(services: Services, secret: string) {
  const { db } = services;
  const now = new Date();
  const link = await findLink(db, hashToken(secret));
  if (!link || link.endsAt <= now) refuseDeadLink();
  const issuer = (link.issuerId === null ? ADMIN : await currentPrincipal(db, link.issuerId, link)) ?? refuseDeadLink();
  const { allowed, action, seal: possible } = await decideLink(services, issuer, link.login);
  if (!allowed || action.invitee?.passwordStamp !== link.passwordStamp) refuseDeadLink();
  // Keep those of the link's courses that the issuer could still give today. A link from an older release stores no
  // seal, and gets today's.
  const given = link.seal;
  const seal = possible && given ? given.filter(({ courseId }) => hasCourse(possible, courseId)) : possible;
  if (seal?.length === 0) refuseDeadLink();
  const own = link.issuerId === link.userId;
  const principal =
    (await currentPrincipal(db, link.userId, own ? link : { tokenId: null, fingerprint: null, seal })) ??
    refuseDeadLink();
  if (decide({ principal }, { on: "self" }, now).kind === "refused") refuseDeadLink();
  return { link, principal, way: own || link.issuerId === null ? ("link" as const) : ("invitation" as const) };
}

/**
 * The login that a link would sign in. This does not use the link up, because mail scanners open every link that they
 * see.
 */
export async function peekLink(services: Services, secret: string): Promise<string> {
  return (await checkLink(services, secret)).principal.login;
}

/** Uses the link up, and returns the secret of the new session. */
export async function redeemLink(services: Services, origin: RequestOrigin, secret: string): Promise<string> {
  const login = await peekLink(services, secret);
  return transaction(services.db, async (tx) => {
    // Adding a key, a token or a password takes this lock too, so none comes between the check and the session.
    await lockUser(tx, login);
    const { link, principal, way } = await checkLink({ ...services, db: tx }, secret);
    if (!(await removeLink(tx, link.id))) refuseDeadLink();
    // An instructor may have opened an earlier link themselves. End such sessions now that this link is used.
    await removeInvitedSessions(tx, principal.id, principal.seal);
    return openSession(tx, { ...origin, principal }, { way, passwordStamp: link.passwordStamp });
  });
}
