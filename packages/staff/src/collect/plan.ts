/** Asks the server what there is to collect. */
import { fetchSubmissions, type Submissions, type TaskCommand } from "../submissions.ts";
import { readAtOption } from "../values.ts";
import type { ManifestEntry } from "./manifest.ts";

/** What is known of an owner before their folder is touched. */
export type PlannedEntry = Omit<ManifestEntry, "folder" | "status" | "note"> & { path: string; ownerId: number | null };

export const NOTHING_PUSHED = {
  commit: null,
  pushedAt: null,
  late: false,
  minutesLate: null,
  missing: true,
  dueAt: null,
  lateCommit: null,
  latePushedAt: null,
};

export async function planCollection(cli: TaskCommand): Promise<Submissions<PlannedEntry>> {
  const at = await readAtOption(cli, cli.values.at ?? "due");
  const { items: atThatTime, ...about } = await fetchSubmissions(cli, at);
  const latest = at === undefined ? atThatTime : (await fetchSubmissions(cli)).items;
  const chosen = new Map(atThatTime.map((submission) => [submission.owner, submission]));

  // Go through the latest list. Only it has the owners who have left the course, and first pushed after `at`.
  const items = latest.map((last) => {
    // The defaults are for fields that an older server does not send.
    const { owner, members, path, ownerId = null, state = null, people = [] } = last;
    const { notes = [] } = chosen.get(owner) ?? last;
    const { commit, pushedAt, late } = chosen.get(owner) ?? NOTHING_PUSHED;
    const dueAt = last.dueAt ?? last.closesAt;
    const minutesLate = pushedAt && late && dueAt ? Math.ceil((Date.parse(pushedAt) - Date.parse(dueAt)) / 60_000) : 0;
    const lateWork = last.late && last.commit !== commit ? last : NOTHING_PUSHED;
    return {
      ...{ owner, members, commit, pushedAt, late, minutesLate: commit ? minutesLate : null, missing: !commit, dueAt },
      ...{ lateCommit: lateWork.commit, latePushedAt: lateWork.pushedAt, state, notes, people, path, ownerId },
    };
  });
  return { ...about, items };
}
