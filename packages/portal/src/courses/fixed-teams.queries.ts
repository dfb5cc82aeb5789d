/** Finds the tasks whose teams a change to the groups will not affect, so that staff can be told. */
import { isDue } from "@coursegit/core/deadlines";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, tasks } from "@coursegit/db/schema/courses";
import { recordTeams } from "@coursegit/gate/access/team-record.queries";
import { and, eq, notExists } from "drizzle-orm";

/** The names of the course's tasks that keep the teams that they had at their deadline. */
export async function tasksWithFixedTeams(db: Db, courseId: number, taskId: number | null): Promise<string[]> {
  const ownGroups = db.select({ id: courseGroups.id }).from(courseGroups).where(eq(courseGroups.taskId, tasks.id));
  const usesThem = taskId === null ? notExists(ownGroups) : eq(tasks.id, taskId);
  const rows = await db
    .select({ id: tasks.id, name: tasks.name, dueAt: tasks.dueAt, closesAt: tasks.closesAt, fixed: tasks.teamsFixed })
    .from(tasks)
    .where(and(eq(tasks.courseId, courseId), eq(tasks.mode, "group"), eq(tasks.live, 1), usesThem))
    .orderBy(tasks.name);
  const names: string[] = [];
  for (const task of rows) {
    const due = isDue(task, new Date());
    // A task that is fixed and due stays fixed, and one that is neither stays open. In the other two cases the answer
    // depends on its repositories, which `recordTeams` looks at.
    if (task.fixed === due ? due : (await recordTeams(db, task.id)).fixed) names.push(task.name);
  }
  return names;
}
