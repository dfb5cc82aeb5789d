/** The class at a glance, for staff: who is on time, late or missing, and when the pushes came. */

import { dueTime } from "@coursegit/core/deadlines";
import type { Course, Task, TaskStanding } from "@coursegit/core/facts";
import { MAX_PAGE } from "@coursegit/core/paging";
import { acceptsSubmissions } from "@coursegit/core/places";
import type { Note } from "@coursegit/core/submission-notes";
import type { State } from "@coursegit/core/submission-state";
import { authorize } from "@coursegit/gate/access/authorize";
import { findStanding } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { withNotes } from "@coursegit/gate/receipt/submission-notes";
import type { Services } from "@coursegit/gate/services";
import { findMembers } from "../accounts/member-profiles.queries.ts";
import { pageOfMembers } from "../courses/members.queries.ts";
import { viewerOf } from "../courses/members.ts";
import { authorizeCourse, authorizeTask, may, type TaskName } from "../frame/authorize.ts";
import { listTasks, type ShownTask } from "../tasks/tasks.ts";
import { listSubmissions, type OwnerSubmission } from "./list-submissions.ts";
import { countStudentPushes, firstStudentPush } from "./push-counts.queries.ts";
import type { MemberDetails } from "./submissions.shapes.ts";

export type StateCounts = Record<State, number>;

function countStates(owners: OwnerSubmission[]): StateCounts {
  const counts = { "on-time": 0, "on-time-then-late": 0, late: 0, accepted: 0, missing: 0 };
  for (const { state } of owners) counts[state]++;
  return counts;
}

/** The tasks that the caller may review. `counts` is null for one in which students hand nothing in. */
export async function courseReport(services: Services, caller: Caller, name: string) {
  const standing = await authorizeCourse(services, caller, name, "view");
  // `assigned: true` lets in an assistant who is limited to some tasks. The loop below shows them only those.
  authorize(services, caller, { on: "course", need: "review" }, { ...standing, assigned: true }, name);
  const report: { task: ShownTask; counts: StateCounts | null }[] = [];
  for (const task of (await listTasks(services, caller, name, { limit: MAX_PAGE })).items) {
    const there = await findStanding(services.db, caller.principal, name, task.name);
    if (!there?.task || !may(caller, "review", there)) continue;
    report.push({
      task,
      counts: acceptsSubmissions(task)
        ? countStates(await listSubmissions(services, there.course, there.task, null))
        : null,
    });
  }
  return report;
}

export interface ReportRow extends OwnerSubmission {
  notes: Note[];
  /**
   * The owner's members. Only the login is filled in for someone who has left the course, and for everyone if the
   * caller may not list its members.
   */
  people: MemberDetails[];
}

async function mayListMembers({ db }: Services, caller: Caller, course: Course): Promise<boolean> {
  return may(caller, "review", await findStanding(db, caller.principal, course.name, null));
}

/** Adds notes and people. The caller must have been allowed to review the task. */
export async function describeOwners(
  services: Services,
  caller: Caller,
  standing: TaskStanding,
  owners: OwnerSubmission[],
): Promise<ReportRow[]> {
  const logins = (await mayListMembers(services, caller, standing.course)) ? owners.flatMap((row) => row.members) : [];
  const members = logins.length > 0 ? await findMembers(services.db, standing.course.id, logins, viewerOf(caller)) : [];
  // By ID, since the login of a deleted account may be someone else's now.
  const byId = new Map(members.map((member) => [member.userId, member]));
  return (await withNotes(services, standing, owners, "staff")).map((row) => ({
    ...row,
    people: row.credited.members.map(({ id, login }) => {
      const { name = null, email = null, studentNumber = null } = byId.get(id) ?? {};
      return { login, name, email, studentNumber };
    }),
  }));
}

/** The logins of the students who are in none of a group task's teams. Null if the caller may not list the members. */
export async function studentsInNoTeam(
  services: Services,
  caller: Caller,
  { course, task }: TaskStanding,
  owners: OwnerSubmission[],
): Promise<string[] | null> {
  if (task.mode !== "group") return [];
  if (!(await mayListMembers(services, caller, course))) return null;
  const everyone = { limit: Number.MAX_SAFE_INTEGER - 1 };
  const { items: students } = await pageOfMembers(services.db, course.id, everyone, "student");
  // By ID, since the login of a deleted member may be someone else's now.
  const inTeam = new Set(owners.flatMap(({ credited }) => credited.members.map(({ id }) => id)));
  return students.filter(({ userId }) => !inTeam.has(userId)).map(({ login }) => login);
}

export interface TaskReport {
  course: Course;
  task: Task;
  rows: ReportRow[];
  counts: StateCounts;
  /** In a group task, the students who have no row because they are in none of its teams. */
  inNoTeam: string[];
  mayChange: boolean;
}

export async function taskReport(services: Services, caller: Caller, typed: TaskName): Promise<TaskReport> {
  const standing = await authorizeTask(services, caller, typed, "review");
  const { course, task } = standing;
  const rows = await describeOwners(services, caller, standing, await listSubmissions(services, course, task, null));
  const inNoTeam = (await studentsInNoTeam(services, caller, standing, rows)) ?? [];
  return { course, task, rows, counts: countStates(rows), inNoTeam, mayChange: may(caller, "change", standing) };
}

/** `earlier` counts the pushes before the first period, and `later` those after `end`. */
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

/**
 * Counts the students' pushes over time, for the chart. It needs no authorization of its own, because only staff can
 * get a `TaskReport`.
 */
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
