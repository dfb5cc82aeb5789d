/** The class at a glance, for staff: who is on time, late or missing, and when the pushes came. */
import { dueTime } from "@coursegit/core/deadlines";
import type { Course, Task } from "@coursegit/core/facts";
import { MAX_PAGE } from "@coursegit/core/paging";
import { takesWork } from "@coursegit/core/places";
import { pageOfMembers } from "@coursegit/db/members";
import { countStudentPushes, firstStudentPush } from "@coursegit/db/push-counts";
import { findStanding } from "@coursegit/db/standings";
import { authorize, authorizeCourse, authorizeTask, may, type TaskName } from "./authorize.ts";
import { listTasks, type ShownTask } from "./provisioning/tasks.ts";
import type { Caller, Services } from "./services.ts";
import { listSubmissions, type OwnerSubmission, type Submission } from "./submissions.ts";

export const STATES = ["on-time", "late", "missing"] as const;
export type State = (typeof STATES)[number];
export type Tally = Record<State, number>;

/** By the latest push, as on the student's own receipt. */
export function stateOf({ submission }: OwnerSubmission): State {
  return submission ? (submission.late ? "late" : "on-time") : "missing";
}

function tally(owners: OwnerSubmission[]): Tally {
  const counts = { "on-time": 0, late: 0, missing: 0 };
  for (const owner of owners) counts[stateOf(owner)]++;
  return counts;
}

/** The tasks that the caller may review. `counts` is null for one in which students hand nothing in. */
export async function courseReport(services: Services, caller: Caller, name: string) {
  const standing = await authorizeCourse(services, caller, name, "view");
  // An assistant who is limited to some tasks gets those.
  authorize(services, caller, { on: "course", need: "review" }, { ...standing, assigned: true }, name);
  const report: { task: ShownTask; counts: Tally | null }[] = [];
  for (const task of (await listTasks(services, caller, name, { limit: MAX_PAGE })).items) {
    const there = await findStanding(services.db, caller.principal, name, task.name);
    if (!there?.task || !may(caller, "review", there)) continue;
    report.push({
      task,
      counts: takesWork(task) ? tally(await listSubmissions(services, there.course, there.task, null)) : null,
    });
  }
  return report;
}

export interface ReportRow extends OwnerSubmission {
  /** The student's own, where the caller may list the course's members. */
  name: string | null;
  /** What stood at the owner's deadline, or stands now if that is still to come. */
  atDeadline: Submission | null;
}

export interface TaskReport {
  course: Course;
  task: Task;
  rows: ReportRow[];
  counts: Tally;
  /** In a group task, the students who have no row because they are in no group. */
  ungrouped: string[];
  mayChange: boolean;
}

export async function taskReport(services: Services, caller: Caller, typed: TaskName): Promise<TaskReport> {
  const standing = await authorizeTask(services, caller, typed, "review");
  const { course, task } = standing;
  const latest = await listSubmissions(services, course, task, null);
  const counts = tally(latest);
  const earlier = counts.late > 0 ? await listSubmissions(services, course, task, "due") : latest;
  const atDeadline = new Map(earlier.map(({ owner, submission }) => [owner, submission]));
  const named = may(caller, "review", await findStanding(services.db, caller.principal, course.name, null));
  const inGroups = task.mode === "group";
  const limit = inGroups ? Number.MAX_SAFE_INTEGER - 1 : latest.length;
  const members = named ? (await pageOfMembers(services.db, course.id, { limit }, "student")).items : [];
  const names = new Map(members.map(({ login, name }) => [login, name]));
  const rows = latest.map((row) => ({
    ...row,
    name: inGroups ? null : (names.get(row.owner) ?? null),
    atDeadline: atDeadline.get(row.owner) ?? null,
  }));
  const grouped = new Set(latest.flatMap((row) => row.members));
  const ungrouped = inGroups ? [...names.keys()].filter((login) => !grouped.has(login)) : [];
  return { course, task, rows, counts, ungrouped, mayChange: may(caller, "change", standing) };
}

export interface PushHistory {
  /** The task's deadline or, where it has none, now. */
  end: Date;
  hours: number;
  /** Pushes in each period of that many hours, oldest first. */
  counts: number[];
  earlier: number;
  later: number;
}

const PERIOD_HOURS = [1, 3, 6, 12, 24];
const PERIODS = { min: 24, max: 60 };

/** Takes a report, as the proof that staff are asking. */
export async function pushHistory({ db }: Services, { task }: TaskReport): Promise<PushHistory> {
  const end = dueTime(task) ?? new Date();
  const span = (end.getTime() - ((await firstStudentPush(db, task.id)) ?? end).getTime()) / 3_600_000;
  const hours = PERIOD_HOURS.find((length) => span < length * PERIODS.max) ?? 24;
  const periods = Math.min(Math.max(Math.floor(span / hours) + 1, PERIODS.min), PERIODS.max);
  const rows = await countStudentPushes(db, task.id, { end, seconds: hours * 3600, periods });
  const countIn = (wanted: number): number => rows.find(({ period }) => period === wanted)?.count ?? 0;
  const counts = Array.from({ length: periods }, (_, index) => countIn(periods - 1 - index));
  return { end, hours, counts, earlier: countIn(periods), later: countIn(-1) };
}
