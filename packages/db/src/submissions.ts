/** Reads who owes work for a task, and what they pushed. */
import type { Extension } from "@coursegit/core/deadlines";
import type { Course, Owner, Task } from "@coursegit/core/facts";
import { and, eq, inArray, lte, max, type SQL, sql } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { courseGroups, extensions, groupMembers, members, starterVersions } from "./schema/courses.ts";
import { pushes } from "./schema/record.ts";
import { repos } from "./schema/repos.ts";
import { users } from "./schema/users.ts";
import { groupsInUse } from "./standings.ts";

export interface TaskOwner extends Owner {
  /** Logins, sorted. */
  members: string[];
  repoId: string | null;
  extensions: Extension[];
  /** False for a student who has left, or a group that is empty. */
  current: boolean;
}

/** Every student or group of the task, by name, with those former ones that have a repository. */
export async function taskOwners(db: Db, course: Course, task: Task): Promise<TaskOwner[]> {
  const kind = task.mode === "group" ? "group" : "user";
  const repoRows = await db
    .select({ id: repos.id, ownerId: repos.ownerId })
    .from(repos)
    .where(
      and(
        eq(repos.courseId, course.id),
        eq(repos.taskId, task.id),
        eq(repos.kind, task.mode === "shared" ? "shared" : kind),
        eq(repos.live, 1),
      ),
    );
  const repoOf = new Map(repoRows.map((row) => [row.ownerId, row.id]));
  const granted = await db.select().from(extensions).where(eq(extensions.taskId, task.id));
  const ofUser = new Map(granted.map((row) => [row.userId, row]));
  const ofGroup = new Map(granted.map((row) => [row.groupId, row]));

  const owners = new Map<number, TaskOwner>();
  const rows = kind === "group" ? await groupRows(db, course, task) : await studentRows(db, course, [...repoOf.keys()]);
  for (const { id, name, userId, login, role } of rows) {
    let owner = owners.get(id);
    if (!owner) {
      const own = kind === "group" ? ofGroup.get(id) : undefined;
      const repoId = repoOf.get(task.mode === "shared" ? null : id) ?? null;
      owner = { kind, id, name, members: [], repoId, extensions: own ? [own] : [], current: false };
      owners.set(id, owner);
    }
    if (userId === null || login === null) continue;
    const personal = ofUser.get(userId);
    if (personal) owner.extensions.push(personal);
    owner.members.push(login);
    owner.current ||= role === "student";
  }
  return [...owners.values()];
}

function groupRows(db: Db, course: Course, task: Task) {
  return db
    .select({ id: courseGroups.id, name: courseGroups.name, userId: users.id, login: users.login, role: members.role })
    .from(courseGroups)
    .leftJoin(groupMembers, eq(groupMembers.groupId, courseGroups.id))
    .leftJoin(users, eq(users.id, groupMembers.userId))
    .leftJoin(members, and(eq(members.courseId, course.id), eq(members.userId, users.id)))
    .where(groupsInUse(course.id, task.id))
    .orderBy(courseGroups.name, users.login);
}

async function studentRows(db: Db, course: Course, withRepo: (number | null)[]) {
  const columns = { id: users.id, login: users.login };
  const enrolled = await db
    .select({ ...columns, role: members.role })
    .from(members)
    .innerJoin(users, eq(users.id, members.userId))
    .where(and(eq(members.courseId, course.id), eq(members.role, "student")));
  const enrolledIds = new Set(enrolled.map((row) => row.id));
  const formerIds = withRepo.filter((id): id is number => id !== null && !enrolledIds.has(id));
  const former = formerIds.length > 0 ? await db.select(columns).from(users).where(inArray(users.id, formerIds)) : [];
  return [...enrolled, ...former.map((row) => ({ ...row, role: null }))]
    .map((row) => ({ ...row, name: row.login, userId: row.id }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

export interface StudentPush {
  repoId: string;
  userId: number | null;
  login: string;
  ref: string;
  commit: string;
  pushedAt: Date;
  /** The commit is a version of the starter code, with nothing on top. */
  untouched: boolean;
}

export interface PushFilter {
  until?: Date | null;
  repoIds?: string[];
  userIds?: number[];
}

/** The last push by a student to the default branch: of each repository or, in a shared one, of each student. */
export function lastStudentPushes(db: Db, task: Task, { until, repoIds, userIds }: PushFilter): Promise<StudentPush[]> {
  const conditions: (SQL | undefined)[] = [
    eq(pushes.taskId, task.id),
    eq(pushes.byStudent, true),
    eq(pushes.onDefaultBranch, true),
    until ? lte(pushes.pushedAt, until) : undefined,
    repoIds && inArray(pushes.repoId, repoIds),
    userIds && inArray(pushes.userId, userIds),
  ];
  const last = db
    .select({ id: max(pushes.id).as("last_id") })
    .from(pushes)
    .where(and(...conditions))
    .groupBy(...(task.mode === "shared" ? [pushes.repoId, pushes.userId] : [pushes.repoId]))
    .as("last");
  const untouched = sql`EXISTS (SELECT 1 FROM ${starterVersions} v WHERE v.task_id = ${task.id} AND v.commit_id = ${pushes.afterCommit})`;
  const { repoId, userId, login, ref, afterCommit: commit, pushedAt } = pushes;
  return db
    .select({ repoId, userId, login, ref, commit, pushedAt, untouched: untouched.mapWith(Boolean) })
    .from(last)
    .innerJoin(pushes, eq(pushes.id, last.id));
}
