import type { Extension } from "@coursegit/core/deadlines";
import type { Owner } from "@coursegit/core/facts";
import { and, eq } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { courseGroups, extensions } from "./schema/courses.ts";
import { users } from "./schema/users.ts";

export interface OwnedExtension extends Extension {
  owner: Owner;
}

const ownedBy = (taskId: number, { kind, id }: Owner) =>
  and(eq(extensions.taskId, taskId), eq(kind === "user" ? extensions.userId : extensions.groupId, id));

/** All of a task's, or only one owner's. */
export async function findExtensions(db: Db, taskId: number, owner?: Owner): Promise<OwnedExtension[]> {
  const { dueAt, closesAt, days } = extensions;
  const user = { id: users.id, name: users.login };
  const rows = await db
    .select({ dueAt, closesAt, days, user, group: { id: courseGroups.id, name: courseGroups.name } })
    .from(extensions)
    .leftJoin(users, eq(users.id, extensions.userId))
    .leftJoin(courseGroups, eq(courseGroups.id, extensions.groupId))
    .where(owner ? ownedBy(taskId, owner) : eq(extensions.taskId, taskId));
  return rows.flatMap(({ user, group, ...times }): OwnedExtension[] => {
    if (user) return [{ ...times, owner: { kind: "user", ...user } }];
    return group ? [{ ...times, owner: { kind: "group", ...group } }] : [];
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
