/** Who is credited with a submission, and what has become of them. */
import type { Role } from "@coursegit/core/facts";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { members } from "@coursegit/db/schema/courses";
import { teamMembers, teams } from "@coursegit/db/schema/teams";
import { users } from "@coursegit/db/schema/users";
import { and, eq, inArray } from "drizzle-orm";
import type { TaskOwner } from "../access/owners.queries.ts";

export type Credited = Pick<TaskOwner, "members" | "correction">;

/** One team as it was last recorded. A student's page uses this so as not to read all the task's teams. */
export async function recordedTeam(db: Db, taskId: number, groupId: number): Promise<Credited | null> {
  const rows = await db
    .select({ correction: teams.correction, id: teamMembers.userId, login: teamMembers.login })
    .from(teams)
    .innerJoin(teamMembers, and(eq(teamMembers.taskId, teams.taskId), eq(teamMembers.groupId, teams.groupId)))
    .where(and(eq(teams.taskId, taskId), eq(teams.groupId, groupId)))
    .orderBy(teamMembers.login);
  return rows[0] ? { correction: rows[0].correction, members: rows.map(({ id, login }) => ({ id, login })) } : null;
}

/** Each account's login and role, by user ID. Deleted accounts are left out. */
export async function accountsInCourse(db: Db, courseId: number, userIds: number[]) {
  const found = new Map<number | null, { login: string; role: Role | null }>();
  for (const batch of batches([...new Set(userIds)])) {
    const rows = await db
      .select({ id: users.id, login: users.login, role: members.role })
      .from(users)
      .leftJoin(members, and(eq(members.userId, users.id), eq(members.courseId, courseId)))
      .where(inArray(users.id, batch));
    for (const row of rows) found.set(row.id, row);
  }
  return found;
}
