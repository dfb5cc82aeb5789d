/**
 * A course's members, with as much of each one's name and address as its staff may see. This is in `accounts` because a
 * sealed credential sees its own account in the same way: see profile.ts.
 */
import { type Role, SEALED_MARK } from "@coursegit/core/facts";
import type { Db } from "@coursegit/db/connection";
import { assistantTasks, members, tasks } from "@coursegit/db/schema/courses";
import { pushes } from "@coursegit/db/schema/record";
import { users } from "@coursegit/db/schema/users";
import { and, eq, inArray, notLike, type SQL } from "drizzle-orm";

export interface Member {
  userId: number;
  login: string;
  /** The account's name and address or, where those are withheld, the roster's. See `withheldProfiles`. */
  name: string | null;
  email: string | null;
  /** As the course's roster gave it. */
  studentNumber: string | null;
  role: Role;
  /** The only tasks that an assistant sees. Null for no such limit. */
  tasks: string[] | null;
}

/** Who is looking. The admin sees every account's name and address, and staff only some. */
export type Viewer = "staff" | "admin";

export async function selectMembers(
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
  const withheld = await withheldProfiles(db, courseId, viewer === "admin" ? [] : rows);
  return rows.map(({ member, limited, rosterName, rosterEmail }) => {
    const own = assigned.filter((task) => task.userId === member.userId).map((task) => task.name);
    const fromRoster = withheld.has(member.userId) && { name: rosterName, email: rosterEmail };
    return { ...member, ...fromRoster, tasks: limited && member.role === "assistant" ? own : null };
  });
}

/**
 * The IDs of the members whose name and address the course's staff may not see. An instructor can enrol any login, and
 * could otherwise look up anyone that way. A profile is shown only if the course's own roster made the account, the
 * admin or a backend enrolled the member, or the member has pushed to the course with a credential that is not sealed
 * (an instructor may hold a sealed one).
 */
async function withheldProfiles(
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
