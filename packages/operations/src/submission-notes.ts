/** Gathers the notes of submissions. Staff and students get theirs from the same function. */
import type { Course, Facts, Task } from "@coursegit/core/facts";
import {
  acceptedNote,
  branchNote,
  chosenBranchNote,
  contentNotes,
  creditNotes,
  disagreementNote,
  type Note,
  pushedAfterAcceptanceNote,
  staffWorkNote,
} from "@coursegit/core/submission-notes";
import type { CommitPair } from "@coursegit/db/commit-facts";
import type { Db } from "@coursegit/db/connection";
import { accountsInCourse, type Credited, recordedTeam } from "@coursegit/db/credit";
import { disagreementsOfTask } from "@coursegit/db/ref-disagreements";
import { chosenBranches, lastStaffPushes, studentPushers, type TaskPush } from "@coursegit/db/submissions";
import { ancestryOf, odditiesOf } from "./commit-facts.ts";
import type { Services } from "./services.ts";
import { filterFor, submissionIn, type Work } from "./submissions.ts";

interface Subject {
  work: Work;
  credited: Credited;
}

interface Place {
  course: Course;
  task: Task;
}

/** A repository's refs can be many, and one damaged repository can disagree on all. */
const MAX_DISAGREEMENTS = 5;

export async function withNotes<Item extends Subject>(
  services: Services,
  place: Place,
  items: Item[],
): Promise<(Item & { notes: Note[] })[]> {
  const { db } = services;
  const zone = place.course.timezone;
  const works = items.map(({ work }) => work);
  const chosen = await chosenBranches(db, place.task, filterFor(place.task, works));
  const strayWorkOf = await findStrayWork(services, works);
  const oddities = await odditiesOf(services, works.flatMap(gradedCommits));
  const staffNotesOf = await findStaffWork(db, place, works);
  const creditNotesOf = await findCredit(db, place, items);
  const disagreements = byRepo(await disagreementsOfTask(db, place.task.id));

  return items.map((item) => {
    const { work } = item;
    const branch = chosen.get(work.repoId ?? "");
    const notes = [
      ...acceptanceNotes(work, zone),
      ...(branch ? [chosenBranchNote(branch)] : []),
      ...strayWorkOf(work).map(({ push, when }) => branchNote(push, when, zone)),
      ...gradedCommits(work).flatMap((commit) => contentNotes(commit.commitId, oddities(commit))),
      ...staffNotesOf(work),
      ...creditNotesOf(item),
      ...(disagreements.get(work.repoId) ?? []).slice(0, MAX_DISAGREEMENTS).map(disagreementNote),
    ];
    return { ...item, notes };
  });
}

/** For a student, about the repository that `facts` name. */
export async function ownNotes(services: Services, { place, principal }: Facts, work: Work): Promise<Note[]> {
  if (!place?.task || principal.kind !== "user") return [];
  const { course, task, slot } = place;
  const team = slot.kind === "group" ? await recordedTeam(services.db, task.id, slot.id) : null;
  const { id, login } = slot.kind === "user" ? { id: slot.id, login: slot.name } : principal;
  const credited = team ?? { members: [{ id, login }], correction: null };
  return (await withNotes(services, { course, task }, [{ work, credited }]))[0]?.notes ?? [];
}

function byRepo<Row extends { repoId: string }>(rows: Row[]): Map<string | null, Row[]> {
  const groups = new Map<string | null, Row[]>();
  for (const row of rows) if (!groups.get(row.repoId)?.push(row)) groups.set(row.repoId, [row]);
  return groups;
}

/** Both the deadline's and the latest, so that the pages and `collect` have the same notes. */
function gradedCommits(work: Work) {
  const moments = ["asked", "atDeadline", "latest"] as const;
  const commits = moments.flatMap((moment) => submissionIn(work, moment)?.commit ?? []);
  const inOrder = [...new Set(commits.reverse())];
  return inOrder.map((commitId) => ({ repoId: work.repoId ?? "", commitId }));
}

function acceptanceNotes({ acceptance, latest: { counted } }: Work, zone: string): Note[] {
  if (!acceptance) return [];
  const pushedSince = counted && counted.pushedAt > acceptance.acceptedAt && counted.commit !== acceptance.commit;
  return [acceptedNote(acceptance, zone), ...(pushedSince ? [pushedAfterAcceptanceNote(counted, zone)] : [])];
}

export interface StrayWork {
  push: TaskPush;
  when: Parameters<typeof branchNote>[1];
  /** What to ask git, to learn whether the submission holds this work. Null where there is no submission. */
  pair: CommitPair | null;
}

function strayCandidates(work: Work): StrayWork[] {
  function at(moment: "latest" | "atDeadline", newer: StrayWork["when"]): StrayWork[] {
    const { counted, others } = work[moment];
    const commitId = submissionIn(work, moment)?.commit;
    return others
      .filter(({ commit }) => commit !== commitId)
      .map((push) => ({
        push,
        when:
          !counted || counted.untouched || push.id > counted.id || push.requestId === counted.requestId
            ? newer
            : "older",
        pair: commitId ? { repoId: push.repoId, commitId, otherCommitId: push.commit } : null,
      }));
  }
  const latest = at("latest", "newer");
  if (work.acceptance || work.atDeadline.counted?.id === work.latest.counted?.id) return latest;
  // Work that was merged only after the deadline had still reached the server in time, which a grader wants to know.
  return [...latest, ...at("atDeadline", "newer at the deadline").filter(({ when }) => when !== "older")];
}

/** Finds the branches whose work is not in the submission. */
export async function findStrayWork(services: Services, works: Work[]): Promise<(work: Work) => StrayWork[]> {
  const pairs = works.flatMap(strayCandidates).flatMap(({ pair }) => pair ?? []);
  const isMerged = await ancestryOf(services, pairs);
  return (work) => strayCandidates(work).filter(({ pair }) => !pair || !isMerged(pair));
}

async function findStaffWork(db: Db, { course, task }: Place, works: Work[]): Promise<(work: Work) => Note[]> {
  // There it is the staff's job to push.
  if (task.mode === "shared") return () => [];
  const filter = filterFor(task, works);
  const toAny = byRepo(await lastStaffPushes(db, task, filter, "any"));
  const toCounting = byRepo(toAny.size > 0 ? await lastStaffPushes(db, task, filter, "counting") : []);
  return (work) => {
    const submission = submissionIn(work, "latest");
    // Beside a submission, a branch of feedback is nothing odd.
    const [push] = (submission ? toCounting : toAny).get(work.repoId) ?? [];
    if (!push || push.untouched || push.commit === work.acceptance?.commit) return [];
    const beforeSubmission = submission !== null && push.pushedAt < submission.pushedAt;
    return [staffWorkNote(push, { beforeSubmission }, course.timezone)];
  };
}

async function findCredit(db: Db, { course, task }: Place, subjects: Subject[]): Promise<(subject: Subject) => Note[]> {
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
        // A group may have a tutor in it.
        const left = isTeam ? !account?.role : account?.role !== "student";
        return { login: account?.login ?? login, deleted: !account, left };
      }),
      outsiders: (pushersOf.get(work.repoId) ?? [])
        .filter(({ userId }) => !members.some(({ id }) => id === userId))
        .map(({ userId, login }) => accounts.get(userId)?.login ?? login),
    });
}
