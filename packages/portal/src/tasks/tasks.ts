import type { Standing } from "@coursegit/core/facts";
import { checkName, checkOrder, checkText, joinPatterns, splitPatterns } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import { findStanding, standingById } from "@coursegit/gate/access/standings.queries";
import { recordTeams } from "@coursegit/gate/access/team-record.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { changeCourse, refuseStrandingWork } from "../courses/course-change.ts";
import { authorizeCourse, authorizeTask, may, type TaskName } from "../frame/authorize.ts";
import { findTask, insertTask, pageOfTasks, type TaskRow, updateTask } from "./tasks.queries.ts";
import type { TaskChanges } from "./tasks.shapes.ts";

export interface ShownTask extends Omit<TaskRow, "staffOnlyPaths" | "teamsFixed"> {
  path: string;
  timezone: string;
  /** For the task's staff only: the names of hidden tests can give them away. */
  staffOnlyPaths?: string[];
  /** For a group task only. */
  teamsFixed?: boolean;
}

function show({ staffOnlyPaths, teamsFixed, ...task }: TaskRow, { course }: Standing, forStaff: boolean): ShownTask {
  const shown = {
    ...task,
    path: `${course.name}/${task.name}`,
    timezone: course.timezone,
    ...(task.mode === "group" && { teamsFixed }),
  };
  return forStaff ? { ...shown, staffOnlyPaths: splitPatterns(staffOnlyPaths) ?? [] } : shown;
}

async function requireTask(db: Db, { course }: Standing, name: string): Promise<TaskRow> {
  const task = await findTask(db, course.id, name);
  return task ?? throwRefusal("not-found", `${course.name}/${name} has just been deleted.`, "Restore it first.");
}

export async function getTask(services: Services, caller: Caller, name: TaskName): Promise<ShownTask> {
  const standing = await authorizeTask(services, caller, name, "view");
  return show(await requireTask(services.db, standing, standing.task.name), standing, may(caller, "review", standing));
}

export async function listTasks(
  services: Services,
  caller: Caller,
  course: string,
  page: PageRequest,
): Promise<Page<ShownTask>> {
  const standing = await authorizeCourse(services, caller, course, "view");
  const { items, next } = await pageOfTasks(services.db, standing.course.id, page);
  const shown: ShownTask[] = [];
  for (const task of items) {
    // A limited assistant stands differently in each task.
    const there = standing.assigned
      ? standing
      : await standingById(services.db, caller.principal, task.courseId, task.id);
    shown.push(show(task, standing, may(caller, "review", there)));
  }
  return { items: shown, next };
}

export async function putTask(
  services: Services,
  caller: Caller,
  typed: TaskName,
  changes: TaskChanges,
): Promise<ShownTask & { created: boolean }> {
  const name = checkName("task", typed.task);
  // With the task where there is one, so that a token limited to it may change it.
  const existing = await findStanding(services.db, caller.principal, typed.course, name);
  if (existing) authorize(services, caller, { on: "course", need: "change" }, existing, `${typed.course}/${name}`);
  const standing = existing
    ? { ...existing, task: null }
    : await authorizeCourse(services, caller, typed.course, "change");
  checkText("title", changes.title);
  const columns = { ...changes, staffOnlyPaths: joinPatterns("staffOnlyPaths", changes.staffOnlyPaths) };

  const event = { action: existing ? "change task" : "add task", name, changes };
  return changeCourse(services, caller, standing, event, async (tx) => {
    const courseId = standing.course.id;
    const before = await findTask(tx, courseId, name);
    if (before && changes.mode && changes.mode !== before.mode) {
      const place = { courseId, taskId: before.id, mode: before.mode };
      await refuseStrandingWork(tx, place, `Changing the mode of ${name} from ${before.mode} to ${changes.mode}`);
    }
    // The new deadline may lie in the past, and then the teams are fixed as they are now.
    if (before?.mode === "group") await recordTeams(tx, before.id);
    await (before ? updateTask(tx, before.id, columns) : insertTask(tx, courseId, name, columns));
    // And again, so that the reply says whether they are fixed under the new deadline.
    if (before?.mode === "group") await recordTeams(tx, before.id);
    const task = await requireTask(tx, standing, name);
    checkOrder({ opensAt: task.opensAt, dueAt: task.dueAt, closesAt: task.closesAt });
    return { ...show(task, standing, true), created: !before };
  });
}
