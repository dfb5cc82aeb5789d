/** Works out what each owner has handed in for a task. An owner is a student or, in a group task, a team. */
import { type Deadlines, effectiveDeadlines } from "@coursegit/core/deadlines";
import type { Course, Task } from "@coursegit/core/facts";
import { slotPath } from "@coursegit/core/places";
import { isBranch } from "@coursegit/core/refs";
import type { State } from "@coursegit/core/submission-state";
import type { Credited } from "@coursegit/gate/receipt/credit.queries";
import {
  type Moment,
  readWork,
  type Submission,
  type SubmitterWork,
  stateOfWork,
  submissionIn,
} from "@coursegit/gate/receipt/submissions";
import { reconcileIntents } from "@coursegit/gate/record/reconcile";
import type { Services } from "@coursegit/gate/services";
import { taskOwners } from "../tasks/owners.queries.ts";

export interface OwnerSubmission extends Deadlines {
  owner: string;
  ownerId: number;
  members: string[];
  path: string;
  repoId: string | null;
  extended: boolean;
  state: State;
  submission: Submission | null;
  /** What stood at the owner's deadline, or stands now if that is still to come. */
  atDeadline: Submission | null;
  work: SubmitterWork;
  credited: Credited;
}

/** One item for each owner, sorted by name. The caller must have checked that staff are asking. */
export async function listSubmissions(
  services: Services,
  course: Course,
  task: Task,
  at: Moment,
): Promise<OwnerSubmission[]> {
  await reconcileIntents(services, { taskId: task.id });
  const shared = task.mode === "shared";
  const holders = (await taskOwners(services.db, course, task)).map((owner) => ({
    owner,
    repoId: owner.repoId,
    userId: shared ? owner.id : 0,
    ...effectiveDeadlines(task, owner.extensions, course.timezone),
  }));
  return (await readWork(services.db, task, holders, at))
    .filter(
      ({ owner, acceptance, asked }) =>
        owner.current || acceptance || asked.counted || asked.others.some(({ ref }) => isBranch(ref)),
    )
    .map(({ owner, ...work }) => ({
      owner: owner.name,
      ownerId: owner.id,
      members: owner.members.map(({ login }) => login),
      path: slotPath(course.name, task.name, shared ? { kind: "shared" } : owner),
      repoId: owner.repoId,
      dueAt: work.dueAt,
      closesAt: work.closesAt,
      extended: owner.extensions.length > 0,
      state: stateOfWork(work),
      submission: submissionIn(work, "asked"),
      atDeadline: submissionIn(work, "atDeadline"),
      work,
      credited: owner,
    }));
}
