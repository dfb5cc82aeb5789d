import type { Role } from "@coursegit/core/facts";
import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { type Db, isEmpty } from "@coursegit/db/connection";
import { courses, members } from "@coursegit/db/schema/courses";
import { and, eq, getTableColumns, gt, inArray, isNotNull, or } from "drizzle-orm";
import { underPrefixes } from "../frame/prefixes.queries.ts";

export type CourseRow = typeof courses.$inferSelect;
type CourseColumns = Partial<Omit<CourseRow, "id" | "name" | "createdAt" | "deletedAt" | "live">>;

const selectCourse = (db: Db, key: number | string) =>
  db
    .select()
    .from(courses)
    .where(and(typeof key === "number" ? eq(courses.id, key) : eq(courses.name, key), eq(courses.live, 1)));

/** By ID or by name. */
export async function findCourse(db: Db, key: number | string): Promise<CourseRow | null> {
  return (await selectCourse(db, key))[0] ?? null;
}

/** Holds off other changes to the course until the transaction ends. Git's requests never wait for this. */
export async function lockCourse(tx: Db, key: number | string): Promise<CourseRow | null> {
  return (await selectCourse(tx, key).for("update"))[0] ?? null;
}

/** The courses that the user is a member of, or that are under their `prefixes`. With a null `userId`, all courses. */
export async function pageOfCourses(
  db: Db,
  userId: number | null,
  prefixes: string[],
  page: PageRequest,
  onlyIds?: number[],
): Promise<Page<CourseRow & { role: Role | null }>> {
  const mine = userId === null ? undefined : or(isNotNull(members.role), underPrefixes(courses.name, prefixes));
  const rows = await db
    .select({ ...getTableColumns(courses), role: members.role })
    .from(courses)
    .leftJoin(members, and(eq(members.courseId, courses.id), eq(members.userId, userId ?? 0)))
    .where(and(eq(courses.live, 1), gt(courses.name, afterName(page)), mine, onlyIds && inArray(courses.id, onlyIds)))
    .orderBy(courses.name)
    .limit(page.limit + 1);
  return toPage(rows, page, (course) => course.name);
}

export async function insertCourse(db: Db, name: string, columns: CourseColumns): Promise<number> {
  const [{ insertId }] = await db.insert(courses).values({ name, ...columns });
  return insertId;
}

export async function updateCourse(db: Db, id: number, columns: CourseColumns): Promise<void> {
  if (!isEmpty(columns)) await db.update(courses).set(columns).where(eq(courses.id, id));
}
