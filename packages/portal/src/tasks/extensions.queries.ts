import type { Extension } from "@coursegit/core/deadlines";
import type { Owner } from "@coursegit/core/facts";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, extensions } from "@coursegit/db/schema/courses";
import { teams } from "@coursegit/db/schema/teams";
import { users } from "@coursegit/db/schema/users";
import { and, eq, sql } from "drizzle-orm";

export interface OwnedExtension extends Extension {
  owner: Owner;
}

const ownedBy = (taskId: number, { kind, id }: Owner) =>
  and(eq(extensions.taskId, taskId), eq(kind === "user" ? extensions.userId : extensions.groupId, id));

/** All of a task's extensions or, with `owner`, only that one's. */
export async function findExtensions(db: Db, taskId: number, owner?: Owner): Promise<OwnedExtension[]> {
  const { dueAt, closesAt, days } = extensions;
  const user = { id: users.id, name: users.login };
  const groupName = sql<string | null>`LOWER(COALESCE(${teams.name}, ${courseGroups.name}))`;
  const rows = await db
    .select({ dueAt, closesAt, days, user, groupId: extensions.groupId, groupName })
    .from(extensions)
    .leftJoin(users, eq(users.id, extensions.userId))
    .leftJoin(courseGroups, eq(courseGroups.id, extensions.groupId))
    .leftJoin(teams, and(eq(teams.taskId, taskId), eq(teams.groupId, extensions.groupId)))
    .where(owner ? ownedBy(taskId, owner) : eq(extensions.taskId, taskId));
  return rows.flatMap(({ user, groupId, groupName: name, ...times }): OwnedExtension[] => {
    if (user) return [{ ...times, owner: { kind: "user", ...user } }];
    return groupId && name ? [{ ...times, owner: { kind: "group", id: groupId, name } }] : [];
  });
}

export async function setExtension(db: Db, taskId: number, owner: Owner, extension: Extension): Promise<void> {
  await db
    .insert(extensions)
    .values({ taskId, [owner.kind === "user" ? "userId" : "groupId"]: owner.id, ...extension })
    .onDuplicateKeyUpdate({ set: extension });
}

/** False if there was none. */
export async function removeExtension(db: Db, taskId: number, owner: Owner): Promise<boolean> {
  const [{ affectedRows }] = await db.delete(extensions).where(ownedBy(taskId, owner));
  return affectedRows > 0;
}
