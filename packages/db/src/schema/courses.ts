/** Courses and their tasks, members, groups, extensions and starter code. */
import { MODES, ROLES } from "@coursegit/core/facts";
import { sql } from "drizzle-orm";
import { boolean, int, mysqlEnum, mysqlTable, primaryKey, unique } from "drizzle-orm/mysql-core";
import {
  bigNumber,
  CASCADE,
  commitId,
  createdAt,
  deletable,
  freeText,
  id,
  longFreeText,
  name,
  pushPolicy,
  repoId,
  time,
} from "./columns.ts";
import { users } from "./users.ts";

export const courses = mysqlTable(
  "courses",
  {
    id: id(),
    name: name().notNull(),
    title: freeText({ length: 255 }),
    timezone: freeText({ length: 64 }).notNull().default("UTC"),
    mode: mysqlEnum(MODES).notNull().default("shared"),
    studentsWrite: boolean().notNull().default(false),
    /** What an online judge knows it by. */
    uuid: name({ length: 36 }),
    createdAt: createdAt(),
    ...deletable(),
  },
  (table) => [unique("courses_name").on(table.name, table.live), unique("courses_uuid").on(table.uuid, table.live)],
);

const courseId = () =>
  bigNumber()
    .notNull()
    .references(() => courses.id, CASCADE);
const userId = () => bigNumber().references(() => users.id, CASCADE);

export const tasks = mysqlTable(
  "tasks",
  {
    id: id(),
    courseId: courseId(),
    name: name().notNull(),
    title: freeText({ length: 255 }),
    mode: mysqlEnum(MODES).notNull().default("individual"),
    studentsWrite: boolean().notNull().default(false),
    opensAt: time(),
    dueAt: time(),
    closesAt: time(),
    staffOnlyPaths: freeText(),
    ...pushPolicy(),
    /** The newest row of `starter_versions`, kept here because every request needs it. */
    starterVersion: int(),
    starterCommit: commitId(),
    /** Whether its rows of `teams` have stopped following the groups. See core/teams.ts. */
    teamsFixed: boolean().notNull().default(false),
    /** What an online judge knows it by, in the standard form and in the judge's own spelling. */
    uuid: name({ length: 36 }),
    uuidAsGiven: freeText({ length: 36 }),
    createdAt: createdAt(),
    ...deletable(),
  },
  (table) => [
    unique("tasks_name").on(table.courseId, table.name, table.live),
    unique("tasks_uuid").on(table.courseId, table.uuid, table.live),
  ],
);

const taskId = () => bigNumber().references(() => tasks.id, CASCADE);

export const members = mysqlTable(
  "members",
  {
    courseId: courseId(),
    userId: userId().notNull(),
    role: mysqlEnum(ROLES).notNull().default("student"),
    /**
     * Limits an assistant to their rows of `assistant_tasks`. It is a flag of its own so that an assistant who loses
     * their last such row gets no task, instead of all.
     */
    limited: boolean().notNull().default(false),
    /**
     * As the course's roster gives it. It is not in `users`, because one course's staff must not change what another
     * course sees.
     */
    studentNumber: freeText({ length: 64 }),
    /**
     * Whether an instructor enrolled them. An instructor can enrol any login, so that alone does not let the course see
     * the account's name and e-mail address.
     */
    byInstructor: boolean().notNull().default(false),
    /** What the course's roster called them. Shown where the account's own name and address are withheld. */
    rosterName: freeText({ length: 255 }),
    rosterEmail: freeText({ length: 254 }),
  },
  (table) => [primaryKey({ name: "members_key", columns: [table.courseId, table.userId] })],
);

export const assistantTasks = mysqlTable(
  "assistant_tasks",
  { taskId: taskId().notNull(), userId: userId().notNull() },
  (table) => [primaryKey({ name: "assistant_tasks_key", columns: [table.taskId, table.userId] })],
);

/** Not named `groups`, which is a reserved word in MySQL 8. A task that has groups of its own ignores the course's. */
export const courseGroups = mysqlTable(
  "course_groups",
  {
    id: id(),
    courseId: courseId(),
    taskId: taskId(),
    taskKey: bigNumber().generatedAlwaysAs(sql`IFNULL(task_id, 0)`, { mode: "virtual" }),
    name: name().notNull(),
  },
  (table) => [unique("course_groups_name").on(table.courseId, table.taskKey, table.name)],
);

const groupId = () => bigNumber().references(() => courseGroups.id, CASCADE);

export const groupMembers = mysqlTable(
  "group_members",
  { groupId: groupId().notNull(), userId: userId().notNull() },
  (table) => [primaryKey({ name: "group_members_key", columns: [table.groupId, table.userId] })],
);

/** The groups that stand for an online judge's repositories. */
export const judgeGroups = mysqlTable("judge_groups", {
  groupId: groupId().primaryKey(),
  /**
   * The judge's own text, encoded as a JSON string. The escapes preserve even half of a surrogate pair, which UTF-8
   * cannot hold.
   */
  additionalData: longFreeText(),
  /** What the judge calls the repository. Null until the group is renamed. */
  judgeName: name(),
});

export const extensions = mysqlTable(
  "extensions",
  {
    id: id(),
    taskId: taskId().notNull(),
    // No foreign keys: deleting a user or a group must not make the work that they left behind late.
    userId: bigNumber(),
    groupId: bigNumber(),
    dueAt: time(),
    closesAt: time(),
    days: int(),
  },
  (table) => [
    unique("extensions_user").on(table.taskId, table.userId),
    unique("extensions_group").on(table.taskId, table.groupId),
  ],
);

export const starterVersions = mysqlTable(
  "starter_versions",
  {
    taskId: taskId().notNull(),
    version: int().notNull(),
    commitId: commitId().notNull(),
    /** The commit of the source that it is a snapshot of. */
    sourceCommitId: commitId().notNull(),
    /** Set when this version brings back the files of an earlier one. */
    restores: int(),
    publishedBy: freeText({ length: 64 }).notNull(),
    publishedAt: time().notNull(),
    withdrawnAt: time(),
    /**
     * False for a version that was published before the table `starter_reads` existed, so that not all its readers are
     * known.
     */
    readsKnown: boolean().notNull().default(false),
  },
  (table) => [primaryKey({ name: "starter_versions_key", columns: [table.taskId, table.version] })],
);

/** Who, apart from staff, has read a repository while it offered a version. Unlike the audit log, it is never pruned. */
export const starterReads = mysqlTable(
  "starter_reads",
  {
    taskId: taskId().notNull(),
    commitId: commitId().notNull(),
    repoId: repoId().notNull(),
    /** 0 for a reader of a public repository who did not sign in. */
    userId: bigNumber().notNull(),
    /** False for pages and the API, which leave no clone behind. */
    withGit: boolean().notNull(),
    /** As it was then, in case the user is deleted. */
    login: freeText({ length: 64 }).notNull(),
  },
  ({ taskId, commitId, repoId, userId, withGit }) => [
    primaryKey({ name: "starter_reads_key", columns: [taskId, commitId, repoId, userId, withGit] }),
  ],
);
