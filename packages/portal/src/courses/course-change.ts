/** What all changes within a course share. */
import type { Mode, Slot, Standing } from "@coursegit/core/facts";
import { checkText } from "@coursegit/core/fields";
import { standingName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, upserting } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { countReposWithWork } from "./course-repos.queries.ts";
import { lockCourse } from "./courses.queries.ts";

interface CourseEvent {
  action: string;
  /** The member, group or other thing that is changed. Left out if it is the course or the task itself. */
  name?: string;
  /** What was asked for. It goes into the audit log. */
  changes?: object;
}

/**
 * Runs a change that has been authorized, in one transaction with its row in the audit log. The course's row is locked,
 * so changes to one course happen one at a time.
 */
export function changeCourse<T>(
  { db }: Services,
  caller: Caller,
  standing: Standing,
  { action, name, changes }: CourseEvent,
  work: (tx: Db) => Promise<T>,
): Promise<T> {
  const { id: courseId, name: course } = standing.course;
  return upserting(db, async (tx) => {
    if (!(await lockCourse(tx, courseId)))
      throwRefusal("not-found", `${course} has just been deleted.`, "Restore it first.");
    const result = await work(tx);
    const target = standingName(standing) + (name ? `/${name}` : "");
    await auditChange(tx, caller, { action, target, courseId, detail: changes && JSON.stringify(changes) });
    return result;
  });
}

const KINDS: Record<Mode, Slot["kind"]> = { individual: "user", group: "group", shared: "shared" };

/**
 * Refuses a change of mode or of groups if students have pushed work. No clone URL would lead to their repositories
 * afterwards.
 */
export async function refuseStrandingWork(
  tx: Db,
  place: { courseId: number; taskId: number | null; mode: Mode },
  change: string,
): Promise<void> {
  const count = await countReposWithWork(tx, place.courseId, place.taskId, KINDS[place.mode]);
  if (count === 0) return;
  const holders = count === 1 ? "1 repository" : `${count} repositories`;
  const why = `${change} would strand the work that students have pushed to ${holders}.`;
  throwRefusal("conflict", why, "Make a new task instead, or delete those repositories first.");
}

const MAX_REASON = 1000;

/** Staff give a reason when they overrule the record of a submission or a team. Returns it trimmed. */
export function checkReason(reason: string): string {
  checkText("reason", reason, MAX_REASON);
  return reason.trim() || throwRefusal("invalid", "The reason is empty.", "Say why: it is shown with the submission.");
}
