/** Who was in each team of a task. No foreign key names a group or a user: these rows outlive both. */
import { index, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { bigNumber, CASCADE, freeText, name } from "./columns.ts";
import { tasks } from "./courses.ts";

const team = () => ({
  taskId: bigNumber()
    .notNull()
    .references(() => tasks.id, CASCADE),
  groupId: bigNumber().notNull(),
});

export const teams = mysqlTable(
  "teams",
  { ...team(), name: name().notNull(), correction: freeText({ length: 1100 }) },
  (table) => [primaryKey({ name: "teams_key", columns: [table.taskId, table.groupId] })],
);

export const teamMembers = mysqlTable(
  "team_members",
  { ...team(), userId: bigNumber().notNull(), login: name().notNull() },
  (table) => [
    primaryKey({ name: "team_members_key", columns: [table.taskId, table.groupId, table.userId] }),
    index("team_members_user").on(table.taskId, table.userId),
  ],
);
