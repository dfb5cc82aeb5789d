/** Writes and lists aliases. The gate follows them: see gate/access/follow-aliases.ts. */
import { type AliasColumns, ANY } from "@coursegit/core/aliases";
import { afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import type { Db } from "@coursegit/db/connection";
import { aliases } from "@coursegit/db/schema/aliases";
import { courseGroups, courses, tasks } from "@coursegit/db/schema/courses";
import { repos } from "@coursegit/db/schema/repos";
import {
  type AliasRow,
  type AliasScope,
  aliasesAt,
  OUTSIDE_COURSES,
  selectAliases,
} from "@coursegit/gate/access/aliases.queries";
import { beginningsOf } from "@coursegit/gate/access/follow-aliases";
import { and, type Column, eq, gt, inArray, isNull, like, or, type SQL, sql } from "drizzle-orm";
import { underPrefixes } from "../frame/prefixes.queries.ts";

/** Exactly one of its fields is set. */
export type AliasTarget = Partial<Omit<AliasColumns, keyof AliasScope | "path">>;

const inFolder = (column: Column, folder: string): SQL => like(column, `${folder.replaceAll("_", "\\_")}/%`);

export async function insertAlias(db: Db, scope: AliasScope, path: string, target: AliasTarget): Promise<number> {
  const [{ insertId }] = await db.insert(aliases).values({ ...scope, path, ...target });
  return insertId;
}

export async function removeAlias(db: Db, id: number): Promise<void> {
  await db.delete(aliases).where(eq(aliases.id, id));
}

/**
 * Makes the old name of something that has been renamed an alias of it. This replaces an earlier alias of that name,
 * because the name's clones are of what had it last. After renaming back, the alias of the new name is removed too.
 */
export async function leaveAlias(
  tx: Db,
  scope: AliasScope,
  { from, to }: { from: string; to: string },
  target: AliasTarget,
): Promise<void> {
  const sameTarget = (row: AliasRow) =>
    Object.entries(target).every(([column, id]) => row[column as keyof AliasTarget] === id);
  for (const row of await selectAliases(tx, aliasesAt(scope, [from, to]))) {
    if (row.path === from || sameTarget(row)) await removeAlias(tx, row.id);
  }
  await insertAlias(tx, scope, from, target);
}

/** Call it while the groups still have their old names. */
export async function leaveGroupAliases(tx: Db, renamed: { id: number; to: string }[]): Promise<void> {
  const newNames = new Map(renamed.map(({ id, to }) => [id, to]));
  const groups = await tx
    .select()
    .from(courseGroups)
    .where(inArray(courseGroups.id, [...newNames.keys()]));
  for (const { id, courseId, taskId, name } of groups) {
    const start = taskId === null ? `${ANY}/` : "";
    const paths = { from: start + name, to: start + newNames.get(id) };
    await leaveAlias(tx, { inCourseId: courseId, inTaskId: taskId }, paths, { groupId: id });
  }
}

export async function findAlias(db: Db, id: number): Promise<AliasRow | null> {
  return (await selectAliases(db, eq(aliases.id, id)))[0] ?? null;
}

/** The aliases outside any course whose old path is this one, begins it, or continues it. */
export function aliasesOverlapping(db: Db, path: string): Promise<AliasRow[]> {
  const continuing = and(isNull(aliases.inCourseId), inFolder(aliases.path, path));
  return selectAliases(db, or(aliasesAt(OUTSIDE_COURSES, beginningsOf(path.split("/"))), continuing));
}

/** The aliases that lead into the course, or to something under the prefixes. With neither, all. */
export async function pageOfAliases(
  db: Db,
  { courseId, prefixes }: { courseId?: number; prefixes?: string[] },
  page: PageRequest,
): Promise<Page<AliasRow>> {
  const where = and(
    gt(aliases.id, afterNumber(page)),
    courseId === undefined ? undefined : eq(courses.id, courseId),
    prefixes && underPrefixes(sql`COALESCE(${courses.name}, ${repos.path}, ${aliases.folder})`, prefixes),
  );
  return toPage(await selectAliases(db, where, page.limit + 1), page, ({ id }) => id);
}

/** The present names of the course and the task in which an old name lies, even if they are deleted. */
export async function namesOfScope(db: Db, { inCourseId, inTaskId }: AliasScope): Promise<string[]> {
  if (inCourseId === null) return [];
  const [row] = await db
    .select({ course: courses.name, task: tasks.name })
    .from(courses)
    .leftJoin(tasks, eq(tasks.id, inTaskId ?? 0))
    .where(eq(courses.id, inCourseId));
  return [row?.course, row?.task].flatMap((name) => name ?? []);
}

export async function holdsPlainRepos(db: Db, folder: string): Promise<boolean> {
  const where = and(inFolder(repos.path, folder), eq(repos.live, 1), isNull(repos.courseId));
  return (await db.select({ id: repos.id }).from(repos).where(where).limit(1)).length > 0;
}
