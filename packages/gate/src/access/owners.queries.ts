/** Who owes work for a task: its students or its teams, and the former ones who have left work behind. */
import type { Extension } from "@coursegit/core/deadlines";
import type { Owner, Standing } from "@coursegit/core/facts";
import { type TeamMember, withUniqueNames } from "@coursegit/core/teams";
import type { Db } from "@coursegit/db/connection";
import { pushes } from "@coursegit/db/schema/record";
import { repos } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { and, eq, inArray, isNull, max } from "drizzle-orm";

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

export function reposOf({ course, task }: Pick<Standing, "course" | "task">, kind: "user" | "group" | "shared") {
  const ofTask = task ? eq(repos.taskId, task.id) : isNull(repos.taskId);
  return and(eq(repos.courseId, course.id), ofTask, eq(repos.kind, kind));
}

/** The IDs of those who have used the task: who have a repository or, in a shared one, have pushed as students. */
export function studentsWhoUsed(db: Db, place: Pick<Standing, "course" | "task">) {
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

/** Students whose accounts are gone. Each is named by the login of their last push, unless that is someone else's now. */
export async function deletedStudents(
  db: Db,
  place: Pick<Standing, "course" | "task">,
): Promise<(Owner & { login: string })[]> {
  const used = studentsWhoUsed(db, place);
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
