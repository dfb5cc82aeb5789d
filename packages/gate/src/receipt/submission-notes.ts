/** Gathers the notes of submissions. Staff and students get theirs from the same function. */

import { dueTime } from "@coursegit/core/deadlines";
import type { Course, Facts, Task } from "@coursegit/core/facts";
import { groupBy } from "@coursegit/core/group-by";
import {
  acceptedNote,
  chosenBranchNote,
  contentNotes,
  creditNotes,
  disagreementNote,
  emptinessNotes,
  type Note,
  pushedAfterAcceptanceNote,
  staffWorkNote,
  strayNote,
} from "@coursegit/core/submission-notes";
import type { Db } from "@coursegit/db/connection";
import type { Services } from "../services.ts";
import { contentSummariesOf } from "./commit-facts.ts";
import { accountsInCourse, type Credited, recordedTeam } from "./credit.queries.ts";
import { findLfsNotes } from "./lfs-notes.ts";
import { disagreementsOfTask } from "./ref-disagreements.queries.ts";
import { starterDigests, withdrawalNotes } from "./starter-notes.ts";
import { findStrayWork } from "./stray-work.ts";
import { chosenBranches, lastStaffPushes, studentPushers } from "./submissions.queries.ts";
import { filterFor, type SubmitterWork, submissionIn } from "./submissions.ts";

interface CreditedWork {
  work: SubmitterWork;
  credited: Credited;
}

interface CourseTask {
  course: Course;
  task: Task;
}

/** A damaged repository can disagree with the push record on thousands of refs, so only a few get a note. */
const MAX_DISAGREEMENTS = 5;

const MOMENTS = ["asked", "atDeadline", "latest"] as const;

export async function withNotes<Item extends CreditedWork>(
  services: Services,
  place: CourseTask,
  items: Item[],
  reader: "staff" | "student",
): Promise<(Item & { notes: Note[] })[]> {
  const { db } = services;
  const zone = place.course.timezone;
  const works = items.map(({ work }) => work);
  const chosen = await chosenBranches(db, place.task, filterFor(place.task, works));
  const strayWorkOf = await findStrayWork(services, place.task, works);
  const summaryOf = await contentSummariesOf(services, works.flatMap(gradedCommits));
  const staffNotesOf = await findStaffWork(db, place, works);
  const creditNotesOf = await findCredit(db, place, items);
  const disagreements = byRepo(await disagreementsOfTask(db, place.task.id));
  const digestsIn = await starterDigests(services, place.task);
  const withdrawalsOf = reader === "staff" ? await withdrawalNotes(services, place.task) : null;

  const noted: (Item & { notes: Note[] })[] = [];
  for (const item of items) {
    const { work } = item;
    const graded = gradedCommits(work);
    const starters = graded.length > 0 ? await digestsIn(work.repoId) : [];
    const branch = chosen.get(work.repoId ?? "");
    const lfs: Note[] = [];
    for (const commit of graded) {
      const handedIn = { ...commit, pushedAt: firstPushOf(work, commit.commitId), due: dueTime(work) };
      lfs.push(...(await findLfsNotes(db, { task: place.task, zone }, handedIn, summaryOf(commit))));
    }
    const notes = [
      ...acceptanceNotes(work, zone),
      ...(branch ? [chosenBranchNote(branch)] : []),
      ...strayWorkOf(work).map((stray) => strayNote(stray, zone)),
      ...graded.flatMap((commit) => emptinessNotes(commit.commitId, summaryOf(commit), starters)),
      ...graded.flatMap((commit) => contentNotes(commit.commitId, summaryOf(commit))),
      ...lfs,
      ...(withdrawalsOf && graded.length > 0 ? await withdrawalsOf(work.repoId, item.credited) : []),
      ...staffNotesOf(work),
      ...creditNotesOf(item),
      ...(disagreements.get(work.repoId) ?? []).slice(0, MAX_DISAGREEMENTS).map(disagreementNote),
    ];
    noted.push({ ...item, notes });
  }
  return noted;
}

/** For a student, about the repository that `facts` name. */
export async function ownNotes(services: Services, { place, principal }: Facts, work: SubmitterWork): Promise<Note[]> {
  if (!place?.task || principal.kind !== "user") return [];
  const { course, task, slot } = place;
  const team = slot.kind === "group" ? await recordedTeam(services.db, task.id, slot.id) : null;
  const { id, login } = slot.kind === "user" ? { id: slot.id, login: slot.name } : principal;
  const credited = team ?? { members: [{ id, login }], correction: null };
  return (await withNotes(services, { course, task }, [{ work, credited }], "student"))[0]?.notes ?? [];
}

const byRepo = <Item extends { repoId: string }>(items: Item[]) =>
  groupBy(items, ({ repoId }): string | null => repoId);

/**
 * The submitted commits at the deadline, now, and at the moment asked for. Notes cover them all, so that the pages and
 * `collect` show the same notes.
 */
function gradedCommits(work: SubmitterWork) {
  const commits = MOMENTS.flatMap((moment) => submissionIn(work, moment)?.commit ?? []);
  const inOrder = [...new Set(commits.reverse())];
  return inOrder.map((commitId) => ({ repoId: work.repoId ?? "", commitId }));
}

/** One commit can be the submission at several moments, by different pushes. */
function firstPushOf(work: SubmitterWork, commit: string): Date {
  const submissions = MOMENTS.flatMap((moment) => submissionIn(work, moment) ?? []);
  return new Date(Math.min(...submissions.filter((one) => one.commit === commit).map(({ pushedAt }) => +pushedAt)));
}

function acceptanceNotes({ acceptance, latest: { counted } }: SubmitterWork, zone: string): Note[] {
  if (!acceptance) return [];
  const pushedSince = counted && counted.pushedAt > acceptance.acceptedAt && counted.commit !== acceptance.commit;
  return [acceptedNote(acceptance, zone), ...(pushedSince ? [pushedAfterAcceptanceNote(counted, zone)] : [])];
}

async function findStaffWork(
  db: Db,
  { course, task }: CourseTask,
  works: SubmitterWork[],
): Promise<(work: SubmitterWork) => Note[]> {
  // In a shared repository staff are expected to push, so that gets no note.
  if (task.mode === "shared") return () => [];
  const filter = filterFor(task, works);
  const toAny = byRepo(await lastStaffPushes(db, task, filter, "any"));
  const toCounting = byRepo(toAny.size > 0 ? await lastStaffPushes(db, task, filter, "counting") : []);
  return (work) => {
    const submission = submissionIn(work, "latest");
    // If there is a submission, staff's pushes to other branches are probably feedback, and get no note.
    const [push] = (submission ? toCounting : toAny).get(work.repoId) ?? [];
    if (!push || push.untouched || push.commit === work.acceptance?.commit) return [];
    const beforeSubmission = submission !== null && push.pushedAt < submission.pushedAt;
    return [staffWorkNote(push, { beforeSubmission }, course.timezone)];
  };
}

async function findCredit(
  db: Db,
  { course, task }: CourseTask,
  subjects: CreditedWork[],
): Promise<(subject: CreditedWork) => Note[]> {
  const works = subjects.map(({ work }) => work);
  const pushers = task.mode === "shared" ? [] : await studentPushers(db, task, filterFor(task, works));
  const accounts = await accountsInCourse(db, course.id, [
    ...subjects.flatMap(({ credited }) => credited.members.map(({ id }) => id)),
    ...pushers.flatMap(({ userId }) => userId ?? []),
  ]);
  const pushersOf = byRepo(pushers);
  const isTeam = task.mode === "group";
  return ({ work, credited: { members, correction } }) =>
    creditNotes({
      isTeam,
      correction,
      members: members.map(({ id, login }) => {
        const account = accounts.get(id);
        // A group may have an assistant in it, so any role counts as still being in the course.
        const left = isTeam ? !account?.role : account?.role !== "student";
        return { login: account?.login ?? login, deleted: !account, left };
      }),
      outsiders: (pushersOf.get(work.repoId) ?? [])
        .filter(({ userId }) => !members.some(({ id }) => id === userId))
        .map(({ userId, login }) => accounts.get(userId)?.login ?? login),
    });
}
