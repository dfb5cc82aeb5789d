/** What each owner had pushed at a given moment, by the server's clock. */
import { type Deadlines, dueTime, effectiveDeadlines, isLate } from "@coursegit/core/deadlines";
import type { Course, Facts, Task } from "@coursegit/core/facts";
import { deadlinesOf, slotPath, zoneOf } from "@coursegit/core/places";
import { shortCommit } from "@coursegit/core/text";
import { formatTime } from "@coursegit/core/time";
import { type TaskOwner, taskOwners } from "@coursegit/db/owners";
import { userIdOf } from "@coursegit/db/standings";
import { lastStudentPushes, type StudentPush } from "@coursegit/db/submissions";
import { settleWithin } from "./push/settle.ts";
import type { Services } from "./services.ts";

export interface Submission {
  commit: string;
  ref: string;
  pushedAt: Date;
  pushedBy: string;
  late: boolean;
}

export interface OwnerSubmission extends Deadlines {
  owner: string;
  members: string[];
  path: string;
  repoId: string | null;
  extended: boolean;
  submission: Submission | null;
}

/** A time, each owner's own deadline, or now. */
export type Moment = Date | "due" | null;

function toSubmission(push: StudentPush | undefined, deadlines: Deadlines): Submission | null {
  if (!push || push.untouched) return null;
  const { commit, ref, pushedAt, login } = push;
  return { commit, ref, pushedAt, pushedBy: login, late: isLate(pushedAt, deadlines) };
}

/** One item for each owner, sorted by name. The caller must have checked that staff are asking. */
export async function listSubmissions(
  services: Services,
  course: Course,
  task: Task,
  at: Moment,
): Promise<OwnerSubmission[]> {
  await settleWithin(services, { taskId: task.id });
  const shared = task.mode === "shared";
  const owners = (await taskOwners(services.db, course, task)).map((owner) => {
    const deadlines = effectiveDeadlines(task, owner.extensions, course.timezone);
    return { ...owner, deadlines, until: (at === "due" ? dueTime(deadlines) : at)?.getTime() ?? null };
  });

  // One query for each distinct moment: most owners share the task's.
  const found = new Map<TaskOwner, StudentPush | undefined>();
  for (const until of new Set(owners.map((owner) => owner.until))) {
    const alike = owners.filter((owner) => owner.until === until && owner.repoId !== null);
    if (alike.length === 0) continue;
    const few = shared ? { userIds: alike.map(({ id }) => id) } : { repoIds: alike.map(({ repoId }) => repoId ?? "") };
    const pushes = await lastStudentPushes(services.db, task, {
      until: until === null ? null : new Date(until),
      ...(alike.length < 100 ? few : {}),
    });
    const byKey = new Map(pushes.map((push) => [shared ? `${push.repoId} ${push.userId}` : push.repoId, push]));
    for (const owner of alike) found.set(owner, byKey.get(shared ? `${owner.repoId} ${owner.id}` : `${owner.repoId}`));
  }

  return owners
    .filter((owner) => owner.current || found.get(owner))
    .map((owner) => ({
      owner: owner.name,
      members: owner.members.map(({ login }) => login),
      path: slotPath(course.name, task.name, shared ? { kind: "shared" } : owner),
      repoId: owner.repoId,
      ...owner.deadlines,
      extended: owner.extensions.length > 0,
      submission: toSubmission(found.get(owner), owner.deadlines),
    }));
}

/** The submission in one repository; in a shared one, the caller's. */
export async function submissionOf(services: Services, facts: Facts, at: Moment = null): Promise<Submission | null> {
  const { place, repo, principal } = facts;
  if (!place?.task || !repo) return null;
  await settleWithin(services, { repoId: repo.id });
  const deadlines = deadlinesOf(facts);
  const [push] = await lastStudentPushes(services.db, place.task, {
    until: at === "due" ? dueTime(deadlines) : at,
    repoIds: [repo.id],
    userIds: place.task.mode === "shared" ? [userIdOf(principal)] : undefined,
  });
  return toSubmission(push, deadlines);
}

export function describeSubmission(submission: Submission | null, facts: Facts): string {
  if (!submission) return "You have submitted nothing.";
  const { commit, pushedAt, late } = submission;
  return `Your submission is ${shortCommit(commit)}, pushed ${formatTime(pushedAt, zoneOf(facts))}, ${late ? "late" : "on time"}.`;
}
