/** Who may read, write or manage a repository, and when. Only `decide` calls this. */
import { type Access, ANONYMOUS, type Facts, isSlot, isStaff, type PlaceInCourse } from "../facts.ts";
import { deadlinesOf, policyOf, standingName } from "../places.ts";
import { prefixOver } from "../prefixes.ts";
import { type Refusal, refuse, SIGN_IN } from "../refusal.ts";
import { formatDistance, formatTime } from "../time.ts";
import { outOfScope } from "./scope.ts";
import { outsideSeal } from "./sealed.ts";
import type { Verdict } from "./verdict.ts";

interface Grant {
  access: Access | "manage";
  rule: string;
}

const RANK = { read: 1, write: 2, manage: 3 };

export function decideRepository(facts: Facts, action: Access | "manage", now: Date): Verdict {
  const { principal, place, repo } = facts;
  if (principal.kind === "anonymous" && action !== "read") return SIGN_IN;
  const sealed = outsideSeal(principal, place);
  if (sealed) {
    const asAnyone = { ...facts, principal: ANONYMOUS, place: place && { ...place, role: null }, acl: null };
    const verdict = decideRepository(asAnyone, action, now);
    return verdict.kind === "allowed" ? verdict : sealed;
  }
  if (place && !isSlot(place.slot)) return withoutSlot(facts, place, now);
  if (!place && !repo) return notFound(facts, "no repository has this name");

  const grant = bestGrant(facts);
  const isPublic = repo?.public === true;
  if (!grant && !isPublic) return notFound(facts, "no role or acl row gives access");

  const scope = outOfScope(principal, {
    writes: action !== "read",
    manages: action === "manage",
    courseId: place?.course.id,
    taskId: place?.task?.id,
    repoId: repo?.id,
  });
  if (scope && !(isPublic && action === "read")) return scope;

  const staff = isStaff(principal, place?.role);
  const early = place && !staff ? notOpenYet(place, now) : null;
  if (early) return principal.kind === "anonymous" ? { ...SIGN_IN, rule: early.rule } : early;
  if (action === "read") return { kind: "allowed", rule: grant?.rule ?? "the repository is public" };

  const enough = grant !== null && RANK[grant.access] >= RANK[action];
  const personalOnly = !enough && grant !== null && action === "write" && policyOf(facts).personalBranches === true;
  if (!grant || !(enough || personalOnly)) {
    const why = `You may read ${facts.name}, but not ${action === "write" ? "push to" : "manage"} it.`;
    return refuse("forbidden", why, "If you should be able to, ask its instructor or owner.", grant?.rule ?? why);
  }
  const late = place && !staff ? closed(facts, place, now) : null;
  if (late) return late;
  return personalOnly
    ? { kind: "allowed", rule: "readers may push their personal branches", personalOnly }
    : { kind: "allowed", rule: grant.rule };
}

function bestGrant({ principal, place, repo, acl }: Facts): Grant | null {
  if (principal.kind === "admin") return { access: "manage", rule: "the admin token may do all" };
  const prefix = !place && repo?.path ? prefixOver(principal, repo.path) : undefined;
  if (prefix) return { access: "manage", rule: `the prefix ${prefix} is delegated to this user` };
  const byRole = place && roleGrant(place);
  const byAcl = acl && { access: acl, rule: `an acl row gives ${acl} access` };
  return byAcl && (!byRole || RANK[byAcl.access] > RANK[byRole.access]) ? byAcl : byRole;
}

function roleGrant({ course, task, role, assigned, slot, owns }: PlaceInCourse): Grant | null {
  if (role === null) return null;
  if (role === "instructor") return { access: "manage", rule: "instructors read and write all of their course" };
  if (role === "assistant" && assigned) return { access: "read", rule: "assistants read all of their tasks" };
  if (slot.kind === "shared") {
    return role === "student" && (task ?? course).studentsWrite
      ? { access: "write", rule: "students write a shared repository where studentsWrite is set" }
      : { access: "read", rule: "members read a shared repository" };
  }
  if (role !== "student" || !owns) return null;
  return {
    access: "write",
    rule: `students read and write ${slot.kind === "group" ? "their group's" : "their own"} repository`,
  };
}

/** A repository that is missing and one that the caller may not see get the same answer, so names cannot be probed. */
function notFound({ principal, name }: Facts, rule: string): Refusal {
  if (principal.kind === "anonymous") return { ...SIGN_IN, rule };
  const who = principal.kind === "user" ? principal.login : "the admin";
  return refuse(
    "not-found",
    `There is no repository ${name}, or ${who} has no access to it.`,
    "Check the spelling, and ask your instructor whether you are enrolled.",
    rule,
  );
}

/** The refusal for a path that names a course or task, but no repository in it. */
function withoutSlot(facts: Facts, place: PlaceInCourse, now: Date): Refusal {
  const { slot } = place;
  const name = standingName(place);
  if (slot.kind === "no-group" && place.task?.teamsFixed) {
    const why = `The teams of ${name} were fixed at its deadline, and you are in none of them.`;
    return refuse("forbidden", why, "If you should be, ask your instructor to add you to one.");
  }
  if (slot.kind === "no-group") {
    const why = `${name} is group work, and you are not in a group yet.`;
    return notOpenYet(place, now) ?? refuse("forbidden", why, "Ask your instructor to put you in one.");
  }
  if (slot.kind === "several-groups") {
    const why = `You are in several groups for ${name}: ${slot.names.join(", ")}.`;
    return refuse(
      "forbidden",
      why,
      `Name one, as in ${place.course.name}/${place.task?.name ?? "-"}/${slot.names[0]}.git at the end of the URL.`,
    );
  }
  return notFound(facts, place.role ? "the course has no such owner" : "not a member of the course");
}

function notOpenYet(place: PlaceInCourse, now: Date): Refusal | null {
  const opensAt = place.task?.opensAt;
  if (!opensAt || now >= opensAt) return null;
  const when = `${formatTime(opensAt, place.course.timezone)}, ${formatDistance(opensAt, now)}`;
  return refuse("forbidden", `${standingName(place)} opens on ${when}.`, "Try again then.");
}

function closed(facts: Facts, place: PlaceInCourse, now: Date): Refusal | null {
  const { closesAt } = deadlinesOf(facts);
  if (!closesAt || now <= closesAt) return null;
  const when = `${formatTime(closesAt, place.course.timezone)}, ${formatDistance(closesAt, now)}`;
  const refusal = refuse(
    "forbidden",
    `${standingName(place)} closed on ${when}. This push was not saved.`,
    "Ask your instructor for an extension.",
    `students cannot push after closesAt (${closesAt.toISOString()})`,
  );
  return { ...refusal, closed: true };
}
