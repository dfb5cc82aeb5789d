/** Queries for one-time sign-in links. */
import type { Db } from "@coursegit/db/connection";
import { members } from "@coursegit/db/schema/courses";
import { signInLinks } from "@coursegit/db/schema/sessions";
import { users } from "@coursegit/db/schema/users";
import { userHasRowIn } from "@coursegit/gate/identity/invitees.queries";
import { and, eq, getTableColumns, sql } from "drizzle-orm";

/** The courses that the user instructs, among those that `login` is a member of. */
export async function coursesTaughtTo(db: Db, instructorId: number, login: string): Promise<number[]> {
  const taught = and(eq(members.userId, instructorId), eq(members.role, "instructor"));
  const rows = await db
    .select({ courseId: members.courseId })
    .from(members)
    .innerJoin(users, eq(users.login, login))
    .where(and(taught, userHasRowIn("members", sql`t.course_id = ${members.courseId}`)))
    .orderBy(members.courseId);
  return rows.map(({ courseId }) => courseId);
}

type LinkRow = typeof signInLinks.$inferSelect;

export async function findLink(db: Db, hash: string): Promise<(LinkRow & { login: string }) | null> {
  const [row] = await db
    .select({ ...getTableColumns(signInLinks), login: users.login })
    .from(signInLinks)
    .innerJoin(users, eq(users.id, signInLinks.userId))
    .where(eq(signInLinks.hash, hash));
  return row ?? null;
}

/** False if the link was gone. When several requests use one link at once, only one of them gets true. */
export async function removeLink(db: Db, id: number): Promise<boolean> {
  const [{ affectedRows }] = await db.delete(signInLinks).where(eq(signInLinks.id, id));
  return affectedRows > 0;
}
