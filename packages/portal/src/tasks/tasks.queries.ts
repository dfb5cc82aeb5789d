import { afterName, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { type Db, isEmpty } from "@coursegit/db/connection";
import { tasks } from "@coursegit/db/schema/courses";
import { and, eq, gt } from "drizzle-orm";

export type TaskRow = typeof tasks.$inferSelect;
export type TaskColumns = Partial<Omit<TaskRow, "id" | "courseId" | "name" | "createdAt" | "deletedAt" | "live">>;

const ofCourse = (courseId: number) => and(eq(tasks.courseId, courseId), eq(tasks.live, 1));

export async function findTask(db: Db, courseId: number, name: string): Promise<TaskRow | null> {
  const [task] = await db
    .select()
    .from(tasks)
    .where(and(ofCourse(courseId), eq(tasks.name, name)));
  return task ?? null;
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
