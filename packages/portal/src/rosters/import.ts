/**
 * Imports a roster: reads the file (files/, reading/), compares it with the course (planning/), and makes all the
 * changes in one transaction.
 */
import { createHash } from "node:crypto";
import type { Standing } from "@coursegit/core/facts";
import { standingName } from "@coursegit/core/places";
import type { Db } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { type AuditEvent, auditChanges } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { findMembers } from "../accounts/member-profiles.queries.ts";
import { changeCourse } from "../courses/course-change.ts";
import { tasksWithFixedTeams } from "../courses/fixed-teams.queries.ts";
import { checkOwnGroups, scopeOf } from "../courses/groups.ts";
import { authorizeCourseOrTask, may } from "../frame/authorize.ts";
import { groupsWithWork, readCourseState } from "./course-state.queries.ts";
import type { ImportQuery } from "./import.shapes.ts";
import { writePlan } from "./plan.queries.ts";
import { type CourseState, type ImportOptions, type PersonChange, type Plan, planImport } from "./planning/plan.ts";
import { warnOfLeftWork } from "./planning/regrouping.ts";
import type { ReadOptions, Roster } from "./reading/roster.ts";

type ImportRequest = ImportQuery & ReadOptions & { course: string };

/** `readFile` is called only once the caller is known to be allowed. */
export async function importRoster(
  services: Services,
  caller: Caller,
  request: ImportRequest,
  readFile: () => Promise<Buffer>,
) {
  const { role = "student", remove = false, dryRun = false } = request;
  const inCourse = await authorizeCourseOrTask(services, caller, { course: request.course }, "change");
  const standing =
    request.task === undefined ? inCourse : await authorizeCourseOrTask(services, caller, request, "change");
  const bytes = await readFile();
  const { readRoster } = await import("./files/read.ts");
  const { file, ...roster } = await readRoster(bytes, request);
  const options = { role, remove, managesAccounts: may(caller, "change", null) };
  const about = { sha256: createHash("sha256").update(bytes).digest("hex"), people: roster.entries.length, remove };

  // Write to the audit log before planning, because even a refusal tells the caller something about existing accounts.
  const event = { action: "check roster", target: standingName(standing), courseId: standing.course.id };
  services.audit.note("read", caller, { ...event, detail: JSON.stringify(about) });
  let prepared = await prepare(services.db, standing, roster, options);
  const { personChanges, leavers, renamedGroups } = prepared.plan;
  if (!dryRun && personChanges.length + leavers.length + renamedGroups.length > 0) {
    const change = { action: "import roster", changes: about };
    prepared = await changeCourse(services, caller, standing, change, async (tx) => {
      // Plan again, now that the course is locked: it may have changed since the first plan.
      const again = await prepare(tx, standing, roster, options);
      const importerId = caller.principal.kind === "user" ? caller.principal.id : null;
      await writePlan(tx, scopeOf(standing), again.plan, again.state, importerId);
      await auditChanges(tx, caller, eventsOf(again.plan, standing));
      return again;
    });
  }
  return { dryRun, ...report(prepared.plan), teamsFixedIn: prepared.teamsFixedIn, file };
}

async function prepare(
  db: Db,
  standing: Standing,
  roster: Roster,
  options: ImportOptions,
): Promise<{ plan: Plan; state: CourseState; teamsFixedIn: string[] }> {
  const scope = scopeOf(standing);
  const state = await readCourseState(db, scope, roster.entries);
  // The report names members who leave or have a new login, and must say no more of them than the list of members does.
  const logins = state.accounts.flatMap(({ login, role }) => (role ? [login] : []));
  const members = options.managesAccounts ? [] : await findMembers(db, standing.course.id, logins);
  const shown = new Map(members.map(({ login, name, email }) => [login, { name, email }]));
  const plan = planImport(roster, state, { ...options, shownMembers: shown });
  if (plan.newGroups.length > 0) await checkOwnGroups(db, standing);
  plan.leavers = plan.leavers.map((leaver) => ({ ...leaver, ...shown.get(leaver.login) }));
  const movesPeople = plan.leavers.length > 0 || plan.personChanges.some(({ group }) => group);
  if (!movesPeople) return { plan, state, teamsFixedIn: [] };

  // Ask for the fixed teams first. That fixes the teams of a task that has just become due, which the next query must
  // see.
  const teamsFixedIn = await tasksWithFixedTeams(db, scope.courseId, scope.taskId);
  const working = await groupsWithWork(db, standing.course);
  plan.warnings.push(...warnOfLeftWork(plan.placement, plan.renamedGroups, state.groups, working));
  return { plan, state, teamsFixedIn };
}

function eventsOf({ personChanges, leavers, renamedGroups }: Plan, standing: Standing): AuditEvent[] {
  const { course } = standing;
  const event = (action: string, login: string, changes: object): AuditEvent => ({
    action,
    target: `${course.name}/${login}`,
    courseId: course.id,
    detail: JSON.stringify({ by: "roster", ...changes }),
  });
  return [
    ...renamedGroups.map(({ from, to }) => ({
      ...event("rename group", from, { to }),
      target: `${standingName(standing)}/${from}`,
    })),
    ...personChanges.map(({ person, ...changes }) =>
      event("set member", person.login, { ...changes, newAccount: !person.account }),
    ),
    ...leavers.map(({ login }) => event("delete member", login, {})),
  ];
}

/** Names and addresses are the file's, so that a dry run cannot be used to look accounts up. */
function report({ personChanges, unchanged, newGroups, renamedGroups, leavers, skipped, warnings }: Plan) {
  const isMember = ({ person }: PersonChange): boolean => Boolean(person.account?.role);
  return {
    added: personChanges
      .filter((change) => !isMember(change))
      .map(({ person: { line, login, name, email, account }, role = "student", group = null, studentNumber }) => {
        return { line, login, name, email, role, group, studentNumber, newAccount: !account };
      }),
    changed: personChanges
      .filter(isMember)
      .map(({ person: { line, login }, ...changes }) => ({ line, login, ...changes })),
    unchanged,
    removed: leavers.map(({ login, name, email }) => ({ login, name, email })),
    newGroups,
    renamedGroups: renamedGroups.map(({ from, to }) => ({ from, to })),
    skipped: skipped.map(({ line, reason }) => ({ line, reason })),
    warnings,
  };
}
