import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { and, eq, gt, inArray } from "drizzle-orm";
import { type Db, isEmpty } from "./connection.ts";
import { tasks } from "./schema/courses.ts";

export type TaskRow = typeof tasks.$inferSelect;
export type TaskColumns = Partial<Omit<TaskRow, "id" | "courseId" | "name" | "createdAt" | "deletedAt" | "live">>;

const ofCourse = (courseId: number) => and(eq(tasks.courseId, courseId), eq(tasks.live, 1));

export async function findTasks(db: Db, courseId: number, names: string[]): Promise<TaskRow[]> {
  return db
    .select()
    .from(tasks)
    .where(and(ofCourse(courseId), inArray(tasks.name, names)));
}

export async function findTask(db: Db, courseId: number, name: string): Promise<TaskRow | null> {
  return (await findTasks(db, courseId, [name]))[0] ?? null;
}

export async function pageOfTasks(db: Db, courseId: number, page: PageRequest): Promise<Page<TaskRow>> {
  const rows = await db
    .select()
    .from(tasks)
    .where(and(ofCourse(courseId), gt(tasks.name, afterName(page))))
    .orderBy(tasks.name)
    .limit(page.limit + 1);
  return toPage(rows, page, (task) => task.name);
}

export async function insertTask(db: Db, courseId: number, name: string, columns: TaskColumns): Promise<number> {
  const [{ insertId }] = await db.insert(tasks).values({ courseId, name, ...columns });
  return insertId;
}

export async function updateTask(db: Db, id: number, columns: TaskColumns): Promise<void> {
  if (!isEmpty(columns)) await db.update(tasks).set(columns).where(eq(tasks.id, id));
}
