/** Old paths that still lead to a course, a task or a repository. See core/aliases.ts. */
import { sql } from "drizzle-orm";
import { mysqlTable, unique } from "drizzle-orm/mysql-core";
import { bigNumber, CASCADE, createdAt, id, name, repoId } from "./columns.ts";
import { courseGroups, courses, tasks } from "./courses.ts";
import { repos } from "./repos.ts";
import { users } from "./users.ts";

export const aliases = mysqlTable(
  "aliases",
  {
    id: id(),
    /** The course, and perhaps the task, whose name stands before `path`. So the alias stays when they are renamed. */
    inCourseId: bigNumber().references(() => courses.id, CASCADE),
    inTaskId: bigNumber().references(() => tasks.id, CASCADE),
    courseKey: bigNumber().generatedAlwaysAs(sql`IFNULL(in_course_id, 0)`, { mode: "virtual" }),
    taskKey: bigNumber().generatedAlwaysAs(sql`IFNULL(in_task_id, 0)`, { mode: "virtual" }),
    path: name({ length: 255 }).notNull(),
    // The target. Exactly one of these six is set.
    courseId: bigNumber().references(() => courses.id, CASCADE),
    taskId: bigNumber().references(() => tasks.id, CASCADE),
    repoId: repoId().references(() => repos.id, { ...CASCADE, onUpdate: "cascade" }),
    userId: bigNumber().references(() => users.id, CASCADE),
    groupId: bigNumber().references(() => courseGroups.id, CASCADE),
    /** What the paths of some plain repositories start with. */
    folder: name({ length: 255 }),
    createdAt: createdAt(),
  },
  (table) => [unique("aliases_path").on(table.path, table.courseKey, table.taskKey)],
);
