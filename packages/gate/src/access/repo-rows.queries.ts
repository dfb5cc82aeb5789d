/** Finds and makes the rows of repositories. */
import type { Slot, Standing } from "@coursegit/core/facts";
import { isRepoId } from "@coursegit/core/names";
import { randomId } from "@coursegit/core/secrets";
import { type Db, isDuplicate } from "@coursegit/db/connection";
import { fileLocks } from "@coursegit/db/schema/file-locks";
import { acl, repos } from "@coursegit/db/schema/repos";
import { KEY_TYPE, sharedLookUp } from "@coursegit/db/shared-look-up";
import { and, eq, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/mysql-core";

/** What the generated column `repos.slot` holds. */
export function slotKey({ course, task }: Pick<Standing, "course" | "task">, slot: Slot): string {
  return `c${course.id}-t${task?.id ?? 0}-${slot.kind}${"id" in slot ? slot.id : ""}`;
}

const lookUp = sharedLookUp(
  { id: KEY_TYPE.bytes, path: KEY_TYPE.name, slot: KEY_TYPE.bytes, user: KEY_TYPE.number },
  (db, asked) => {
    const { id, path, courseId, taskId, kind, ownerId } = repos;
    const { personalBranches, protectedPaths, maxFileBytes, maxPushBytes, maxRepoBytes } = repos;
    const policy = { personalBranches, protectedPaths, maxFileBytes, maxPushBytes, maxRepoBytes };
    const hasFileLocks = sql`EXISTS (SELECT 1 FROM ${fileLocks} WHERE ${fileLocks.repoId} = ${id})`.mapWith(Boolean);
    const [atPath, inSlot] = [alias(repos, "at_path"), alias(repos, "in_slot")];
    return db
      .select({
        n: asked.n,
        id,
        path,
        public: repos.public,
        courseId,
        taskId,
        kind,
        ownerId,
        policy,
        hasFileLocks,
        acl: acl.access,
      })
      .from(asked.table)
      .leftJoin(atPath, and(eq(atPath.path, asked.path), sql`${atPath.live} = 1`))
      .leftJoin(inSlot, eq(inSlot.slot, asked.slot))
      .innerJoin(repos, sql`${repos.id} = COALESCE(${asked.id}, ${atPath.id}, ${inSlot.id}) AND ${repos.live} = 1`)
      .leftJoin(acl, and(eq(acl.repoId, repos.id), eq(acl.userId, asked.user)))
      .prepare();
  },
);

export type RepoRow = NonNullable<Awaited<ReturnType<typeof lookUp>>>;

export async function repoRowById(db: Db, id: string, userId: number): Promise<RepoRow | null> {
  return isRepoId(id) ? ((await lookUp(db, { id, path: null, slot: null, user: userId })) ?? null) : null;
}

/**
 * If one row has `path` and another has `slot`, the first wins. That is safe, because the API refuses a path that
 * starts with a course's name.
 */
export async function repoRowAt(
  db: Db,
  path: string | null,
  slot: string | null,
  userId: number,
): Promise<RepoRow | null> {
  return (await lookUp(db, { id: null, path, slot, user: userId })) ?? null;
}

/**
 * Makes the row of a slot's repository, and returns its ID. If several callers do so at once, one makes it and all get
 * that ID. The ID ends in random digits, so a slot whose repository was deleted gets a new folder and not the old one.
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

/** Makes other transactions that do the same wait until this one ends. */
export async function lockRepoRow(tx: Db, repoId: string): Promise<void> {
  await tx.select({ id: repos.id }).from(repos).where(eq(repos.id, repoId)).for("update");
}
