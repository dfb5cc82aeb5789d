/** Gathers what the decision needs to know of the account that a sign-in link is for. */
import { eq, inArray, type SQL, sql } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { members } from "./schema/courses.ts";
import { users } from "./schema/users.ts";
import { passwordStamp } from "./sessions.ts";

const has = (table: string, condition = "TRUE"): SQL =>
  sql.raw(`EXISTS (SELECT 1 FROM ${table} t WHERE t.user_id = users.id AND ${condition})`);

// A role in a deleted course counts, because the course can be restored.
const otherRole = has("members", "NOT t.course_id <=> users.imported_for_course_id");

/** One account by its login, or all members of a course. */
export function findInvitees(db: Db, of: { login: string } | { courseId: number }) {
  const { id, login, name, email, disabled, importedByUserId, importedForCourseId } = users;
  const hasCredential = sql`(${users.passwordHash} IS NOT NULL OR ${has("ssh_keys")} OR ${has("tokens")})`;
  const enrolled = (courseId: number) =>
    db.select({ id: members.userId }).from(members).where(eq(members.courseId, courseId));
  return db
    .select({
      ...{ id, login, name, email, disabled, importedByUserId, importedForCourseId, passwordStamp },
      hasCredential: hasCredential.mapWith(Boolean),
      hasRoleElsewhere: sql`(${otherRole} OR ${has("acl")})`.mapWith(Boolean),
    })
    .from(users)
    .where("login" in of ? eq(users.login, of.login) : inArray(users.id, enrolled(of.courseId)))
    .orderBy(users.login);
}

export type InviteeRow = Awaited<ReturnType<typeof findInvitees>>[number];
