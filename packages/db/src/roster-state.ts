/** What a roster is compared with. */
import type { Account } from "@coursegit/core/roster/people";
import type { CourseState } from "@coursegit/core/roster/plan";
import type { Entry } from "@coursegit/core/roster/roster";
import { and, eq, inArray, type SQL } from "drizzle-orm";
import { batches } from "./batches.ts";
import type { Db } from "./connection.ts";
import { type GroupScope, inScope } from "./groups.ts";
import { courseGroups, groupMembers, members } from "./schema/courses.ts";
import { users } from "./schema/users.ts";

export async function readCourseState(db: Db, scope: GroupScope, entries: Entry[]): Promise<CourseState> {
  const { courseId } = scope;
  const accounts = new Map<string, Account>();
  async function addAccounts(where: SQL): Promise<void> {
    const { id, login, emailKey: email, name, importedForCourseId } = users;
    const rows = await db
      .select({ id, login, email, name, importedForCourseId, role: members.role })
      .from(users)
      .leftJoin(members, and(eq(members.userId, users.id), eq(members.courseId, courseId)))
      .where(where)
      .orderBy(users.login);
    for (const row of rows) accounts.set(row.login, row);
  }
  await addAccounts(eq(members.courseId, courseId));
  const logins = entries.flatMap(({ login }) => (login && !accounts.has(login) ? [login] : []));
  for (const batch of batches(logins)) await addAccounts(inArray(users.login, batch));
  const known = new Set([...accounts.values()].map(({ email }) => email));
  const emails = entries.flatMap(({ email }) => (email && !known.has(email) ? [email] : []));
  for (const batch of batches(emails)) await addAccounts(inArray(users.emailKey, batch));

  const places = await db
    .select({ id: courseGroups.id, name: courseGroups.name, userId: groupMembers.userId })
    .from(courseGroups)
    .leftJoin(groupMembers, eq(groupMembers.groupId, courseGroups.id))
    .where(inScope(scope));
  const groupsOf = new Map<number, string[]>();
  for (const { name, userId } of places) if (userId) groupsOf.set(userId, [...(groupsOf.get(userId) ?? []), name]);
  const groups = new Map(places.map(({ name, id }) => [name, id]));
  return { courseId, accounts: [...accounts.values()], groups, groupsOf };
}
