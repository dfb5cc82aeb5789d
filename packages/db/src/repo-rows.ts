/** Finds and makes the rows of repositories. */
import type { Slot, Standing } from "@coursegit/core/facts";
import { isRepoId } from "@coursegit/core/names";
import { randomId } from "@coursegit/core/secrets";
import { and, eq, or, type SQL, sql } from "drizzle-orm";
import { type Db, isDuplicate, once } from "./connection.ts";
import { acl, repos } from "./schema/repos.ts";

/** What the generated column `repos.slot` holds. */
export function slotKey({ course, task }: Pick<Standing, "course" | "task">, slot: Slot): string {
  return `c${course.id}-t${task?.id ?? 0}-${slot.kind}${"id" in slot ? slot.id : ""}`;
}

function repoQuery(where: SQL | undefined) {
  const { id, path, courseId, taskId, kind, ownerId } = repos;
  const { personalBranches, protectedPaths, maxFileBytes, maxPushBytes, maxRepoBytes } = repos;
  const policy = { personalBranches, protectedPaths, maxFileBytes, maxPushBytes, maxRepoBytes };
  return once((db) =>
    db
      .select({ id, path, public: repos.public, courseId, taskId, kind, ownerId, policy, acl: acl.access })
      .from(repos)
      .leftJoin(acl, and(eq(acl.repoId, repos.id), eq(acl.userId, sql.placeholder("user"))))
      .where(and(where, sql`${repos.live} = 1`))
      .prepare(),
  );
}

const byId = repoQuery(eq(repos.id, sql.placeholder("id")));
const byPathOrSlot = repoQuery(or(eq(repos.path, sql.placeholder("path")), eq(repos.slot, sql.placeholder("slot"))));

export type RepoRow = Awaited<ReturnType<ReturnType<typeof byId>["execute"]>>[number];

export async function repoRowById(db: Db, id: string, userId: number): Promise<RepoRow | null> {
  return isRepoId(id) ? ((await byId(db).execute({ id, user: userId }))[0] ?? null) : null;
}

/** A row's own path comes before a course's names: only the admin can set one. */
export async function repoRowAt(
  db: Db,
  path: string | null,
  slot: string | null,
  userId: number,
): Promise<RepoRow | null> {
  const rows = await byPathOrSlot(db).execute({ path, slot, user: userId });
  return rows.find((row) => path !== null && row.path === path) ?? rows[0] ?? null;
}

/**
 * Gives a slot its row, and returns the ID. Of many callers at once, one makes it and all get it.
 * The random ending keeps a row that is made again away from the folder of the one before.
 */
export async function claimSlot(db: Db, standing: Standing, slot: Slot): Promise<string> {
  const key = slotKey(standing, slot);
  const id = `${key}-${randomId(4)}`;
  try {
    const ownerId = "id" in slot ? slot.id : null;
    await db
      .insert(repos)
      .values({ id, courseId: standing.course.id, taskId: standing.task?.id, kind: slot.kind, ownerId });
    return id;
  } catch (error) {
    const winner = isDuplicate(error) ? await repoRowAt(db, null, key, 0) : null;
    if (!winner) throw error;
    return winner.id;
  }
}

export async function aclRepoIds(db: Db, userId: number, limit: number): Promise<string[]> {
  const rows = await db
    .select({ id: acl.repoId })
    .from(acl)
    .where(eq(acl.userId, userId))
    .orderBy(acl.repoId)
    .limit(limit);
  return rows.map((row) => row.id);
}
