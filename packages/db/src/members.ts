import { type Role, SEALED_MARK } from "@coursegit/core/facts";
import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { and, eq, gt, inArray, notLike, type SQL } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { assistantTasks, courseGroups, groupMembers, members, tasks } from "./schema/courses.ts";
import { pushes } from "./schema/record.ts";
import { users } from "./schema/users.ts";

export interface Member {
  userId: number;
  login: string;
  /** The account's name and address, or what the course's roster gave where those are withheld. See `strangers`. */
  name: string | null;
  email: string | null;
  /** As the course's roster gave it. */
  studentNumber: string | null;
  role: Role;
  /** The only tasks that an assistant sees. Null for no such limit. */
  tasks: string[] | null;
}

/** The admin may know every account's name and address. */
export type Viewer = "staff" | "admin";

async function selectMembers(
  db: Db,
  courseId: number,
  where: SQL | undefined,
  limit: number,
  viewer: Viewer,
): Promise<Member[]> {
  const { userId, studentNumber, role, limited, byInstructor, rosterName, rosterEmail } = members;
  const { login, name, email, importedForCourseId } = users;
  const rows = await db
    .select({
      member: { userId, login, name, email, studentNumber, role },
      ...{ limited, byInstructor, importedForCourseId, rosterName, rosterEmail },
    })
    .from(members)
    .innerJoin(users, eq(users.id, members.userId))
    .where(and(eq(members.courseId, courseId), where))
    .orderBy(users.login)
    .limit(limit);
  const assigned = rows.some((row) => row.limited) ? await assignments(db, courseId) : [];
  const withheld = await strangers(db, courseId, viewer === "admin" ? [] : rows);
  return rows.map(({ member, limited, rosterName, rosterEmail }) => {
    const own = assigned.filter((task) => task.userId === member.userId).map((task) => task.name);
    const fromRoster = withheld.has(member.userId) && { name: rosterName, email: rosterEmail };
    return { ...member, ...fromRoster, tasks: limited && member.role === "assistant" ? own : null };
  });
}

/**
 * The members whose name and address the course may not learn. An instructor can enrol any login, so that alone shows
 * nothing. It takes the course's own roster having made the account, the admin or a backend having enrolled them, or
 * their having pushed to the course with a credential that no instructor can have held.
 */
async function strangers(
  db: Db,
  courseId: number,
  rows: { member: { userId: number }; byInstructor: boolean; importedForCourseId: number | null }[],
): Promise<Set<number>> {
  const ids = rows.flatMap((row) =>
    row.byInstructor && row.importedForCourseId !== courseId ? row.member.userId : [],
  );
  if (ids.length === 0) return new Set();
  const pushers = await db
    .selectDistinct({ userId: pushes.userId })
    .from(pushes)
    .where(
      and(eq(pushes.courseId, courseId), inArray(pushes.userId, ids), notLike(pushes.credential, `%${SEALED_MARK}`)),
    );
  const known = new Set(pushers.map(({ userId }) => userId));
  return new Set(ids.filter((id) => !known.has(id)));
}

function assignments(db: Db, courseId: number) {
  return db
    .select({ userId: assistantTasks.userId, name: tasks.name })
    .from(assistantTasks)
    .innerJoin(tasks, eq(tasks.id, assistantTasks.taskId))
    .where(and(eq(tasks.courseId, courseId), eq(tasks.live, 1)))
    .orderBy(tasks.name);
}

export function findMembers(db: Db, courseId: number, logins: string[], viewer: Viewer = "staff"): Promise<Member[]> {
  return selectMembers(db, courseId, inArray(users.login, logins), logins.length, viewer);
}

export async function findMember(db: Db, courseId: number, login: string, viewer?: Viewer): Promise<Member | null> {
  return (await findMembers(db, courseId, [login], viewer))[0] ?? null;
}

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

/** The admin's word also counts for a member whom an instructor enrolled earlier. */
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
