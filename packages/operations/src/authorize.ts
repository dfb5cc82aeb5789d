/** Asks the decision about managing accounts and courses. Each function throws `Refused`, and logs that. */
import { decide } from "@coursegit/core/decision/decide";
import type { ManagementAction } from "@coursegit/core/decision/management";
import type { Standing, Task } from "@coursegit/core/facts";
import { fail, Refused } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { findStanding } from "@coursegit/db/standings";
import type { Caller, Services } from "./services.ts";

export type Need = Extract<ManagementAction, { on: "course" }>["need"];

export interface TaskName {
  course: string;
  task: string;
}

export function authorize(
  { audit }: Services,
  caller: Caller,
  action: ManagementAction,
  standing?: Standing | null,
  target = "",
): void {
  const verdict = decide({ principal: caller.principal, standing }, action, new Date());
  if (verdict.kind === "allowed") return;
  if (caller.principal.kind !== "anonymous") {
    const event =
      action.on === "course"
        ? { action: action.need, target }
        : { action: action.on, target: "login" in action ? action.login : target };
    audit.note("refusal", caller, { ...event, courseId: standing?.course.id, detail: verdict.rule });
  }
  throw new Refused(verdict);
}

export async function authorizeCourse(
  services: Services,
  caller: Caller,
  course: string,
  need: Need,
): Promise<Standing> {
  const standing = await findStanding(services.db, caller.principal, course, null);
  authorize(services, caller, { on: "course", need }, standing, course);
  return standing as Standing;
}

export async function authorizeTask(
  services: Services,
  caller: Caller,
  { course, task }: TaskName,
  need: Need,
): Promise<Standing & { task: Task }> {
  const standing = await findStanding(services.db, caller.principal, course, task);
  if (!standing?.task) {
    const { course: found } = await authorizeCourse(services, caller, course, "view");
    fail(
      "not-found",
      `${found.name} has no task ${printable(task, 64)}.`,
      "Check the spelling against the list of its tasks.",
    );
  }
  authorize(services, caller, { on: "course", need }, standing, `${course}/${task}`);
  return { ...standing, task: standing.task };
}
