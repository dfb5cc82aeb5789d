/** Makes, changes and deletes groups. A group belongs to a course, or to one task that has groups of its own. */
import type { Standing } from "@coursegit/core/facts";
import { checkName } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { standingName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import type { TeamMember } from "@coursegit/core/teams";
import type { Db } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import { findMembers } from "../accounts/member-profiles.queries.ts";
import { authorizeCourseOrTask } from "../frame/authorize.ts";
import { changeCourse, refuseStrandingWork } from "./course-change.ts";
import { tasksWithFixedTeams } from "./fixed-teams.queries.ts";
import {
  countGroups,
  findGroupIn,
  type Group,
  type GroupScope,
  insertGroup,
  pageOfGroups,
  removeGroup,
  setGroupMembers,
} from "./groups.queries.ts";
import type { GroupChanges } from "./groups.shapes.ts";

/** Names a course's group or, with `task`, one of that task's own. */
export interface GroupName {
  course: string;
  task?: string;
  group: string;
}

export const scopeOf = ({ course, task }: Standing): GroupScope => ({ courseId: course.id, taskId: task?.id ?? null });

export async function requireGroup(db: Db, standing: Standing, typed: string): Promise<Group> {
  const name = checkName("group", typed);
  const group = await findGroupIn(db, scopeOf(standing), name);
  return (
    group ??
    throwRefusal("not-found", `${standingName(standing)} has no group ${name}.`, "Check the list of its groups.")
  );
}

export async function getGroup(services: Services, caller: Caller, name: GroupName): Promise<Group> {
  return requireGroup(services.db, await authorizeCourseOrTask(services, caller, name, "review"), name.group);
}

export async function listGroups(
  services: Services,
  caller: Caller,
  place: Omit<GroupName, "group">,
  page: PageRequest,
): Promise<Page<Group>> {
  return pageOfGroups(services.db, scopeOf(await authorizeCourseOrTask(services, caller, place, "review")), page);
}

/** `members` is the whole list. Whoever is on it leaves their other group of that course or task. */
export async function putGroup(
  services: Services,
  caller: Caller,
  typed: GroupName,
  changes: GroupChanges,
): Promise<Group & { created: boolean; teamsFixedIn?: string[] }> {
  const standing = await authorizeCourseOrTask(services, caller, typed, "change");
  const name = checkName("group", typed.group);
  const scope = scopeOf(standing);
  return changeCourse(services, caller, standing, { action: "set group", name, changes }, async (tx) => {
    const before = await findGroupIn(tx, scope, name);
    await checkOwnGroups(tx, standing);
    const id = before?.id ?? (await insertGroup(tx, scope, name));
    if (changes.members !== undefined) {
      const userIds = (await requireMembers(tx, standing, changes.members ?? [])).map((member) => member.id);
      await setGroupMembers(tx, scope, id, userIds);
    }
    const fixed = await tasksWithFixedTeams(tx, scope.courseId, scope.taskId);
    return { ...(await requireGroup(tx, standing, name)), created: !before, ...(fixed[0] && { teamsFixedIn: fixed }) };
  });
}

/**
 * Call this before making a group. Once a task has a group of its own, the course's groups stop counting in it, so this
 * refuses the first one if they have pushed work.
 */
export async function checkOwnGroups(db: Db, standing: Standing): Promise<void> {
  const scope = scopeOf(standing);
  if (standing.task?.mode !== "group" || (await countGroups(db, scope)) > 0) return;
  const change = `Giving ${standingName(standing)} groups of its own, in place of the course's,`;
  if ((await countGroups(db, { ...scope, taskId: null })) > 0) {
    await refuseStrandingWork(db, { ...scope, mode: "group" }, change);
  }
}

/** The people with these logins, who must all be members of the course. */
export async function requireMembers(db: Db, { course }: Standing, typed: string[]): Promise<TeamMember[]> {
  const logins = new Set(typed.map((login) => checkName("login", login)));
  const members = await findMembers(db, course.id, [...logins]);
  for (const { login } of members) logins.delete(login);
  if (logins.size > 0) {
    const unknown = [...logins].slice(0, 20).join(", ");
    throwRefusal("invalid", `${course.name} has no member ${unknown}.`, "Check the spelling, and enrol them first.");
  }
  return members.map(({ userId, login }) => ({ id: userId, login }));
}

/** Its repositories stay, and stay on the lists of submissions. A new group of the same name starts afresh. */
export async function deleteGroup(services: Services, caller: Caller, typed: GroupName): Promise<void> {
  const standing = await authorizeCourseOrTask(services, caller, typed, "change");
  const name = checkName("group", typed.group);
  await changeCourse(services, caller, standing, { action: "delete group", name }, async (tx) => {
    await removeGroup(tx, (await requireGroup(tx, standing, name)).id);
  });
}
