/** Queries for one-time sign-in links. */

import type { UserPrincipal } from "@coursegit/core/facts";
import type { Db } from "@coursegit/db/connection";
import { courses, members } from "@coursegit/db/schema/courses";
import { signInLinks } from "@coursegit/db/schema/sessions";
import { users } from "@coursegit/db/schema/users";
import { roleIn } from "@coursegit/gate/access/standings.queries";
import { and, eq, getTableColumns } from "drizzle-orm";
import { alias } from "drizzle-orm/mysql-core";

/** The courses that the user instructs, also as a delegate, among those that `login` is a member of. */
export async function coursesTaughtTo(db: Db, instructor: UserPrincipal, login: string): Promise<number[]> {
  const own = alias(members, "own");
  const rows = await db
    .select({ id: courses.id, name: courses.name, role: own.role })
    .from(users)
    .innerJoin(members, eq(members.userId, users.id))
    .innerJoin(courses, eq(courses.id, members.courseId))
    .leftJoin(own, and(eq(own.courseId, courses.id), eq(own.userId, instructor.id)))
    .where(eq(users.login, login))
    .orderBy(courses.id);
  return rows.filter(({ name, role }) => roleIn(name, instructor, role) === "instructor").map(({ id }) => id);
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
