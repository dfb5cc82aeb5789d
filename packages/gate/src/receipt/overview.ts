/**
 * The repositories that a user can reach, and their submission in each task. `ssh git@host info`, `status` and the
 * pages show these.
 */
import { decide } from "@coursegit/core/decision/decide";
import { outsideSeal } from "@coursegit/core/decision/sealed";
import type { Verdict } from "@coursegit/core/decision/verdict";
import type { Facts, UserPrincipal } from "@coursegit/core/facts";
import { parsePath } from "@coursegit/core/names";
import { acceptsSubmissions, fullName } from "@coursegit/core/places";
import type { Note } from "@coursegit/core/submission-notes";
import type { State } from "@coursegit/core/submission-state";
import { accessFacts } from "../access/facts.queries.ts";
import { aclRepoIds } from "../access/repo-rows.queries.ts";
import { enrolmentPaths } from "../access/standings.queries.ts";
import type { Services } from "../services.ts";
import { starterNotice } from "./starter-notice.ts";
import { ownNotes } from "./submission-notes.ts";
import { ownWork, replacedOnTime, type Submission, stateOfWork, submissionIn } from "./submissions.ts";

const MAX_LISTED_ACL = 500;

export interface ReachableRepo {
  /** What to put in a clone URL. */
  path: string;
  facts: Facts;
  /** A refusal here is one that the user may be told, such as a task that is not open yet. */
  read: Verdict;
  write: Verdict;
}

export async function reachableRepos(
  { db }: Services,
  principal: UserPrincipal,
  now = new Date(),
): Promise<ReachableRepo[]> {
  const entries: ReachableRepo[] = [];
  const add = (path: string, facts: Facts): void => {
    // Outside the seal, leave out even public repositories. Listing one would show where else the user is enrolled.
    if (outsideSeal(principal, facts.place)?.code === "not-found") return;
    const read = decide(facts, "read", now);
    if (read.kind === "allowed" || read.code !== "not-found")
      entries.push({ path, facts, read, write: decide(facts, "write", now) });
  };
  for (const path of (await enrolmentPaths(db, principal.id)).map(parsePath)) {
    if (path) add(path, await accessFacts(db, principal, { path }));
  }
  const listed = new Set(entries.map(({ facts }) => facts.repo?.id));
  for (const id of await aclRepoIds(db, principal.id, MAX_LISTED_ACL)) {
    const facts = listed.has(id) ? null : await accessFacts(db, principal, { id });
    if (facts && (facts.place || facts.repo?.path)) add(fullName(facts), facts);
  }
  // A course's shared repository that nobody has made would only send students to an empty clone.
  return entries.filter(
    ({ facts, write }) =>
      facts.repo || facts.place?.task || write.kind === "allowed" || facts.place?.slot.kind !== "shared",
  );
}

export interface TaskStatus extends ReachableRepo {
  /** Null where the user cannot read the repository, or hands nothing in. */
  state: State | null;
  notes: Note[];
  submission: Submission | null;
  /** The submission at the deadline, if a late push has replaced it. */
  onTime: Submission | null;
  starterNotice: string | null;
}

/** The tasks in which the user is a student. */
export async function taskStatuses(services: Services, entries: ReachableRepo[]): Promise<TaskStatus[]> {
  const statuses: TaskStatus[] = [];
  for (const entry of entries) {
    const { facts, read } = entry;
    if (!facts.place?.task || facts.place.role !== "student") continue;
    const work = read.kind === "allowed" ? await ownWork(services, facts) : null;
    const submission = work && submissionIn(work, "latest");
    const state = work && acceptsSubmissions(facts.place.task) ? stateOfWork(work) : null;
    statuses.push({
      ...entry,
      state,
      notes: work && state ? await ownNotes(services, facts, work) : [],
      submission,
      onTime: replacedOnTime(work),
      starterNotice: read.kind === "allowed" ? await starterNotice(services, facts) : null,
    });
  }
  return statuses;
}
