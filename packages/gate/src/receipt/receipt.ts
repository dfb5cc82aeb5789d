/** The receipt: the lines that git prints to whoever has pushed. */

import { type Deadlines, dueTime, isLate } from "@coursegit/core/deadlines";
import type { Facts, Task } from "@coursegit/core/facts";
import { acceptsSubmissions, deadlinesOf, fullName, starterOf, zoneOf } from "@coursegit/core/places";
import { NO_COMMIT, shortRef } from "@coursegit/core/refs";
import { contentNotes, emptinessNotes, strayNote } from "@coursegit/core/submission-notes";
import { shortCommit } from "@coursegit/core/text";
import { formatDistance, formatTime } from "@coursegit/core/time";
import { repoDir } from "@coursegit/repos/folders";
import { defaultBranch } from "@coursegit/repos/refs";
import type { RecordedPush } from "../record/push-record.queries.ts";
import type { Services } from "../services.ts";
import { handInAdvice, unnestAdvice } from "./advice.ts";
import { contentSummariesOf } from "./commit-facts.ts";
import { findLfsNotes } from "./lfs-notes.ts";
import { starterDigests } from "./starter-notes.ts";
import { starterNotice } from "./starter-notice.ts";
import { findStrayWork, type StrayWork } from "./stray-work.ts";
import { ownWork, type SubmitterWork } from "./submissions.ts";

const MAX_LISTED = 5;

export const NO_RECEIPT =
  "Your push was saved, with the time at which it arrived, but an outage keeps the receipt from you.";

/** `recorded` holds the ref updates of one push. */
export async function receipt(services: Services, facts: Facts, recorded: RecordedPush[]): Promise<string[]> {
  const [first] = recorded;
  if (!first) return [];
  const { pushedAt, byStudent } = first;
  const zone = zoneOf(facts);
  const deadlines = deadlinesOf(facts);
  const refs = recorded
    .slice(0, MAX_LISTED)
    .map(
      ({ ref, afterCommit }) =>
        `${shortRef(ref)} ${afterCommit === NO_COMMIT ? "deleted" : `at ${shortCommit(afterCommit)}`}`,
    );
  if (recorded.length > MAX_LISTED) refs.push(`and ${recorded.length - MAX_LISTED} more`);

  const task = facts.place?.task;
  const work = byStudent && task && acceptsSubmissions(task) ? await ownWork(services, facts) : null;
  const submitted = recorded.find((push) => push.onDefaultBranch);
  const untouched =
    submitted && work?.latest.counted?.untouched && work.latest.counted.commit === submitted.afterCommit;
  const counts = work && submitted && !untouched && !work.acceptance;
  const timing = counts && dueTime(deadlines) ? `: ${isLate(pushedAt, deadlines) ? "late" : "on time"}` : "";
  const lines = [
    `Saved in ${fullName(facts)}: ${refs.join(", ")}.`,
    `Received ${formatTime(pushedAt, zone)}${timing}.`,
    ...describeDeadlines(deadlines, zone, pushedAt),
  ];
  if (work?.acceptance) {
    const accepted = shortCommit(work.acceptance.commit);
    lines.push(`Staff have accepted ${accepted} as your submission, and no push replaces it.`);
    lines.push("If this push should count instead, ask your instructor.");
  } else if (work && task) {
    if (untouched) lines.push("This is the starter code as it was published, which is not a submission.");
    lines.push(...(await branchWarnings(services, facts, task, work, recorded)));
    if (counts) lines.push(...(await contentWarnings(services, facts, task, submitted)));
  } else if (task && facts.place?.slot.kind === "source") {
    lines.push("This is the draft. Students get it when you publish it.");
  }
  const notice = await starterNotice(services, facts);
  return notice ? [...lines, notice] : lines;
}

/** Says so if the push missed the branch that counts, or if other branches or tags have work that the submission lacks. */
async function branchWarnings(
  services: Services,
  facts: Facts,
  task: Task,
  work: SubmitterWork,
  recorded: RecordedPush[],
): Promise<string[]> {
  const dir = repoDir(services.settings.repoRoot, work.repoId ?? "");
  const branch = await defaultBranch(dir);
  const found = (await findStrayWork(services, task, [work]))(work);
  const describe = (one: StrayWork): string => strayNote(one, zoneOf(facts)).text;
  const stray = found.filter(({ when }) => when === "newer" || when === "older");
  const takenBack = found
    .filter(({ push, when }) => when === "taken back" && push.id === work.latest.takenBack?.id)
    .map(describe);
  const justPushed = stray.find(({ push }) => push.requestId === recorded[0]?.requestId);
  const advice = justPushed ? await handInAdvice(dir, branch, justPushed.push.commit) : [];
  if (!recorded.some((push) => push.onDefaultBranch)) {
    return [
      `Only ${shortRef(branch)} counts as your submission, and this push did not change it.`,
      ...takenBack,
      ...advice,
    ];
  }
  if (stray.length === 0) return takenBack;
  const others = stray.filter((one) => one !== justPushed);
  const notes = [...others, ...(justPushed ? [justPushed] : [])].map(describe);
  return [`Only ${shortRef(branch)} counts as your submission.`, ...takenBack, ...notes, ...advice];
}

async function contentWarnings(services: Services, facts: Facts, task: Task, push: RecordedPush): Promise<string[]> {
  const { repoId, afterCommit: commit } = push;
  const read = async (commitId: string) =>
    (await contentSummariesOf(services, [{ repoId, commitId }]))({ repoId, commitId });
  const summary = await read(commit);
  const digestsIn = await starterDigests(services, task);
  const [empty] = emptinessNotes(commit, summary, await digestsIn(repoId));
  if (empty) return [empty.text, "If you meant to hand in work, add your files with git add, commit, and push again."];
  const handedIn = { repoId, commitId: commit, pushedAt: push.pushedAt, due: dueTime(deadlinesOf(facts)) };
  const lfs = await findLfsNotes(services.db, { task, zone: zoneOf(facts) }, handedIn, summary);
  const lines = [...contentNotes(commit, summary), ...lfs].map(({ text }) => text);
  if (!summary?.nested.count) return lines;
  // A submodule that came with the starter code is meant to be one.
  const starter = starterOf(facts);
  const given = (starter && (await read(starter.commit))?.nested.names) || [];
  const own = summary.nested.names.filter((path) => !given.includes(path));
  return own.length > 0 ? [...lines.slice(0, 1), ...unnestAdvice(own, push), ...lines.slice(1)] : lines;
}

export function describeDeadlines(deadlines: Deadlines, zone: string, now: Date): string[] {
  const due = dueTime(deadlines);
  const { closesAt } = deadlines;
  if (!due) return [];
  const lines = [`Due ${formatTime(due, zone)}, ${formatDistance(due, now)}.`];
  if (now > due && closesAt && closesAt > due)
    lines.push(`${now > closesAt ? "Closed" : "Closes"} ${formatTime(closesAt, zone)}.`);
  return lines;
}
