import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, groupMembers } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { and, eq, gt, inArray, or, type SQL } from "drizzle-orm";

/** Whose groups are meant: the course's if `taskId` is null, and otherwise that task's own. */
export interface GroupScope {
  courseId: number;
  taskId: number | null;
}

export interface Group {
  id: number;
  name: string;
  /** Logins, sorted. */
  members: string[];
}

export const inScope = ({ courseId, taskId }: GroupScope) =>
  and(eq(courseGroups.courseId, courseId), eq(courseGroups.taskKey, taskId ?? 0));

async function selectGroups(db: Db, scope: GroupScope, where: SQL, limit: number): Promise<Group[]> {
  const rows = await db
    .select({ id: courseGroups.id, name: courseGroups.name })
    .from(courseGroups)
    .where(and(inScope(scope), where))
    .orderBy(courseGroups.name)
    .limit(limit);
  const groups = new Map(rows.map((row): [number, Group] => [row.id, { ...row, members: [] }]));
  const people = await db
    .select({ groupId: groupMembers.groupId, login: users.login })
    .from(groupMembers)
    .innerJoin(users, eq(users.id, groupMembers.userId))
    .where(inArray(groupMembers.groupId, [...groups.keys()]))
    .orderBy(users.login);
  for (const { groupId, login } of people) groups.get(groupId)?.members.push(login);
  return [...groups.values()];
}

export async function findGroupIn(db: Db, scope: GroupScope, name: string): Promise<Group | null> {
  return (await selectGroups(db, scope, eq(courseGroups.name, name), 1))[0] ?? null;
}

export async function pageOfGroups(db: Db, scope: GroupScope, page: PageRequest): Promise<Page<Group>> {
  const groups = await selectGroups(db, scope, gt(courseGroups.name, afterName(page)), page.limit + 1);
  return toPage(groups, page, (group) => group.name);
}

export function countGroups(db: Db, scope: GroupScope): Promise<number> {
  return db.$count(courseGroups, inScope(scope));
}

export async function insertGroup(db: Db, scope: GroupScope, name: string): Promise<number> {
  const [{ insertId }] = await db.insert(courseGroups).values({ ...scope, name });
  return insertId;
}

/** Takes these users out of any other group of the scope. */
export async function setGroupMembers(tx: Db, scope: GroupScope, groupId: number, userIds: number[]): Promise<void> {
  const siblings = tx.select({ id: courseGroups.id }).from(courseGroups).where(inScope(scope));
  const leaving = or(eq(groupMembers.groupId, groupId), inArray(groupMembers.userId, userIds));
  await tx.delete(groupMembers).where(and(inArray(groupMembers.groupId, siblings), leaving));
  await addGroupMembers(tx, groupId, userIds);
}

/** Unlike `setGroupMembers`, this leaves the users in their other groups. */
export async function addGroupMembers(db: Db, groupId: number, userIds: number[]): Promise<void> {
  if (userIds.length > 0) await db.insert(groupMembers).values(userIds.map((userId) => ({ groupId, userId })));
}

export async function leaveGroups(tx: Db, scope: GroupScope, userIds: number[]): Promise<void> {
  const siblings = tx.select({ id: courseGroups.id }).from(courseGroups).where(inScope(scope));
  await tx
    .delete(groupMembers)
    .where(and(inArray(groupMembers.userId, userIds), inArray(groupMembers.groupId, siblings)));
}

export async function removeGroup(db: Db, id: number): Promise<void> {
  await db.delete(courseGroups).where(eq(courseGroups.id, id));
}
