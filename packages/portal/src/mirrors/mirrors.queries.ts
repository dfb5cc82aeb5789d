/** Mirrors, and the state of their copies. A `MirrorRow` holds secrets, so it never goes into a reply or a log. */
import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { type Db, oncePerPool } from "@coursegit/db/connection";
import { courses } from "@coursegit/db/schema/courses";
import { lfsObjects, lfsStarterObjects } from "@coursegit/db/schema/lfs";
import { mirrorCopies as copies, mirrors } from "@coursegit/db/schema/mirrors";
import { repos } from "@coursegit/db/schema/repos";
import { and, count, eq, gt, inArray, isNull, lt, min, ne, or, sql } from "drizzle-orm";

export type MirrorRow = typeof mirrors.$inferSelect;
export type CopyState = (typeof copies.$inferSelect)["state"];

export async function mirrorByName(db: Db, name: string, { lock = false } = {}): Promise<MirrorRow | null> {
  const query = db.select().from(mirrors).where(eq(mirrors.name, name));
  return (await (lock ? query.for("update") : query))[0] ?? null;
}

export async function mirrorById(db: Db, id: number): Promise<MirrorRow | null> {
  return (await db.select().from(mirrors).where(eq(mirrors.id, id)))[0] ?? null;
}

export async function pageOfMirrors(db: Db, page: PageRequest): Promise<Page<MirrorRow>> {
  const rows = await db
    .select()
    .from(mirrors)
    .where(gt(mirrors.name, afterName(page)))
    .orderBy(mirrors.name)
    .limit(page.limit + 1);
  return toPage(rows, page, ({ name }) => name);
}

const scope = { id: mirrors.id, repoId: mirrors.repoId, courseId: mirrors.courseId };

export function mirrorScopes(db: Db) {
  return db.select({ ...scope, name: mirrors.name, url: mirrors.url }).from(mirrors);
}

const behindQuery = oncePerPool((db) =>
  db
    .select({ ...scope, seenPushId: mirrors.seenPushId })
    .from(mirrors)
    .where(or(isNull(mirrors.seenPushId), lt(mirrors.seenPushId, sql`(SELECT MAX(id) FROM pushes)`)))
    .prepare(),
);

export const mirrorsBehindRecord = (db: Db) => behindQuery(db).execute();

export async function markPushesSeen(db: Db, ids: number[], pushId: number): Promise<void> {
  await db.update(mirrors).set({ seenPushId: pushId }).where(inArray(mirrors.id, ids));
}

export async function insertMirror(db: Db, row: typeof mirrors.$inferInsert): Promise<void> {
  await db.insert(mirrors).values(row);
}

export async function updateMirror(db: Db, id: number, changes: Partial<MirrorRow>): Promise<void> {
  await db.update(mirrors).set(changes).where(eq(mirrors.id, id));
}

export async function removeMirror(db: Db, id: number): Promise<void> {
  await db.delete(mirrors).where(eq(mirrors.id, id));
}

/** Stores the value if the column is null, and returns what it then holds. So attempts that race agree on one value. */
export async function fillOnce(db: Db, id: number, column: "privateKey" | "hostKey", value: string): Promise<string> {
  await db
    .update(mirrors)
    .set({ [column]: value })
    .where(and(eq(mirrors.id, id), isNull(mirrors[column])));
  return (await mirrorById(db, id))?.[column] ?? value;
}

export async function courseNameOf(db: Db, id: number): Promise<string | null> {
  return (await db.select({ name: courses.name }).from(courses).where(eq(courses.id, id)))[0]?.name ?? null;
}

const hasLargeFiles = sql`(EXISTS (SELECT 1 FROM ${lfsObjects} WHERE ${lfsObjects.repoId} = ${repos.id})
  OR EXISTS (SELECT 1 FROM ${lfsStarterObjects} WHERE ${lfsStarterObjects.taskId} = ${repos.taskId}))`;

/** How many of a mirror's repositories are in each state, and how many of them have Git LFS objects. */
export function tallyCopies(db: Db, mirrorId: number) {
  return db
    .select({ state: copies.state, count: count(), withLargeFiles: sql`SUM(${hasLargeFiles})`.mapWith(Number) })
    .from(copies)
    .innerJoin(repos, eq(repos.id, copies.repoId))
    .where(eq(copies.mirrorId, mirrorId))
    .groupBy(copies.state);
}

export async function pageOfCopies(db: Db, mirrorId: number, page: PageRequest, only?: CopyState) {
  const { repoId, state, failures, error, copiedAt, behindSince, nextAttemptAt } = copies;
  const rows = await db
    .select({
      repoId,
      state,
      failures,
      error,
      copiedAt,
      behindSince,
      nextAttemptAt,
      hasLargeFiles: hasLargeFiles.mapWith(Boolean),
    })
    .from(copies)
    .innerJoin(repos, eq(repos.id, repoId))
    .where(and(eq(copies.mirrorId, mirrorId), gt(repoId, afterName(page)), only && eq(state, only)))
    .orderBy(repoId)
    .limit(page.limit + 1);
  return toPage(rows, page, (row) => row.repoId);
}

/** The copies of all mirrors that are out of date, by mirror and state. `error` is that of one of them. */
export function copiesBehind(db: Db) {
  return db
    .select({
      mirror: mirrors.name,
      state: copies.state,
      count: count(),
      since: min(copies.behindSince),
      error: min(copies.error),
    })
    .from(copies)
    .innerJoin(mirrors, eq(mirrors.id, copies.mirrorId))
    .where(ne(copies.state, "copied"))
    .groupBy(mirrors.name, copies.state);
}
