/** Reads the accounts, members and groups that a roster is compared with. */

import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, groupMembers, members, tasks } from "@coursegit/db/schema/courses";
import { pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { and, eq, exists, inArray, isNull, or, type SQL } from "drizzle-orm";
import { type GroupScope, inScope } from "../courses/groups.queries.ts";
import type { ExistingUser } from "./planning/person.ts";
import type { CourseState } from "./planning/plan.ts";
import type { GroupWithWork } from "./planning/regrouping.ts";
import type { RosterEntry } from "./reading/roster.ts";

export async function readCourseState(db: Db, scope: GroupScope, entries: RosterEntry[]): Promise<CourseState> {
  const { courseId } = scope;
  const accounts = new Map<string, ExistingUser>();
  async function addAccounts(where: SQL): Promise<void> {
    const { id, login, emailKey: email, name, importedForCourseId } = users;
    const rows = await db
      .select({ id, login, email, name, importedForCourseId, role: members.role, studentNumber: members.studentNumber })
      .from(users)
      .leftJoin(members, and(eq(members.userId, users.id), eq(members.courseId, courseId)))
      .where(where)
      .orderBy(users.login);
    for (const row of rows) accounts.set(row.login, row);
  }
  await addAccounts(eq(members.courseId, courseId));
  const logins = entries.flatMap(({ login }) => (login && !accounts.has(login) ? [login] : []));
  for (const batch of batches(logins)) await addAccounts(inArray(users.login, batch));
  const known = new Set([...accounts.values()].map(({ email }) => email));
  const emails = entries.flatMap(({ email }) => (email && !known.has(email) ? [email] : []));
  for (const batch of batches(emails)) await addAccounts(inArray(users.emailKey, batch));

  const memberships = await db
    .select({ id: courseGroups.id, name: courseGroups.name, userId: groupMembers.userId })
    .from(courseGroups)
    .leftJoin(groupMembers, eq(groupMembers.groupId, courseGroups.id))
    .where(inScope(scope));
  const groupsOf = new Map<number, string[]>();
  for (const { name, userId } of memberships) if (userId) groupsOf.set(userId, [...(groupsOf.get(userId) ?? []), name]);
  const groups = new Map(memberships.map(({ name, id }) => [name, id]));
  return { courseId, accounts: [...accounts.values()], groups, groupsOf };
}

/**
 * The groups whose repositories have pushes, and whose teams are not fixed yet. Moving their members changes who is
 * credited with that work.
 */
export async function groupsWithWork(db: Db, course: { id: number; name: string }): Promise<GroupWithWork[]> {
  const hasWork = exists(db.select({ id: pushes.id }).from(pushes).where(eq(pushes.repoId, repos.id)));
  const follows = or(isNull(repos.taskId), and(eq(tasks.live, 1), eq(tasks.teamsFixed, false)));
  const rows = await db
    .select({ id: courseGroups.id, name: courseGroups.name, task: tasks.name, userId: groupMembers.userId })
    .from(repos)
    .innerJoin(courseGroups, eq(courseGroups.id, repos.ownerId))
    .leftJoin(tasks, eq(tasks.id, repos.taskId))
    .leftJoin(groupMembers, eq(groupMembers.groupId, courseGroups.id))
    .where(and(eq(repos.courseId, course.id), eq(repos.kind, "group"), eq(repos.live, 1), follows, hasWork))
    .orderBy(courseGroups.name, tasks.name);
  const groups = new Map<number, GroupWithWork>();
  for (const { id, name, task, userId } of rows) {
    const group = groups.get(id) ?? { id, name, memberIds: [], workPaths: [] };
    const path = task === null ? course.name : `${course.name}/${task}`;
    if (!group.workPaths.includes(path)) group.workPaths.push(path);
    if (userId !== null && group.workPaths.length === 1) group.memberIds.push(userId);
    groups.set(id, group);
  }
  return [...groups.values()];
}
