/** Marks courses, tasks and repositories as deleted, and finds them again. */

import type { Db } from "@coursegit/db/connection";
import { courses, tasks } from "@coursegit/db/schema/courses";
import { repos } from "@coursegit/db/schema/repos";
import { and, eq, isNotNull, isNull, type SQL } from "drizzle-orm";
import { PARENTS_IN_SERVICE, selectRepos } from "../repositories/repos.queries.ts";

export const DELETABLE_KINDS = ["course", "task", "repo"] as const;

export type Deletable = { kind: "course" | "task"; id: number } | { kind: "repo"; id: string };

export type Deleted = Deletable & {
  name: string;
  courseId: number | null;
  /** The name by which it is under a prefix or not: that of its course, or its path if it is in none. */
  topName: string | null;
  deletedAt: Date;
};

const TABLES = { course: courses, task: tasks, repo: repos };

/** The condition for the repositories that are deleted along with a course, task or repository. */
export function reposOf({ kind, id }: Deletable): SQL {
  return kind === "repo" ? eq(repos.id, id) : eq(kind === "course" ? repos.courseId : repos.taskId, id);
}

/**
 * Deletes or restores a thing by changing its `deleted_at` from `from` to `to`. False, with nothing changed, if someone
 * else has changed it first.
 */
export async function changeDeletedAt(tx: Db, thing: Deletable, from: Date | null, to: Date | null): Promise<boolean> {
  const table = TABLES[thing.kind];
  const standsAt = ({ deletedAt }: typeof table) => (from ? eq(deletedAt, from) : isNull(deletedAt));
  const [{ affectedRows }] = await tx
    .update(table)
    .set({ deletedAt: to })
    .where(and(eq(table.id, thing.id), standsAt(table)));
  if (affectedRows === 0) return false;
  // A repository is unreachable once its course or task is deleted. Only those with a path of their own are marked too,
  // so that the path is free for others.
  if (thing.kind !== "repo") {
    await tx
      .update(repos)
      .set({ deletedAt: to })
      .where(and(reposOf(thing), isNotNull(repos.path), standsAt(repos)));
  }
  return true;
}

interface DeletedFilter {
  /** Only this one. */
  thing?: Deletable;
  courseId?: number;
  /** Also what lies inside a deleted course or task. */
  nested?: boolean;
}

export async function findDeleted(db: Db, { thing, courseId, nested }: DeletedFilter): Promise<Deleted[]> {
  const wanted = (kind: Deletable["kind"]): boolean => !thing || thing.kind === kind;
  const where = (table: (typeof TABLES)[Deletable["kind"]], parents?: SQL) =>
    and(
      isNotNull(table.deletedAt),
      thing && eq(table.id, thing.id),
      courseId === undefined ? undefined : eq(courses.id, courseId),
      nested ? undefined : parents,
    );
  const found: Deleted[] = [];
  if (wanted("course")) {
    for (const { id, name, deletedAt } of await db.select().from(courses).where(where(courses))) {
      if (deletedAt) found.push({ kind: "course", id, name, courseId: id, topName: name, deletedAt });
    }
  }
  if (wanted("task")) {
    const rows = await db
      .select({
        id: tasks.id,
        name: tasks.name,
        deletedAt: tasks.deletedAt,
        courseId: courses.id,
        course: courses.name,
      })
      .from(tasks)
      .innerJoin(courses, eq(courses.id, tasks.courseId))
      .where(where(tasks, eq(courses.live, 1)));
    for (const { course, name, deletedAt, ...ids } of rows) {
      if (deletedAt) found.push({ kind: "task", ...ids, name: `${course}/${name}`, topName: course, deletedAt });
    }
  }
  if (wanted("repo")) {
    for (const { id, path, deletedAt, ...repo } of await selectRepos(db, where(repos, PARENTS_IN_SERVICE))) {
      const topName = repo.courseId === null ? path : repo.course;
      if (deletedAt) found.push({ kind: "repo", id, name: path ?? id, courseId: repo.courseId, topName, deletedAt });
    }
  }
  return found;
}

/** The thing's repositories, deleted or not. In a transaction their rows stay locked until it ends. */
export function lockReposOf(db: Db, thing: Deletable): Promise<{ id: string; createdAt: Date; path: string | null }[]> {
  return db
    .select({ id: repos.id, createdAt: repos.createdAt, path: repos.path })
    .from(repos)
    .where(reposOf(thing))
    .for("update");
}
