/** Works out when a task is due and when it closes for one repository, given its extensions. */
import { DateTime } from "luxon";
import { zoneOrUtc } from "./time.ts";

/** A push after `dueAt` is late. A student's push after `closesAt` is refused. Null means never. */
export interface Deadlines {
  dueAt: Date | null;
  closesAt: Date | null;
}

/** New times, or a number of calendar days added to the task's own. */
export interface Extension extends Deadlines {
  days: number | null;
}

/** An extension written by SQL may have more days than a Date can hold, so the number is capped. */
const MAX_DAYS = 36_500;

function addDays(time: Date | null, days: number | null, zone: string): Date | null {
  if (time === null || days === null) return time;
  return DateTime.fromJSDate(time, { zone: zoneOrUtc(zone) })
    .plus({ days: Math.max(-MAX_DAYS, Math.min(days, MAX_DAYS)) })
    .toJSDate();
}

/** Null is "never", so it is later than any time. */
function later(a: Date | null, b: Date | null): Date | null {
  return a && b ? (a > b ? a : b) : null;
}

function extend(task: Deadlines, extension: Extension, zone: string): Deadlines {
  // An extension never makes a deadline earlier. The task's own deadline may have been moved past it since.
  const atLeast = (own: Date | null, usual: Date | null): Date | null => own && (later(own, usual) ?? own);
  const dueAt = atLeast(extension.dueAt, dueTime(task)) ?? addDays(task.dueAt, extension.days, zone);
  const closesAt = atLeast(extension.closesAt, task.closesAt) ?? addDays(task.closesAt, extension.days, zone);
  // An extension of only the due time also keeps the task open until then, or nobody could use it.
  return { dueAt, closesAt: extension.dueAt && !extension.closesAt ? later(closesAt, dueAt) : closesAt };
}

/** The times that hold for one repository. A group gets the most generous of its own and its members' extensions. */
export function effectiveDeadlines(task: Deadlines, extensions: Extension[], zone: string): Deadlines {
  if (extensions.length === 0) return { dueAt: task.dueAt, closesAt: task.closesAt };
  return extensions
    .map((extension) => extend(task, extension, zone))
    .reduce((a, b) => ({ dueAt: later(a.dueAt, b.dueAt), closesAt: later(a.closesAt, b.closesAt) }));
}

/** The time after which work is late. A task that only closes is due when it closes. */
export function dueTime({ dueAt, closesAt }: Deadlines): Date | null {
  return dueAt ?? closesAt;
}

export function isDue(deadlines: Deadlines, now: Date): boolean {
  return isLate(now, deadlines);
}

export function isLate(pushedAt: Date, deadlines: Deadlines): boolean {
  const due = dueTime(deadlines);
  return due !== null && pushedAt > due;
}
