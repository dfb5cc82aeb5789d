/** Walks whole tables for the doctor, a page at a time, so that no statement is slow and no result is large. */

import type { Db } from "@coursegit/db/connection";
import { aliases } from "@coursegit/db/schema/aliases";
import { courseGroups, courses, tasks } from "@coursegit/db/schema/courses";
import { delegations } from "@coursegit/db/schema/delegations";
import { fileLocks } from "@coursegit/db/schema/file-locks";
import { pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { sshKeys, users } from "@coursegit/db/schema/users";
import { and, eq, exists, getTableColumns, gt, isNotNull, sql } from "drizzle-orm";

const PAGE = 2000;

const COLUMNS = {
  "users.login": [users, users.login],
  "ssh_keys.public_key": [sshKeys, sshKeys.publicKey],
  "repos.id": [repos, repos.id],
  "repos.path": [repos, repos.path],
  "file_locks.path": [fileLocks, fileLocks.path],
  "courses.name": [courses, courses.name],
  "courses.timezone": [courses, courses.timezone],
  "tasks.name": [tasks, tasks.name],
  "course_groups.name": [courseGroups, courseGroups.name],
  "delegations.prefix": [delegations, delegations.prefix],
} as const;

export type Surveyed = keyof typeof COLUMNS;

/**
 * Yields the rows of one page after another. `cursor` is the ID as the database's raw bytes, because one that is not
 * UTF-8 would be changed by decoding.
 */
async function* paged<Row extends { cursor: unknown }>(page: (after: unknown) => Promise<Row[]>): AsyncIterable<Row> {
  for (let rows = await page(undefined); rows.length > 0; rows = await page(rows.at(-1)?.cursor)) yield* rows;
}

/** The column's value in each row that has one, and is not deleted. */
export function survey(db: Db, name: Surveyed): AsyncIterable<{ id: string | number; value: string }> {
  const [table, column] = COLUMNS[name];
  const live = "live" in table ? eq(table.live, 1) : undefined;
  return paged((after) =>
    db
      .select({ id: table.id, cursor: sql`${table.id}`, value: sql<string>`${column}`.mapWith(column) })
      .from(table)
      .where(and(after === undefined ? undefined : gt(table.id, sql`${after}`), isNotNull(column), live))
      .orderBy(table.id)
      .limit(PAGE),
  ) as AsyncIterable<{ id: string | number; value: string }>;
}

export function surveyAliases(db: Db): AsyncIterable<typeof aliases.$inferSelect> {
  return paged((after) =>
    db
      .select({ ...getTableColumns(aliases), cursor: sql`${aliases.id}` })
      .from(aliases)
      .where(after === undefined ? undefined : gt(aliases.id, sql`${after}`))
      .orderBy(aliases.id)
      .limit(PAGE),
  );
}

export function surveyRepos(db: Db): AsyncIterable<{ id: string; isLive: boolean; wasPushedTo: boolean }> {
  const isLive = sql`${repos.live} IS NOT NULL`.mapWith(Boolean);
  const wasPushedTo = exists(db.select({ id: pushes.id }).from(pushes).where(eq(pushes.repoId, repos.id))).mapWith(
    Boolean,
  );
  return paged((after) =>
    db
      .select({ id: repos.id, cursor: sql`${repos.id}`, isLive, wasPushedTo })
      .from(repos)
      .where(after === undefined ? undefined : gt(repos.id, sql`${after}`))
      .orderBy(repos.id)
      .limit(PAGE),
  );
}

export async function publishedTasks(db: Db): Promise<{ id: number; commit: string }[]> {
  const rows = await db.select({ id: tasks.id, commit: tasks.starterCommit }).from(tasks).where(eq(tasks.live, 1));
  return rows.flatMap(({ id, commit }) => (commit ? [{ id, commit }] : []));
}
