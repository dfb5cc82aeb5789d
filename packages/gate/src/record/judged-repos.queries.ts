/** Finds the pushes that an online judge must be told of: those to the repositories that it has made. */
import { isBranch, NO_COMMIT } from "@coursegit/core/refs";
import type { Db } from "@coursegit/db/connection";
import { courseGroups, courses, judgeGroups, tasks } from "@coursegit/db/schema/courses";
import { repos } from "@coursegit/db/schema/repos";
import { webhooks } from "@coursegit/db/schema/webhooks";
import { and, eq } from "drizzle-orm";

/** The webhook whose deliveries go to the judge. Its address and its secret are in the settings, not in its row. */
export const JUDGE_WEBHOOK = "_judge";

interface JudgedRepo {
  course: string;
  task: string;
  group: string;
  assignmentUuid: string | null;
  additionalData: string | null;
}

/** Null for a repository that no judge made, or that the judge has deleted. */
export async function findJudgedRepo(db: Db, repoId: string): Promise<JudgedRepo | null> {
  const names = { course: courses.name, task: tasks.name, group: courseGroups.name };
  const [row] = await db
    .select({ ...names, assignmentUuid: tasks.uuidAsGiven, data: judgeGroups.additionalData })
    .from(repos)
    .innerJoin(judgeGroups, eq(judgeGroups.groupId, repos.ownerId))
    .innerJoin(courseGroups, eq(courseGroups.id, judgeGroups.groupId))
    .innerJoin(tasks, and(eq(tasks.id, repos.taskId), eq(tasks.live, 1)))
    .innerJoin(courses, and(eq(courses.id, tasks.courseId), eq(courses.live, 1)))
    .where(and(eq(repos.id, repoId), eq(repos.kind, "group"), eq(repos.live, 1)));
  if (!row) return null;
  const { data, ...repo } = row;
  return { ...repo, additionalData: JSON.parse(data ?? "null") };
}

/** The ref updates to send to the judge. It also adds the judge's row to `webhooks` if that is missing. */
export async function forJudge<Update extends { ref: string; afterCommit: string }>(
  tx: Db,
  repoId: string,
  updates: Update[],
): Promise<Update[]> {
  const submitted = updates.filter(({ ref, afterCommit }) => isBranch(ref) && afterCommit !== NO_COMMIT);
  if (submitted.length === 0 || !(await findJudgedRepo(tx, repoId))) return [];
  const row = { name: JUDGE_WEBHOOK, url: "(the setting judge.backendUrl)", secret: "" };
  if ((await tx.$count(webhooks, eq(webhooks.name, row.name))) === 0) await tx.insert(webhooks).ignore().values(row);
  return submitted;
}
