/** Who hands work in for a task: its students, or its teams. */
import type { Course, Task } from "@coursegit/core/facts";
import type { Db } from "@coursegit/db/connection";
import { extensions, members } from "@coursegit/db/schema/courses";
import { repos } from "@coursegit/db/schema/repos";
import { users } from "@coursegit/db/schema/users";
import { deletedStudents, reposOf, studentsWhoUsed, type TaskOwner } from "@coursegit/gate/access/owners.queries";
import { recordTeams } from "@coursegit/gate/access/team-record.queries";
import { and, eq } from "drizzle-orm";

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

async function students(db: Db, course: Course, task: Task, enrolled: { id: number; name: string }[]) {
  const used = studentsWhoUsed(db, { course, task });
  const known = await db.select({ id: users.id, name: users.login }).from(used).innerJoin(users, eq(users.id, used.id));
  const existing = new Map([...enrolled, ...known].map(({ id, name }) => [id, { id, name, login: name }]));
  return [...existing.values(), ...(await deletedStudents(db, { course, task }))].map(({ id, name, login }) => ({
    id,
    name,
    members: [{ id, login }],
    correction: null,
  }));
}
