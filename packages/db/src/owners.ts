/** Who owes work for a task: its students or its teams, and the former ones who have left work behind. */
import type { Extension } from "@coursegit/core/deadlines";
import type { Course, Owner, Standing, Task } from "@coursegit/core/facts";
import { type TeamMember, withUniqueNames } from "@coursegit/core/teams";
import { and, eq, inArray, isNull, max } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { extensions, members } from "./schema/courses.ts";
import { pushes } from "./schema/record.ts";
import { repos } from "./schema/repos.ts";
import { users } from "./schema/users.ts";
import { recordTeams } from "./team-record.ts";

export interface TaskOwner extends Owner {
  /** Sorted by login. A member whose account has been deleted keeps their last login. */
  members: TeamMember[];
  repoId: string | null;
  extensions: Extension[];
  /** False for a student who has left, or a team without a student of the course. */
  current: boolean;
  /** Why staff changed the team's members after they were fixed. */
  correction: string | null;
}

/** Sorted by name. */
export async function taskOwners(db: Db, course: Course, task: Task): Promise<TaskOwner[]> {
  const kind = task.mode === "group" ? "group" : "user";
  const repoRows = await db
    .select({ id: repos.id, ownerId: repos.ownerId })
    .from(repos)
    .where(and(reposOf({ course, task }, task.mode === "shared" ? "shared" : kind), eq(repos.live, 1)));
  const repoOf = new Map(repoRows.map((row) => [row.ownerId, row.id]));
  const granted = await db.select().from(extensions).where(eq(extensions.taskId, task.id));
  const ofUser = new Map(granted.map((row) => [row.userId, row]));
  const ofGroup = new Map(granted.map((row) => [row.groupId, row]));
  const enrolled = await db
    .select({ id: users.id, name: users.login })
    .from(members)
    .innerJoin(users, eq(users.id, members.userId))
    .where(and(eq(members.courseId, course.id), eq(members.role, "student")));
  const isEnrolled = new Set(enrolled.map(({ id }) => id));

  const owners = kind === "group" ? (await recordTeams(db, task.id)).teams : await students(db, course, task, enrolled);
  return owners
    .map((owner): TaskOwner => {
      const own = kind === "group" ? [ofGroup.get(owner.id)] : [];
      return {
        ...owner,
        kind,
        repoId: repoOf.get(task.mode === "shared" ? null : owner.id) ?? null,
        extensions: [...own, ...owner.members.map(({ id }) => ofUser.get(id))].flatMap((row) => row ?? []),
        current: owner.members.some(({ id }) => isEnrolled.has(id)),
      };
    })
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

function reposOf({ course, task }: Pick<Standing, "course" | "task">, kind: "user" | "group" | "shared") {
  const ofTask = task ? eq(repos.taskId, task.id) : isNull(repos.taskId);
  return and(eq(repos.courseId, course.id), ofTask, eq(repos.kind, kind));
}

/** The IDs of those who have used the task: who have a repository or, in a shared one, have pushed as students. */
function usersOf(db: Db, place: Pick<Standing, "course" | "task">) {
  const { task } = place;
  if (task?.mode !== "shared") {
    return db
      .select({ id: repos.ownerId })
      .from(repos)
      .where(and(reposOf(place, "user"), eq(repos.live, 1)))
      .as("used");
  }
  const byStudents = and(eq(pushes.taskId, task.id), eq(pushes.byStudent, true));
  return db.selectDistinct({ id: pushes.userId }).from(pushes).where(byStudents).as("used");
}

async function students(db: Db, course: Course, task: Task, enrolled: { id: number; name: string }[]) {
  const used = usersOf(db, { course, task });
  const known = await db.select({ id: users.id, name: users.login }).from(used).innerJoin(users, eq(users.id, used.id));
  const existing = new Map([...enrolled, ...known].map(({ id, name }) => [id, { id, name, login: name }]));
  return [...existing.values(), ...(await deletedStudents(db, { course, task }))].map(({ id, name, login }) => ({
    id,
    name,
    members: [{ id, login }],
    correction: null,
  }));
}

/** Students whose accounts are gone. Each is named by the login of their last push, unless that is someone else's now. */
export async function deletedStudents(
  db: Db,
  place: Pick<Standing, "course" | "task">,
): Promise<(Owner & { login: string })[]> {
  const used = usersOf(db, place);
  const gone = await db
    .select({ id: used.id })
    .from(used)
    .leftJoin(users, eq(users.id, used.id))
    .where(isNull(users.id))
    .orderBy(used.id);
  const ids = gone.flatMap(({ id }) => id ?? []);
  if (ids.length === 0) return [];

  const lastPushes = db
    .select({ id: max(pushes.id).as("last_id") })
    .from(pushes)
    .where(and(eq(pushes.courseId, place.course.id), inArray(pushes.userId, ids)))
    .groupBy(pushes.userId)
    .as("last");
  const pushers = await db
    .select({ id: pushes.userId, login: pushes.login })
    .from(lastPushes)
    .innerJoin(pushes, eq(pushes.id, lastPushes.id));
  const lastLogin = new Map(pushers.map(({ id, login }) => [id, login]));
  const deleted = ids.map((id) => {
    const login = lastLogin.get(id) ?? `deleted-user-${id}`;
    return { kind: "user" as const, id, name: login, login };
  });
  const logins = deleted.map(({ login }) => login);
  const taken = await db.select({ id: users.id, name: users.login }).from(users).where(inArray(users.login, logins));
  const names = withUniqueNames([...taken, ...deleted]).slice(taken.length);
  return deleted.map((student, index) => ({ ...student, name: names[index]?.name ?? student.name }));
}

export async function studentName(db: Db, standing: Standing, id: number): Promise<string | null> {
  const [user] = await db.select({ name: users.login }).from(users).where(eq(users.id, id));
  return (user ?? (await deletedStudents(db, standing)).find((student) => student.id === id))?.name ?? null;
}
