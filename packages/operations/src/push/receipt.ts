/** What a student is told after a push. */
import { type Deadlines, dueTime, isLate } from "@coursegit/core/deadlines";
import type { Facts } from "@coursegit/core/facts";
import { deadlinesOf, fullName, starterOf, takesWork, zoneOf } from "@coursegit/core/places";
import { NO_COMMIT, shortRef } from "@coursegit/core/refs";
import { shortCommit } from "@coursegit/core/text";
import { formatDistance, formatTime } from "@coursegit/core/time";
import type { RecordedPush } from "@coursegit/db/push-record";
import { repoDir } from "@coursegit/repos/folders";
import { defaultBranch } from "@coursegit/repos/refs";
import { starterNotice } from "../open-repository.ts";
import type { Services } from "../services.ts";

const MAX_LISTED = 5;

export const NO_RECEIPT =
  "Your push was saved, with the time at which it arrived, but an outage keeps the receipt from you.";

/** `recorded` holds the ref updates of one push. */
export async function receipt(services: Services, facts: Facts, recorded: RecordedPush[]): Promise<string[]> {
  const [first] = recorded;
  if (!first) return [];
  const { pushedAt, byStudent, repoId } = first;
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
  const graded = byStudent && task && takesWork(task);
  const timing = graded && dueTime(deadlines) ? `: ${isLate(pushedAt, deadlines) ? "late" : "on time"}` : "";
  const lines = [
    `Saved in ${fullName(facts)}: ${refs.join(", ")}.`,
    `Received ${formatTime(pushedAt, zone)}${timing}.`,
    ...describeDeadlines(deadlines, zone, pushedAt),
  ];
  const submitted = recorded.find((push) => push.onDefaultBranch);
  if (graded && !submitted) {
    const branch = shortRef(await defaultBranch(repoDir(services.settings.repoRoot, repoId)));
    lines.push(`Only ${branch} counts as your submission, and this push did not change it.`);
    if (recorded.some(({ ref, afterCommit }) => ref.startsWith("refs/heads/") && afterCommit !== NO_COMMIT)) {
      lines.push(`To hand this work in, merge it into ${branch} and push ${branch}.`);
    }
  } else if (graded && submitted?.afterCommit === starterOf(facts)?.commit) {
    lines.push("This is the starter code as it was published, which is not a submission.");
  } else if (task && facts.place?.slot.kind === "source") {
    lines.push("This is the draft. Students get it when you publish it.");
  }
  const notice = await starterNotice(services, facts);
  return notice ? [...lines, notice] : lines;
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
