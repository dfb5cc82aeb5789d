/** Looks up a course or a task together with the caller's role in it, and the groups that it uses. */
import { type Owner, type Principal, type Role, type Standing, sealOf } from "@coursegit/core/facts";
import { parseCourseName, parseName } from "@coursegit/core/names";
import { prefixOver } from "@coursegit/core/prefixes";
import { hasCourse } from "@coursegit/core/seal";
import { type Db, oncePerPool } from "@coursegit/db/connection";
import { assistantTasks, courseGroups, courses, groupMembers, members, tasks } from "@coursegit/db/schema/courses";
import { KEY_TYPE, sharedLookUp } from "@coursegit/db/shared-look-up";
import { and, eq, getTableColumns, type SQL, sql } from "drizzle-orm";

const [course, task, user] = [sql.placeholder("course"), sql.placeholder("task"), sql.placeholder("user")];

export const userIdOf = (principal: Principal): number => (principal.kind === "user" ? principal.id : 0);

/** All columns but those that no decision needs. So a new column of `tasks` reaches the decision by itself. */
const { courseId, title, staffOnlyPaths, uuid, uuidAsGiven, createdAt, deletedAt, live, ...taskColumns } =
  getTableColumns(tasks);

function standingQuery(by: "name" | "id") {
  const type = by === "name" ? KEY_TYPE.name : KEY_TYPE.number;
  return sharedLookUp({ course: type, task: type, user: KEY_TYPE.number }, (db, asked) =>
    db
      .select({
        n: asked.n,
        course: {
          id: courses.id,
          name: courses.name,
          timezone: courses.timezone,
          mode: courses.mode,
          studentsWrite: courses.studentsWrite,
        },
        task: taskColumns,
        role: members.role,
        limited: members.limited,
        assignedTask: assistantTasks.taskId,
      })
      .from(asked.table)
      .innerJoin(courses, and(eq(courses[by], asked.course), sql`${courses.live} = 1`))
      .leftJoin(tasks, and(eq(tasks.courseId, courses.id), eq(tasks[by], asked.task), sql`${tasks.live} = 1`))
      .leftJoin(members, and(eq(members.courseId, courses.id), eq(members.userId, asked.user)))
      .leftJoin(assistantTasks, and(eq(assistantTasks.taskId, tasks.id), eq(assistantTasks.userId, asked.user)))
      .prepare(),
  );
}

const byNames = standingQuery("name");
const byIds = standingQuery("id");

/** A delegate is an instructor of every course under their prefix, however they are enrolled. */
export function roleIn(courseName: string, principal: Principal, enrolledAs: Role | null): Role | null {
  return prefixOver(principal, courseName) === undefined ? enrolledAs : "instructor";
}

async function standing(
  db: Db,
  principal: Principal,
  query: typeof byIds,
  keys: Parameters<typeof byIds>[1],
): Promise<Standing | null> {
  const row = await query(db, keys);
  if (!row || (keys.task !== null && !row.task)) return null;
  // Outside the credential's seal the caller has no role. `decide` refuses there anyway, except for a public
  // repository, whose pages would otherwise reveal the role.
  const seal = sealOf(principal);
  const enrolledAs = seal && !hasCourse(seal, row.course.id) ? null : row.role;
  const role = roleIn(row.course.name, principal, enrolledAs);
  const assigned = role !== "assistant" || !row.limited || row.assignedTask !== null;
  if (!row.task) return { course: row.course, task: null, role, assigned };
  const { starterVersion: version, starterCommit: commit, ...columns } = row.task;
  const { personalBranches, protectedPaths, maxFileBytes, maxPushBytes, maxRepoBytes, ...settings } = columns;
  const policy = { personalBranches, protectedPaths, maxFileBytes, maxPushBytes, maxRepoBytes };
  const starter = version !== null && commit !== null ? { version, commit } : null;
  return { course: row.course, task: { ...settings, starter, policy }, role, assigned };
}

/** Null if the course, or the task if one is named, does not exist. Takes names as they were typed. */
export async function findStanding(
  db: Db,
  principal: Principal,
  courseName: string,
  taskName: string | null,
): Promise<Standing | null> {
  const names = { course: parseCourseName(courseName), task: taskName === null ? null : parseName(taskName) };
  if (names.course === null || (taskName !== null && names.task === null)) return null;
  return standing(db, principal, byNames, { ...names, user: userIdOf(principal) });
}

export function standingById(
  db: Db,
  principal: Principal,
  courseId: number,
  taskId: number | null,
): Promise<Standing | null> {
  return standing(db, principal, byIds, { course: courseId, task: taskId, user: userIdOf(principal) });
}

/** Selects the groups that a task uses: its own if it has any, else the course's. */
export function groupsInUse(courseId: unknown, taskId: unknown): SQL {
  const own = sql`(SELECT own.task_id FROM course_groups own WHERE own.task_id = ${taskId} LIMIT 1)`;
  return sql`(${courseGroups.courseId} = ${courseId} AND ${courseGroups.taskKey} = IFNULL(${own}, 0))`;
}

const group = { id: courseGroups.id, name: courseGroups.name };

const groupsOfUser = oncePerPool((db) =>
  db
    .select(group)
    .from(groupMembers)
    .innerJoin(courseGroups, eq(courseGroups.id, groupMembers.groupId))
    .where(and(eq(groupMembers.userId, user), groupsInUse(course, task)))
    .orderBy(courseGroups.name)
    .prepare(),
);

export async function groupsOf(db: Db, userId: number, { course, task }: Standing): Promise<Owner[]> {
  const rows = await groupsOfUser(db).execute({ user: userId, course: course.id, task: task?.id ?? null });
  return rows.map((row) => ({ kind: "group", ...row }));
}

export async function findGroup(db: Db, { course, task }: Standing, name: string): Promise<Owner | null> {
  const [row] = await db
    .select(group)
    .from(courseGroups)
    .where(and(eq(courseGroups.name, name), groupsInUse(course.id, task?.id ?? null)));
  return row ? { kind: "group", ...row } : null;
}

/** The names of the user's courses, each followed by its tasks by due time. */
export async function enrolmentPaths(db: Db, userId: number): Promise<string[]> {
  const rows = await db
    .select({ course: courses.name, task: tasks.name })
    .from(members)
    .innerJoin(courses, and(eq(courses.id, members.courseId), eq(courses.live, 1)))
    .leftJoin(tasks, and(eq(tasks.courseId, courses.id), eq(tasks.live, 1)))
    .where(eq(members.userId, userId))
    .orderBy(courses.name, tasks.dueAt, tasks.name);
  return [...new Set(rows.flatMap((row) => (row.task ? [row.course, `${row.course}/${row.task}`] : [row.course])))];
}
