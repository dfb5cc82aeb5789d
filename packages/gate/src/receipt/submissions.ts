/** Which commit is each owner's submission at a given moment, by the server's clock. */

import { type Deadlines, dueTime, isLate } from "@coursegit/core/deadlines";
import type { Facts, Task } from "@coursegit/core/facts";
import { groupBy } from "@coursegit/core/group-by";
import { deadlinesOf, zoneOf } from "@coursegit/core/places";
import { type State, stateOf } from "@coursegit/core/submission-state";
import { shortCommit } from "@coursegit/core/text";
import { formatTime } from "@coursegit/core/time";
import type { Db } from "@coursegit/db/connection";
import { userIdOf } from "../access/standings.queries.ts";
import { reconcileIntents } from "../record/reconcile.ts";
import type { Services } from "../services.ts";
import { type Acceptance, acceptancesOfTask } from "./accepted-commits.queries.ts";
import {
  lastRefPushes,
  lastStudentPushes,
  lastTakenBackPushes,
  type PushFilter,
  type TaskPush,
} from "./submissions.queries.ts";

export interface Submission {
  commit: string;
  ref: string | null;
  pushedAt: Date;
  pushedBy: string;
  late: boolean;
  accepted: boolean;
}

/** A time, each owner's own deadline, or now. */
export type Moment = Date | "due" | null;

/** A student or a team that hands in work for a task, with their repository and their own deadlines. */
interface Submitter extends Deadlines {
  repoId: string | null;
  /** The student, in a shared repository. 0 in any other. */
  userId: number;
}

/** What an owner's students had pushed at one moment. */
interface PushesAtMoment {
  /** The last push to the branch that counts. */
  counted: TaskPush | null;
  /** The last push to each of the other branches, and to each tag, newest first. */
  others: TaskPush[];
  /** Where no push counts: the last work that was pushed and then removed. */
  takenBack: TaskPush | null;
}

/** What a submitter has pushed, at each of three moments, and the commit that staff have accepted, if any. */
export interface SubmitterWork extends Submitter {
  acceptance: Acceptance | null;
  latest: PushesAtMoment;
  atDeadline: PushesAtMoment;
  /** At the moment that was asked for. */
  asked: PushesAtMoment;
}

/** Narrows a query to a few submitters. For many, reading the whole task is quicker. */
export function filterFor(task: Task, submitters: Submitter[]): PushFilter {
  if (submitters.length >= 100) return {};
  const repoIds = [...new Set(submitters.flatMap(({ repoId }) => repoId ?? []))];
  return task.mode === "shared" ? { repoIds, userIds: submitters.map(({ userId }) => userId) } : { repoIds };
}

const keyOf = (task: Task, { repoId, userId }: { repoId: string | null; userId: number | null }): string =>
  task.mode === "shared" ? `${repoId} ${userId}` : `${repoId}`;

async function readPushed(db: Db, task: Task, submitters: Submitter[], until: Date | null) {
  const filter = { ...filterFor(task, submitters), until };
  const counted = new Map((await lastStudentPushes(db, task, filter)).map((push) => [keyOf(task, push), push]));
  const isOther = (push: TaskPush): boolean => !push.untouched && push.ref !== counted.get(keyOf(task, push))?.ref;
  const others = groupBy((await lastRefPushes(db, task, filter)).filter(isOther), (push) => keyOf(task, push));
  const lacking = submitters.filter((submitter) => counted.get(keyOf(task, submitter))?.untouched ?? true);
  const removed = lacking.length > 0 ? await lastTakenBackPushes(db, task, { ...filterFor(task, lacking), until }) : [];
  const takenBack = new Map(
    removed
      .filter((push) => counted.get(keyOf(task, push))?.untouched ?? true)
      .map((push) => [keyOf(task, push), push]),
  );
  return (submitter: Submitter): PushesAtMoment => ({
    counted: counted.get(keyOf(task, submitter)) ?? null,
    others: others.get(keyOf(task, submitter)) ?? [],
    takenBack: takenBack.get(keyOf(task, submitter)) ?? null,
  });
}

/**
 * Sets `field` of each work to what had been pushed by `at`. It queries only for those who have pushed since then, and
 * once for each distinct time.
 */
async function fillEarlierMoment(
  db: Db,
  task: Task,
  works: SubmitterWork[],
  field: "atDeadline" | "asked",
  at: Moment,
): Promise<void> {
  const byMoment = new Map<number, SubmitterWork[]>();
  for (const work of works) {
    const until = at === "due" ? dueTime(work) : at;
    const { counted, others, takenBack } = work.latest;
    if (!until || ![counted, takenBack, ...others].some((push) => push && push.pushedAt > until)) continue;
    if (!byMoment.get(until.getTime())?.push(work)) byMoment.set(until.getTime(), [work]);
  }
  for (const [until, alike] of byMoment) {
    const pushedBy = await readPushed(db, task, alike, new Date(until));
    for (const work of alike) work[field] = pushedBy(work);
  }
}

export async function readWork<Of extends Submitter>(
  db: Db,
  task: Task,
  submitters: Of[],
  at: Moment,
): Promise<(Of & SubmitterWork)[]> {
  const accepted = await acceptancesOfTask(db, task.id, filterFor(task, submitters).repoIds);
  const acceptances = new Map(accepted.map((acceptance) => [keyOf(task, acceptance), acceptance]));
  const pushedBy = await readPushed(db, task, submitters, null);
  const works = submitters.map((submitter) => {
    const latest = pushedBy(submitter);
    const acceptance = acceptances.get(keyOf(task, submitter)) ?? null;
    return { ...submitter, acceptance, latest, atDeadline: latest, asked: latest };
  });
  await fillEarlierMoment(db, task, works, "atDeadline", "due");
  if (at === "due") for (const work of works) work.asked = work.atDeadline;
  else await fillEarlierMoment(db, task, works, "asked", at);
  return works;
}

export function submissionIn(work: SubmitterWork, moment: "latest" | "atDeadline" | "asked"): Submission | null {
  if (work.acceptance) {
    const { commit, ref, pushedAt, pushedBy } = work.acceptance;
    return { commit, ref, pushedAt, pushedBy, late: false, accepted: true };
  }
  const push = work[moment].counted;
  if (!push || push.untouched) return null;
  const { commit, ref, pushedAt, login } = push;
  return { commit, ref, pushedAt, pushedBy: login, late: isLate(pushedAt, work), accepted: false };
}

export function stateOfWork(work: SubmitterWork | null): State {
  const commitAt = (moment: "latest" | "atDeadline") => (work && submissionIn(work, moment)?.commit) ?? null;
  return stateOf({
    accepted: Boolean(work?.acceptance),
    atDeadline: commitAt("atDeadline"),
    latest: commitAt("latest"),
  });
}

/** The work in one repository; in a shared one, the caller's. Null outside a task. */
export async function ownWork(services: Services, facts: Facts): Promise<SubmitterWork | null> {
  const { place, repo, principal } = facts;
  if (!place?.task) return null;
  if (repo) await reconcileIntents(services, { repoId: repo.id });
  const userId = place.task.mode === "shared" ? userIdOf(principal) : 0;
  const submitter = { repoId: repo?.id ?? null, userId, ...deadlinesOf(facts) };
  return (await readWork(services.db, place.task, [submitter], null))[0] ?? null;
}

/** What stood at the deadline, if a late push has replaced it. */
export function replacedOnTime(work: SubmitterWork | null): Submission | null {
  return work && stateOfWork(work) === "on-time-then-late" ? submissionIn(work, "atDeadline") : null;
}

/** `onTime` is the submission at the deadline, if a late push has replaced it. */
export function describeSubmission(latest: Submission | null, onTime: Submission | null, facts: Facts): string[] {
  return [describeLatest(latest, facts), ...(onTime ? [`At the deadline it was ${shortCommit(onTime.commit)}.`] : [])];
}

function describeLatest(submission: Submission | null, facts: Facts): string {
  if (!submission) return "You have submitted nothing.";
  const { commit, pushedAt, late, accepted } = submission;
  if (accepted) return `Your submission is ${shortCommit(commit)}, which staff have accepted.`;
  return `Your submission is ${shortCommit(commit)}, pushed ${formatTime(pushedAt, zoneOf(facts))}, ${late ? "late" : "on time"}.`;
}
