import type { Role } from "@coursegit/core/facts";
import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { and, eq, gt, inArray, type SQL } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { assistantTasks, courseGroups, groupMembers, members, tasks } from "./schema/courses.ts";
import { users } from "./schema/users.ts";

export interface Member {
  userId: number;
  login: string;
  name: string | null;
  email: string | null;
  /** As the course's roster gave it. */
  studentNumber: string | null;
  role: Role;
  /** The only tasks that an assistant sees. Null for no such limit. */
  tasks: string[] | null;
}

async function selectMembers(db: Db, courseId: number, where: SQL | undefined, limit: number): Promise<Member[]> {
  const { userId, studentNumber, role, limited } = members;
  const rows = await db
    .select({ userId, login: users.login, name: users.name, email: users.email, studentNumber, role, limited })
    .from(members)
    .innerJoin(users, eq(users.id, members.userId))
    .where(and(eq(members.courseId, courseId), where))
    .orderBy(users.login)
    .limit(limit);
  const assigned = rows.some((row) => row.limited) ? await assignments(db, courseId) : [];
  return rows.map(({ limited, ...row }) => {
    const own = assigned.filter((task) => task.userId === row.userId).map((task) => task.name);
    return { ...row, tasks: limited && row.role === "assistant" ? own : null };
  });
}

function assignments(db: Db, courseId: number) {
  return db
    .select({ userId: assistantTasks.userId, name: tasks.name })
    .from(assistantTasks)
    .innerJoin(tasks, eq(tasks.id, assistantTasks.taskId))
    .where(and(eq(tasks.courseId, courseId), eq(tasks.live, 1)))
    .orderBy(tasks.name);
}

export function findMembers(db: Db, courseId: number, logins: string[]): Promise<Member[]> {
  return selectMembers(db, courseId, inArray(users.login, logins), logins.length);
}

export async function findMember(db: Db, courseId: number, login: string): Promise<Member | null> {
  return (await findMembers(db, courseId, [login]))[0] ?? null;
}

export async function pageOfMembers(db: Db, courseId: number, page: PageRequest, role?: Role): Promise<Page<Member>> {
  const where = and(gt(users.login, afterName(page)), role && eq(members.role, role));
  return toPage(await selectMembers(db, courseId, where, page.limit + 1), page, (member) => member.login);
}

const isMember = (courseId: number, userId: number) => and(eq(members.courseId, courseId), eq(members.userId, userId));

export async function setRole(db: Db, courseId: number, userId: number, role: Role): Promise<void> {
  await db.insert(members).values({ courseId, userId, role }).onDuplicateKeyUpdate({ set: { role } });
}

/** Null lifts the limit. */
export async function limitToTasks(tx: Db, courseId: number, userId: number, taskIds: number[] | null): Promise<void> {
  await unassign(tx, courseId, [userId]);
  if (taskIds?.length) await tx.insert(assistantTasks).values(taskIds.map((taskId) => ({ taskId, userId })));
  await tx
    .update(members)
    .set({ limited: taskIds !== null })
    .where(isMember(courseId, userId));
}

/** With their places in the course's groups. */
export async function removeMembers(tx: Db, courseId: number, userIds: number[]): Promise<void> {
  const groups = tx.select({ id: courseGroups.id }).from(courseGroups).where(eq(courseGroups.courseId, courseId));
  await tx
    .delete(groupMembers)
    .where(and(inArray(groupMembers.userId, userIds), inArray(groupMembers.groupId, groups)));
  await unassign(tx, courseId, userIds);
  await tx.delete(members).where(and(eq(members.courseId, courseId), inArray(members.userId, userIds)));
}

async function unassign(tx: Db, courseId: number, userIds: number[]): Promise<void> {
  const ofCourse = tx.select({ id: tasks.id }).from(tasks).where(eq(tasks.courseId, courseId));
  await tx
    .delete(assistantTasks)
    .where(and(inArray(assistantTasks.userId, userIds), inArray(assistantTasks.taskId, ofCourse)));
}
