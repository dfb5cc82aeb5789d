/** Repositories as people see them, with the names of their course, task and owner. */
import type { Slot } from "@coursegit/core/facts";
import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { slotPath } from "@coursegit/core/places";
import { type Db, isEmpty } from "@coursegit/db/connection";
import { courseGroups, courses, tasks } from "@coursegit/db/schema/courses";
import { repos } from "@coursegit/db/schema/repos";
import { teams } from "@coursegit/db/schema/teams";
import { users } from "@coursegit/db/schema/users";
import { and, eq, gt, inArray, type SQL, sql } from "drizzle-orm";
import { underPrefixes } from "../frame/prefixes.queries.ts";

type RepoColumns = Partial<Omit<typeof repos.$inferInsert, "id">>;

export interface ListedRepo {
  id: string;
  /** Its path in a clone URL. Null if it has none: it was given no path, or its owner is gone. */
  path: string | null;
  public: boolean;
  /** The default branch, if staff have set it. */
  branchChosen: string | null;
  courseId: number | null;
  course: string | null;
  task: string | null;
  kind: Slot["kind"] | null;
  owner: string | null;
  createdAt: Date;
  deletedAt: Date | null;
}

/** Neither its course nor its task is deleted. */
export const PARENTS_IN_SERVICE = sql`((${repos.courseId} IS NULL OR ${courses.live} = 1)
  AND (${repos.taskId} IS NULL OR ${tasks.live} = 1))`;

export async function selectRepos(db: Db, where: SQL | undefined, limit = Number.MAX_SAFE_INTEGER) {
  const { id, path, courseId, kind, createdAt, deletedAt } = repos;
  const names = {
    course: courses.name,
    task: tasks.name,
    user: users.login,
    group: courseGroups.name,
    team: teams.name,
    fixed: tasks.teamsFixed,
  };
  const rows = await db
    .select({
      id,
      path,
      public: repos.public,
      chosen: repos.branchChosen,
      courseId,
      kind,
      createdAt,
      deletedAt,
      ...names,
    })
    .from(repos)
    .leftJoin(courses, eq(courses.id, repos.courseId))
    .leftJoin(tasks, eq(tasks.id, repos.taskId))
    .leftJoin(users, and(eq(repos.kind, "user"), eq(users.id, repos.ownerId)))
    .leftJoin(courseGroups, and(eq(repos.kind, "group"), eq(courseGroups.id, repos.ownerId)))
    .leftJoin(teams, and(eq(repos.kind, "group"), eq(teams.taskId, repos.taskId), eq(teams.groupId, repos.ownerId)))
    .where(where)
    .orderBy(repos.id)
    .limit(limit);
  return rows.map(({ user, group, team, fixed, chosen, ...row }): ListedRepo => {
    const repo = { ...row, branchChosen: chosen, owner: user ?? (fixed ? team : null) ?? group };
    return { ...repo, path: row.path ?? coursePath(repo) };
  });
}

function coursePath({ course, task, kind, owner }: ListedRepo): string | null {
  if (course === null || kind === null) return null;
  if (kind === "source" || kind === "shared") return slotPath(course, task, { kind });
  return owner === null ? null : slotPath(course, task, { kind, id: 0, name: owner });
}

const IN_SERVICE = and(eq(repos.live, 1), PARENTS_IN_SERVICE);

export function findRepos(db: Db, ids: string[]): Promise<ListedRepo[]> {
  return selectRepos(db, and(inArray(repos.id, ids), IN_SERVICE));
}

export async function pageOfRepos(
  db: Db,
  { courseId, taskId, prefixes }: { courseId?: number; taskId?: number; prefixes?: string[] },
  page: PageRequest,
): Promise<Page<ListedRepo>> {
  const where = and(
    IN_SERVICE,
    gt(repos.id, afterName(page)),
    courseId === undefined ? undefined : eq(repos.courseId, courseId),
    taskId === undefined ? undefined : eq(repos.taskId, taskId),
    prefixes && underPrefixes(sql`COALESCE(${courses.name}, ${repos.path})`, prefixes),
  );
  return toPage(await selectRepos(db, where, page.limit + 1), page, (repo) => repo.id);
}

/** The row, deleted or not. Holds off other changes to it until the transaction ends. */
export async function lockRepo(tx: Db, id: string): Promise<typeof repos.$inferSelect | null> {
  return (await tx.select().from(repos).where(eq(repos.id, id)).for("update"))[0] ?? null;
}

export async function insertRepo(db: Db, id: string, columns: RepoColumns): Promise<void> {
  await db.insert(repos).values({ id, ...columns });
}

export async function updateRepo(db: Db, id: string, columns: RepoColumns): Promise<void> {
  if (!isEmpty(columns)) await db.update(repos).set(columns).where(eq(repos.id, id));
}

/** By ID, when each repository's row was made, deleted ones included. With `id`, only that one. */
export async function repoCreationTimes(db: Db, id?: string): Promise<Map<string, Date>> {
  const where = id === undefined ? undefined : eq(repos.id, id);
  const rows = await db.select({ id: repos.id, createdAt: repos.createdAt }).from(repos).where(where);
  return new Map(rows.map((row) => [row.id, row.createdAt]));
}
