/** Asks the decision about managing accounts and courses. Each function throws `Refused`, and logs that. */
import { decide } from "@coursegit/core/decision/decide";
import type { ManagementAction } from "@coursegit/core/decision/management";
import type { Facts, Standing, TaskStanding } from "@coursegit/core/facts";
import { Refused, throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { auditRefusal } from "@coursegit/gate/access/admit";
import { authorize } from "@coursegit/gate/access/authorize";
import { accessFacts, type RepoName } from "@coursegit/gate/access/facts.queries";
import { findStanding } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";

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

/** A course, or one of its tasks if one is named. */
export function authorizeCourseOrTask(
  services: Services,
  caller: Caller,
  { course, task }: { course: string; task?: string },
  need: CoursePermission,
): Promise<Standing> {
  if (task === undefined) return authorizeCourse(services, caller, course, need);
  return authorizeTask(services, caller, { course, task }, need);
}

/** For what to show, where a no is no refusal. */
export function may({ principal }: Caller, need: CoursePermission, standing: Standing | null): boolean {
  const action: ManagementAction = standing ? { on: "course", need } : { on: "site" };
  return decide({ principal, standing }, action, new Date()).kind === "allowed";
}

/** Unlike `admit`, this opens no folder. `review` is reading, by the staff of its course or the admin. */
export async function authorizeRepo(
  services: Services,
  caller: Caller,
  target: RepoName,
  need: "read" | "review" | "manage",
): Promise<Facts> {
  const facts = await accessFacts(services.db, caller.principal, target, { deadlines: false });
  const verdict = decide(facts, need === "manage" ? need : "read", new Date());
  if (verdict.kind === "refused") throw new Refused(await auditRefusal(services, caller, facts, need, verdict));
  if (need === "review") {
    const action: ManagementAction = facts.place?.role ? { on: "course", need } : { on: "site" };
    authorize(services, caller, action, facts.place, facts.name);
  }
  return facts;
}

/** What a list is narrowed to. */
export interface CourseFilter {
  course?: string;
  task?: string;
}

/** A list that is not narrowed to a course is the admin's. */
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
