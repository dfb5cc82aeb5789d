import type { Role } from "@coursegit/core/facts";
import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import type { Db } from "@coursegit/db/connection";
import { assistantTasks, courseGroups, groupMembers, members, tasks } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { and, eq, gt, inArray } from "drizzle-orm";
import { type Member, selectMembers, type Viewer } from "../accounts/member-profiles.queries.ts";

export async function pageOfMembers(
  db: Db,
  courseId: number,
  page: PageRequest,
  role?: Role,
  viewer: Viewer = "staff",
): Promise<Page<Member>> {
  const where = and(gt(users.login, afterName(page)), role && eq(members.role, role));
  return toPage(await selectMembers(db, courseId, where, page.limit + 1, viewer), page, (member) => member.login);
}

const isMember = (courseId: number, userId: number) => and(eq(members.courseId, courseId), eq(members.userId, userId));

/**
 * `byInstructor` marks an enrolment that only an instructor made, which can hide the member's profile: see
 * `withheldProfiles`. When the admin sets the role, the mark is cleared.
 */
export async function setRole(
  db: Db,
  courseId: number,
  userId: number,
  role: Role,
  byInstructor = false,
): Promise<void> {
  const set = byInstructor ? { role } : { role, byInstructor };
  await db.insert(members).values({ courseId, userId, role, byInstructor }).onDuplicateKeyUpdate({ set });
}

/** Limits an assistant to these tasks. Null lifts the limit. */
export async function limitToTasks(tx: Db, courseId: number, userId: number, taskIds: number[] | null): Promise<void> {
  await unassign(tx, courseId, [userId]);
  if (taskIds?.length) await tx.insert(assistantTasks).values(taskIds.map((taskId) => ({ taskId, userId })));
  await tx
    .update(members)
    .set({ limited: taskIds !== null })
    .where(isMember(courseId, userId));
}

/** Also takes them out of the course's groups, and drops their lists of tasks. */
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

export async function tasksNamed(db: Db, courseId: number, names: string[]): Promise<{ id: number; name: string }[]> {
  return db
    .select({ id: tasks.id, name: tasks.name })
    .from(tasks)
    .where(and(eq(tasks.courseId, courseId), eq(tasks.live, 1), inArray(tasks.name, names)));
}
