/** Who may see and change accounts and courses. Only `decide` calls this. */
import type { Principal, Role, Standing, UserPrincipal } from "../facts.ts";
import { prefixesOf, prefixOver, startsOf } from "../prefixes.ts";
import { type Refusal, refuse, SIGN_IN } from "../refusal.ts";
import { outOfScope } from "./scope.ts";
import { outsideSeal } from "./sealed.ts";
import type { Verdict } from "./verdict.ts";

export interface ManagementFacts {
  principal: Principal;
  /** For an action on a course or task. Null if there is no such course. */
  standing?: Standing | null;
}

/** The account that a sign-in link is for. */
interface InviteeFacts {
  id: number;
  login: string;
  /** Their role in the course that the link is for. */
  role: Role | null;
  /** Whether they have a password, key or token that is not sealed to a course. */
  hasOwnCredential: boolean;
  /** Whether passwords are checked by a backend (the setting `passwordUrl`) instead of here. */
  hasBackendPassword: boolean;
}

export type ManagementAction =
  /** Open to any signed-in caller: a greeting, or the list of their own repositories. */
  | { on: "self" }
  /**
   * Only for the admin: other people's accounts, webhooks, delegations. `instead` is the advice in the refusal that
   * anyone else gets.
   */
  | { on: "site"; instead?: string }
  /**
   * Taking or managing names of courses, and paths outside any course. For the admin, and for a delegate who has them
   * all under one prefix.
   */
  | { on: "names"; names: string[]; change: boolean }
  /**
   * One account's profile, keys and tokens. If the action adds a credential, `grantsUntil` is when that expires, or
   * null for never.
   */
  | { on: "account"; login: string; change: boolean; grantsUntil?: Date | null }
  /** `view` is for members, `review` (other people's work and data) for staff, `audit` and `change` for instructors. */
  | { on: "course"; need: CourseNeed }
  /**
   * Making a one-time sign-in link. `invitee` is null for an unknown login. The facts' `standing` is the caller's, in
   * the course that the link is for.
   */
  | { on: "link"; login: string; invitee: InviteeFacts | null };

type CourseNeed = "view" | "review" | "audit" | "change";

const allow = (rule: string): Verdict => ({ kind: "allowed", rule });

export function decideManagement({ principal, standing }: ManagementFacts, action: ManagementAction): Verdict {
  if (principal.kind === "anonymous") return SIGN_IN;
  if (action.on === "course") return decideCourse(principal, standing ?? null, action.need);
  if (principal.kind === "admin") return allow("the admin token may do all");
  if (action.on === "self") return allow("the account is enabled");
  if (action.on === "link") return decideLink(principal, standing ?? null, action.invitee);
  if (action.on === "names") return decideNames(principal, action.names, action.change);
  if (action.on === "site") return onlyAdmin(action.instead);
  if (action.login !== principal.login) return onlyAdmin();
  const barred = outOfScope(principal, { writes: action.change, manages: true });
  return barred ?? outlivesToken(principal, action.grantsUntil) ?? allow("users manage their own account");
}

function onlyAdmin(instead = "Ask the operator of this server."): Refusal {
  return refuse("forbidden", "Only the admin may do this.", instead);
}

function decideNames(principal: UserPrincipal, names: string[], change: boolean): Verdict {
  const prefixes = prefixesOf(principal);
  if (prefixes.length === 0) return onlyAdmin();
  const limited = outOfScope(principal, { writes: change, manages: true });
  if (limited) return limited;
  const prefix = prefixOver(principal, ...names);
  if (prefix !== undefined) return allow(`the prefix ${prefix} is delegated to this user`);
  const outside = names.find((name) => prefixOver(principal, name) === undefined);
  const why = outside
    ? `${outside} is not under your prefixes: ${prefixes.join(", ")}.`
    : `${names.join(" and ")} are under different prefixes, and only the admin moves things between them.`;
  const starts = prefixes.flatMap(startsOf).join(" or ");
  return refuse("forbidden", why, `Your names start with ${starts}. For others, ask the operator of this server.`);
}

/**
 * Whoever holds a link can act as its user. So an instructor's link is sealed to the course in which this allows it
 * (see seal.ts).
 */
function decideLink(principal: UserPrincipal, standing: Standing | null, invitee: InviteeFacts | null): Verdict {
  if (invitee?.id === principal.id) return allow("a link for oneself has the limits of the credential that asks");
  const instead = "Ask the operator of this server for a link.";
  if (!invitee?.role || standing?.role !== "instructor") {
    const why = "You get sign-in links only for members of a course that you teach.";
    return refuse("forbidden", why, "Enrol them first, or ask the operator of this server for a link.");
  }
  const instructs = decideCourse(principal, standing, "change");
  if (instructs.kind === "refused") return instructs;
  const { login } = invitee;
  if (invitee.hasBackendPassword) {
    const next = "If it is lost, they can reset it where they got it. The operator of this server can make a link.";
    return refuse("forbidden", `${login} already has a password, which is not kept on this server.`, next);
  }
  if (invitee.role === "student") return allow("instructors let their students into their own course");
  if (invitee.hasOwnCredential) {
    const why = `${login} is staff of ${standing.course.name}, and already has a password, a key or a token.`;
    return refuse("forbidden", why, instead);
  }
  if (principal.expiresAt) {
    const why = `This token expires, so it cannot give lasting access to ${login}, who is staff of ${standing.course.name}.`;
    return refuse("forbidden", why, "Use your password, or a token that does not expire.");
  }
  return allow("instructors let new staff into their own course");
}

/** A token that expires may not add a credential that lasts longer, or its holder could keep the access for good. */
function outlivesToken({ expiresAt }: UserPrincipal, until: Date | null | undefined): Refusal | null {
  if (!expiresAt || until === undefined || (until && until <= expiresAt)) return null;
  const why = `This token expires at ${expiresAt.toISOString()}, so it cannot add a key, password or token that lasts longer.`;
  return refuse("forbidden", why, "Use your password, or a token that does not expire.");
}

function decideCourse(principal: Principal, standing: Standing | null, need: CourseNeed): Verdict {
  const sealed = outsideSeal(principal, standing);
  if (sealed) return sealed;
  if (standing && principal.kind === "admin") return allow("the admin token may do all");
  if (!standing?.role) {
    const why = "There is no such course, or you are not a member of it.";
    return refuse("not-found", why, "Check the spelling, and ask your instructor whether you are enrolled.");
  }
  const { course, task, role, assigned } = standing;
  if ((need === "change" || need === "audit") && role !== "instructor") {
    return refuse("forbidden", `Only an instructor of ${course.name} may do this.`, "Ask one of them.");
  }
  if (need === "review" && role === "student") {
    return refuse("forbidden", `Only the staff of ${course.name} may see this.`, "Ask your instructor.");
  }
  if (need === "review" && !assigned) {
    const why = `You assist with only some tasks of ${course.name}.`;
    return refuse("forbidden", why, "Name one of those tasks, or ask an instructor for more.");
  }
  const requested = { writes: need === "change", manages: need !== "view", courseId: course.id, taskId: task?.id };
  return outOfScope(principal, requested) ?? allow(`the role in ${course.name} is ${role}`);
}
