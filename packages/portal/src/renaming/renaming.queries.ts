/** Everything else refers to users, courses, tasks and groups by ID, so a name is changed in one row. */

import type { Db } from "@coursegit/db/connection";
import { courseGroups, courses, judgeGroups, tasks } from "@coursegit/db/schema/courses";
import { repos } from "@coursegit/db/schema/repos";
import { teamMembers, teams } from "@coursegit/db/schema/teams";
import { users } from "@coursegit/db/schema/users";
import { recordTeams } from "@coursegit/gate/access/team-record.queries";
import { and, eq, inArray, isNull, sql } from "drizzle-orm";
import { leaveGroupAliases } from "../aliases/aliases.queries.ts";
import { type ListedRepo, PARENTS_IN_SERVICE, selectRepos } from "../repositories/repos.queries.ts";

export async function setCourseName(tx: Db, id: number, name: string): Promise<void> {
  await tx.update(courses).set({ name }).where(eq(courses.id, id));
}

export async function setTaskName(tx: Db, id: number, name: string): Promise<void> {
  await tx.update(tasks).set({ name }).where(eq(tasks.id, id));
}

/** Teams keep a copy of their members' logins, which is renewed too. */
export async function setLogin(tx: Db, id: number, login: string): Promise<void> {
  await tx.update(users).set({ login }).where(eq(users.id, id));
  const rows = await tx
    .selectDistinct({ taskId: teamMembers.taskId })
    .from(teamMembers)
    .where(eq(teamMembers.userId, id))
    .orderBy(teamMembers.taskId);
  for (const { taskId } of rows) await recordTeams(tx, taskId);
}

/**
 * Renames several groups at once, so two may swap names. Teams keep a copy of their group's name, which is renewed too.
 */
export async function setGroupNames(tx: Db, renamed: { id: number; to: string }[]): Promise<void> {
  const setName = (id: number, name: string) => tx.update(courseGroups).set({ name }).where(eq(courseGroups.id, id));
  const ids = renamed.map(({ id }) => id);
  // An online judge keeps asking under the name that it gave, so save that name at the first rename.
  const currentName = tx
    .select({ name: courseGroups.name })
    .from(courseGroups)
    .where(eq(courseGroups.id, judgeGroups.groupId));
  await tx
    .update(judgeGroups)
    .set({ judgeName: sql`(${currentName})` })
    .where(and(inArray(judgeGroups.groupId, ids), isNull(judgeGroups.judgeName)));
  await leaveGroupAliases(tx, renamed);
  // Names are unique, so a swap would clash. Each group first gets a temporary name that no real group can have.
  for (const { id } of renamed) await setName(id, `-${id}`);
  for (const { id, to } of renamed) await setName(id, to);
  const rows = await tx
    .selectDistinct({ taskId: teams.taskId })
    .from(teams)
    .where(inArray(teams.groupId, ids))
    .orderBy(teams.taskId);
  for (const { taskId } of rows) await recordTeams(tx, taskId);
}

/** The repositories whose path ends in the name of this user or group. */
export function reposNamedAfter(db: Db, kind: "user" | "group", id: number): Promise<ListedRepo[]> {
  const owned = and(eq(repos.kind, kind), eq(repos.ownerId, id));
  return selectRepos(db, and(owned, isNull(repos.path), eq(repos.live, 1), PARENTS_IN_SERVICE));
}

export async function taskNames(db: Db, courseId: number): Promise<string[]> {
  const where = and(eq(tasks.courseId, courseId), eq(tasks.live, 1));
  return (await db.select({ name: tasks.name }).from(tasks).where(where).orderBy(tasks.name)).map(({ name }) => name);
}
