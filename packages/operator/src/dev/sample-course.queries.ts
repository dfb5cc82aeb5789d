/** The rows of the local stack's sample course. The people are invented. */
import { type Db, isDuplicate, transaction } from "@coursegit/db/connection";
import { courseGroups, courses, groupMembers, members, tasks } from "@coursegit/db/schema/courses";
import { sshKeys, users } from "@coursegit/db/schema/users";

export const SAMPLE_COURSE = "graphics";

export const SAMPLE_PEOPLE = [
  { login: "ann", name: "Ann Doe", role: "student" },
  { login: "bob", name: "Bob Roe", role: "student" },
  { login: "teacher", name: "Sample Teacher", role: "instructor" },
] as const;

const inDays = (days: number): Date => new Date(new Date(Date.now() + days * 86_400_000).setUTCHours(23, 59, 0, 0));

/** False, with nothing added, if one of its names is taken. */
export async function addSampleCourse(db: Db, passwordHash: string, keys: Record<string, string>): Promise<boolean> {
  try {
    await transaction(db, async (tx) => {
      const [{ insertId: courseId }] = await tx
        .insert(courses)
        .values({ name: SAMPLE_COURSE, title: "Computer Graphics" });
      const [{ insertId: groupId }] = await tx.insert(courseGroups).values({ courseId, name: "red" });
      await tx.insert(tasks).values([
        { courseId, name: "task1", title: "Draw a line", mode: "individual", dueAt: inDays(7) },
        { courseId, name: "project", title: "Ray tracer", mode: "group", dueAt: inDays(30) },
      ]);
      for (const { login, name, role } of SAMPLE_PEOPLE) {
        const [{ insertId: userId }] = await tx
          .insert(users)
          .values({ login, name, email: `${login}@uni.example`, passwordHash });
        await tx.insert(sshKeys).values({ userId, publicKey: keys[login] ?? "" });
        await tx.insert(members).values({ courseId, userId, role });
        if (role === "student") await tx.insert(groupMembers).values({ groupId, userId });
      }
    });
    return true;
  } catch (error) {
    if (isDuplicate(error)) return false;
    throw error;
  }
}
