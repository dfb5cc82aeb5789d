import type { Db } from "@coursegit/db/connection";
import { members } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { has } from "@coursegit/gate/identity/invitees.queries";
import { and, eq, sql } from "drizzle-orm";

/** The courses that the user instructs, among those that `login` is a member of. */
export async function coursesTaughtTo(db: Db, instructorId: number, login: string): Promise<number[]> {
  const taught = and(eq(members.userId, instructorId), eq(members.role, "instructor"));
  const rows = await db
    .select({ courseId: members.courseId })
    .from(members)
    .innerJoin(users, eq(users.login, login))
    .where(and(taught, has("members", sql`t.course_id = ${members.courseId}`)))
    .orderBy(members.courseId);
  return rows.map(({ courseId }) => courseId);
}
