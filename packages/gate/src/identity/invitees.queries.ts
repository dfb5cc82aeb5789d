/** Gathers what `decide` needs to know about an invitee: the account that a sign-in link is for. */

import type { Db } from "@coursegit/db/connection";
import { members } from "@coursegit/db/schema/courses";
import { users } from "@coursegit/db/schema/users";
import { and, eq, isNotNull, type SQL, sql } from "drizzle-orm";
import { sealHas } from "./seals.queries.ts";
import { passwordStamp } from "./users.queries.ts";

const userHasRowIn = (table: string, condition: SQL): SQL =>
  sql`EXISTS (SELECT 1 FROM ${sql.raw(table)} t WHERE t.user_id = ${users.id} AND ${condition})`;

const hasKeyOrToken = (condition: SQL): SQL =>
  sql`${userHasRowIn("ssh_keys", condition)} OR ${userHasRowIn("tokens", condition)}`;

/** The account with this login or, without one, all members of the course. Each comes with its role in the course. */
export function findInvitees(db: Db, courseId: number | null, login?: string) {
  const course = courseId ?? 0;
  const own = sql`(${users.passwordHash} IS NOT NULL OR ${hasKeyOrToken(sql`t.seal IS NULL`)})`;
  const password = userHasRowIn(
    "course_passwords",
    sql`t.course_id = ${course} AND t.password_stamp = ${passwordStamp}`,
  );
  const sealed = sql`(${password} OR ${hasKeyOrToken(sealHas(sql`t.seal`, course))})`;
  return db
    .select({
      ...{ id: users.id, login: users.login, disabled: users.disabled, role: members.role, passwordStamp },
      hasOwnCredential: own.mapWith(Boolean),
      hasCourseCredential: sealed.mapWith(Boolean),
    })
    .from(users)
    .leftJoin(members, and(eq(members.userId, users.id), eq(members.courseId, course)))
    .where(login === undefined ? isNotNull(members.role) : eq(users.login, login))
    .orderBy(users.login);
}

export type InviteeRow = Awaited<ReturnType<typeof findInvitees>>[number];
