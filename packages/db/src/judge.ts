/** What ties an online judge's names to courses, tasks and groups. UUIDs are in their standard form. */
import type { Owner } from "@coursegit/core/facts";
import { isBranch, NO_COMMIT } from "@coursegit/core/refs";
import { and, eq, isNull, or } from "drizzle-orm";
import type { Db } from "./connection.ts";
import { type GroupScope, inScope } from "./groups.ts";
import { courseGroups, courses, judgeGroups, tasks } from "./schema/courses.ts";
import { repos } from "./schema/repos.ts";
import { webhooks } from "./schema/webhooks.ts";

/** The webhook whose deliveries go to the judge. Its address and its secret are in the settings, not in its row. */
export const JUDGE_WEBHOOK = "_judge";

export async function courseIdOf(db: Db, uuid: string): Promise<number | null> {
  const where = and(eq(courses.uuid, uuid), eq(courses.live, 1));
  return (await db.select({ id: courses.id }).from(courses).where(where))[0]?.id ?? null;
}

export async function taskIdOf(db: Db, courseId: number, uuid: string): Promise<number | null> {
  const where = and(eq(tasks.courseId, courseId), eq(tasks.uuid, uuid), eq(tasks.live, 1));
  return (await db.select({ id: tasks.id }).from(tasks).where(where))[0]?.id ?? null;
}

export async function insertJudgeGroup(db: Db, groupId: number, additionalData: string | null): Promise<void> {
  await db.insert(judgeGroups).values({ groupId, additionalData: JSON.stringify(additionalData) });
}

/** The task's group that the judge knows by this name, with the name that it has today. */
export async function findJudgeGroup(db: Db, scope: GroupScope, name: string): Promise<Owner | null> {
  const named = or(eq(judgeGroups.judgeName, name), and(isNull(judgeGroups.judgeName), eq(courseGroups.name, name)));
  const [row] = await db
    .select({ id: courseGroups.id, name: courseGroups.name })
    .from(courseGroups)
    .leftJoin(judgeGroups, eq(judgeGroups.groupId, courseGroups.id))
    .where(and(inScope(scope), named))
    .orderBy(isNull(judgeGroups.judgeName));
  return row ? { kind: "group", ...row } : null;
}

export interface JudgedRepo {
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

/** The ref updates that the judge is to hear of. Its webhook gets a row when it first needs one. */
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
