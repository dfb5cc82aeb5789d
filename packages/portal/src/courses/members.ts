/** Enrols users in a course, changes their roles, and removes them. */
import type { Role, Standing } from "@coursegit/core/facts";
import { checkName } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { findMember, type Member, type Viewer } from "../accounts/member-profiles.queries.ts";
import { requireUser } from "../accounts/users.ts";
import { authorizeCourse, may } from "../frame/authorize.ts";
import { changeCourse } from "./course-change.ts";
import { limitToTasks, pageOfMembers, removeMembers, setRole, tasksNamed } from "./members.queries.ts";
import type { MemberChanges } from "./members.shapes.ts";

interface MemberName {
  course: string;
  login: string;
}

export const viewerOf = (caller: Caller): Viewer => (may(caller, "view", null) ? "admin" : "staff");

async function requireMember(db: Db, caller: Caller, { course }: Standing, typed: string): Promise<Member> {
  const login = checkName("login", typed);
  const member = await findMember(db, course.id, login, viewerOf(caller));
  return (
    member ?? throwRefusal("not-found", `${login} is not a member of ${course.name}.`, "Check the list of its members.")
  );
}

export async function getMember(services: Services, caller: Caller, { course, login }: MemberName): Promise<Member> {
  return requireMember(services.db, caller, await authorizeCourse(services, caller, course, "review"), login);
}

export async function listMembers(
  services: Services,
  caller: Caller,
  course: string,
  query: PageRequest & { role?: Role },
): Promise<Page<Member>> {
  const standing = await authorizeCourse(services, caller, course, "review");
  return pageOfMembers(services.db, standing.course.id, query, query.role, viewerOf(caller));
}

export async function putMember(
  services: Services,
  caller: Caller,
  name: MemberName,
  changes: MemberChanges,
): Promise<Member & { created: boolean }> {
  const standing = await authorizeCourse(services, caller, name.course, "change");
  const login = checkName("login", name.login);
  const courseId = standing.course.id;
  return changeCourse(services, caller, standing, { action: "set member", name: login, changes }, async (tx) => {
    const user = await requireUser(tx, login);
    const before = await findMember(tx, courseId, login);
    const { role = before?.role ?? "student", tasks } = changes;
    if (tasks && role !== "assistant") {
      throwRefusal(
        "invalid",
        "Only an assistant can be limited to some tasks.",
        "Leave tasks out, or set the role assistant.",
      );
    }
    await setRole(tx, courseId, user.id, role, viewerOf(caller) === "staff");
    if (before?.role === "instructor") await keepAnInstructor(tx, caller, standing);
    if (tasks) await limitToTasks(tx, courseId, user.id, await taskIds(tx, standing, tasks));
    else if (before && (tasks === null || role !== before.role)) await limitToTasks(tx, courseId, user.id, null);
    return { ...(await requireMember(tx, caller, standing, login)), created: !before };
  });
}

/**
 * Refuses a change that has left the course without an instructor, since only the admin could mend that. The admin may
 * make such a change. Call it after the change, in the same transaction.
 */
async function keepAnInstructor(tx: Db, caller: Caller, { course }: Standing): Promise<void> {
  if (may(caller, "change", null)) return;
  if ((await pageOfMembers(tx, course.id, { limit: 1 }, "instructor")).items.length > 0) return;
  throwRefusal(
    "conflict",
    `This would leave ${course.name} without an instructor.`,
    "Make someone else an instructor first.",
  );
}

async function taskIds(db: Db, { course }: Standing, typed: string[]): Promise<number[]> {
  const names = typed.map((name) => checkName("task", name));
  const tasks = await tasksNamed(db, course.id, names);
  const unknown = names.find((name) => !tasks.some((task) => task.name === name));
  if (unknown) throwRefusal("invalid", `${course.name} has no task ${unknown}.`, "Make the task first.");
  return tasks.map((task) => task.id);
}

/** Their repositories and submissions stay, and are theirs again if they come back. */
export async function deleteMember(services: Services, caller: Caller, { course, login }: MemberName): Promise<void> {
  const standing = await authorizeCourse(services, caller, course, "change");
  const event = { action: "delete member", name: checkName("login", login) };
  await changeCourse(services, caller, standing, event, async (tx) => {
    await removeMembers(tx, standing.course.id, [(await requireMember(tx, caller, standing, login)).userId]);
    await keepAnInstructor(tx, caller, standing);
  });
}
