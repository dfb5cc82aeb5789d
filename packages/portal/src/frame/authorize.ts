/**
 * Asks the decision whether a caller may see or manage a course, a task or a repository. Each `authorize…` function
 * throws `Refused` if not, and writes the refusal to the audit log.
 */
import { decide } from "@coursegit/core/decision/decide";
import type { ManagementAction } from "@coursegit/core/decision/management";
import type { Facts, Standing, TaskStanding } from "@coursegit/core/facts";
import { parsePath } from "@coursegit/core/names";
import { standingName } from "@coursegit/core/places";
import { prefixesOf } from "@coursegit/core/prefixes";
import { Refused, refuse, throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { auditRefusal } from "@coursegit/gate/access/admit";
import { authorize } from "@coursegit/gate/access/authorize";
import { accessFacts, type RepoName } from "@coursegit/gate/access/facts.queries";
import { findStanding } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";

/** `view` is for members, `review` for staff, and `audit` and `change` for instructors. */
export type CoursePermission = Extract<ManagementAction, { on: "course" }>["need"];

export interface TaskName {
  course: string;
  task: string;
}

export async function authorizeCourse(
  services: Services,
  caller: Caller,
  course: string,
  need: CoursePermission,
): Promise<Standing> {
  const standing = await findStanding(services.db, caller.principal, course, null);
  if (!standing) await refuseOldName(services, caller, [course]);
  authorize(services, caller, { on: "course", need }, standing, course);
  return standing as Standing;
}

export async function authorizeTask(
  services: Services,
  caller: Caller,
  { course, task }: TaskName,
  need: CoursePermission,
): Promise<TaskStanding> {
  const standing = await findStanding(services.db, caller.principal, course, task);
  if (!standing?.task) {
    await refuseOldName(services, caller, [course, task]);
    const { course: found } = await authorizeCourse(services, caller, course, "view");
    throwRefusal(
      "not-found",
      `${found.name} has no task ${printable(task, 64)}.`,
      "Check the spelling against the list of its tasks.",
    );
  }
  authorize(services, caller, { on: "course", need }, standing, `${course}/${task}`);
  return { ...standing, task: standing.task };
}

/** If the names are old ones of a course or a task that the caller may see, tells them the present name. */
async function refuseOldName({ db }: Services, caller: Caller, names: string[]): Promise<void> {
  const path = parsePath(names.join("/"));
  if (!path) return;
  const { movedFrom, place, name } = await accessFacts(db, caller.principal, { path }, { deadlines: false });
  const isSameKind = place && name === standingName(place) && name.split("/").length === names.length;
  if (movedFrom && isSameKind && may(caller, "view", place)) throwMoved(path, name);
}

function throwMoved(from: string, to: string): never {
  const refusal = refuse("not-found", `${from} has moved to ${to}.`, "Use that name.");
  throw new Refused({ ...refusal, moved: { from, to } });
}

/** Authorizes for the task if one is named, and otherwise for the course. */
export function authorizeCourseOrTask(
  services: Services,
  caller: Caller,
  { course, task }: { course: string; task?: string },
  need: CoursePermission,
): Promise<Standing> {
  if (task === undefined) return authorizeCourse(services, caller, course, need);
  return authorizeTask(services, caller, { course, task }, need);
}

/**
 * Asks the same question without throwing or logging, to choose what to show. With a null `standing` it asks whether
 * the caller is the admin.
 */
export function may({ principal }: Caller, need: CoursePermission, standing: Standing | null): boolean {
  const action: ManagementAction = standing ? { on: "course", need } : { on: "site" };
  return decide({ principal, standing }, action, new Date()).kind === "allowed";
}

/**
 * Whether the caller is the admin, or a delegate with this name of a course or plain repository under their prefix. What
 * has no name is for the admin.
 */
export function mayUseName({ principal }: Caller, name: string | null, change: boolean): boolean {
  const action: ManagementAction = name === null ? { on: "site" } : { on: "names", names: [name], change };
  return decide({ principal }, action, new Date()).kind === "allowed";
}

/**
 * Unlike `admit`, this only reads the database, and makes no repository. `review` needs read access, and also that the
 * caller is staff of the repository's course, the delegate of a plain repository, or the admin.
 */
export async function authorizeRepo(
  services: Services,
  caller: Caller,
  target: RepoName,
  need: "read" | "review" | "manage",
  { aliases = true } = {},
): Promise<Facts> {
  const facts = await accessFacts(services.db, caller.principal, target, { deadlines: false, aliases });
  const verdict = decide(facts, need === "manage" ? need : "read", new Date());
  if (verdict.kind === "refused" && !aliases) {
    const moved = await accessFacts(services.db, caller.principal, target, { deadlines: false });
    if (moved.movedFrom && decide(moved, "read", new Date()).kind === "allowed")
      throwMoved(moved.movedFrom, moved.name);
  }
  if (verdict.kind === "refused") throw new Refused(await auditRefusal(services, caller, facts, need, verdict));
  if (need === "review") {
    const { place, repo } = facts;
    let action: ManagementAction = place?.role ? { on: "course", need } : { on: "site" };
    if (!place && repo?.path) action = { on: "names", names: [repo.path], change: false };
    authorize(services, caller, action, facts.place, facts.name);
  }
  return facts;
}

/** The course, and perhaps the task, that a list is narrowed to. */
export interface CourseFilter {
  course?: string;
  task?: string;
}

/** Returns the IDs to filter the list by. Only the admin may ask for a list across all courses. */
export async function authorizeList(
  services: Services,
  caller: Caller,
  { course, task }: CourseFilter,
  need: CoursePermission,
): Promise<{ courseId?: number; taskId?: number }> {
  if (course === undefined) {
    if (task !== undefined) throwRefusal("invalid", "A task is named within its course.", "Give course too.");
    authorize(services, caller, { on: "site", instead: "Name one of your courses." }, null, "all courses");
    return {};
  }
  const standing = await authorizeCourseOrTask(services, caller, { course, task }, need);
  return { courseId: standing.course.id, taskId: standing.task?.id };
}

/** Like `authorizeList`, but a delegate may leave the course out too. The list must then keep to their `prefixes`. */
export async function authorizeListOrPrefixes(
  services: Services,
  caller: Caller,
  filter: CourseFilter,
  need: CoursePermission,
): Promise<{ courseId?: number; taskId?: number; prefixes?: string[] }> {
  const prefixes = prefixesOf(caller.principal);
  if (prefixes.length === 0 || (filter.course ?? filter.task) !== undefined) {
    return authorizeList(services, caller, filter, need);
  }
  authorize(services, caller, { on: "names", names: [], change: false }, null, "all courses");
  return { prefixes };
}
