/** Repositories, and who may do what in them beyond their role in a course. */
import { ACCESSES, ROLES } from "@coursegit/core/facts";
import { sql } from "drizzle-orm";
import { boolean, index, int, mysqlEnum, mysqlTable, primaryKey, unique } from "drizzle-orm/mysql-core";
import {
  bigNumber,
  bytes,
  CASCADE,
  commitId,
  createdAt,
  deletable,
  freeText,
  id,
  name,
  pushPolicy,
  repoId,
} from "./columns.ts";
import { courseGroups, tasks } from "./courses.ts";
import { users } from "./users.ts";

export const repos = mysqlTable(
  "repos",
  {
    id: repoId().primaryKey(),
    path: name({ length: 255 }),
    public: boolean().notNull().default(false),
    // No foreign keys: deleting a user, group or task by SQL must not lose track of their work.
    courseId: bigNumber(),
    taskId: bigNumber(),
    kind: mysqlEnum(["source", "shared", "user", "group"]),
    /** A `users.id` or a `course_groups.id`, by `kind`. */
    ownerId: bigNumber(),
    /**
     * Unique, so that two first uses at once cannot make two repositories for one owner. `slotKey` builds the same
     * text.
     */
    slot: bytes({ length: 80 }).generatedAlwaysAs(
      sql`IF(deleted_at IS NULL, CONCAT('c', course_id, '-t', IFNULL(task_id, 0), '-', kind, IFNULL(owner_id, '')), NULL)`,
      { mode: "stored" },
    ),
    /** The default branch, like `refs/heads/dev`, once staff have set it. No push changes it then. */
    branchChosen: bytes({ length: 255 }),
    ...pushPolicy(),
    createdAt: createdAt(),
    ...deletable(),
  },
  (table) => [
    unique("repos_path").on(table.path, table.live),
    unique("repos_slot").on(table.slot),
    index("repos_course").on(table.courseId, table.taskId),
  ],
);

const ofRepo = () => repoId().references(() => repos.id, { ...CASCADE, onUpdate: "cascade" });

export const acl = mysqlTable(
  "acl",
  {
    userId: bigNumber()
      .notNull()
      .references(() => users.id, CASCADE),
    repoId: ofRepo().notNull(),
    access: mysqlEnum(ACCESSES).notNull(),
  },
  (table) => [primaryKey({ name: "acl_key", columns: [table.userId, table.repoId] })],
);

export const refRules = mysqlTable("ref_rules", {
  id: id(),
  repoId: ofRepo(),
  taskId: bigNumber().references(() => tasks.id, CASCADE),
  position: int().notNull().default(0),
  effect: mysqlEnum(["allow", "deny"]).notNull(),
  pattern: freeText({ length: 255 }).notNull(),
  onCreate: boolean().notNull().default(false),
  onUpdate: boolean().notNull().default(false),
  onRewind: boolean().notNull().default(false),
  onDelete: boolean().notNull().default(false),
  userId: bigNumber().references(() => users.id, CASCADE),
  groupId: bigNumber().references(() => courseGroups.id, CASCADE),
  role: mysqlEnum(ROLES),
});

/** Refs that upkeep found at another commit than the push record says. NULL stands for a ref that does not exist. */
export const refDisagreements = mysqlTable(
  "ref_disagreements",
  {
    repoId: ofRepo().notNull(),
    ref: bytes({ length: 255 }).notNull(),
    recorded: commitId(),
    actual: commitId(),
    /** The ref's last row of `pushes` at the time, or 0. A later row ends the disagreement. */
    lastPushId: bigNumber().notNull(),
  },
  (table) => [primaryKey({ name: "ref_disagreements_key", columns: [table.repoId, table.ref] })],
);
