/** Asks the server what there is to collect. */
import type { Job } from "../job.ts";
import { fetchSubmissions, type Submissions } from "../submissions.ts";
import { readMoment } from "../values.ts";
import type { Entry } from "./manifest.ts";

type Submission = Pick<
  Entry,
  "owner" | "members" | "commit" | "pushedAt" | "late" | "dueAt" | "state" | "notes" | "people"
> & {
  ownerId: number;
  closesAt: string | null;
  path: string;
};

export type Planned = Omit<Entry, "folder" | "status" | "note"> & { path: string; ownerId: number | null };

export const NOTHING = {
  commit: null,
  pushedAt: null,
  late: false,
  minutesLate: null,
  missing: true,
  dueAt: null,
  lateCommit: null,
  latePushedAt: null,
};

export async function planCollection(job: Job): Promise<Submissions<Planned>> {
  const at = await readMoment(job, "due");
  const { items: then, ...about } = await fetchSubmissions<Submission>(job, at);
  const latest = at === undefined ? then : (await fetchSubmissions<Submission>(job)).items;
  const chosen = new Map(then.map((submission) => [submission.owner, submission]));

  // The latest list is the longer: it also has those who left the course, and pushed only afterwards.
  const items = latest.map((last) => {
    // An older server sends none of those that have a default.
    const { owner, members, path, ownerId = null, state = null, people = [] } = last;
    const { notes = [] } = chosen.get(owner) ?? last;
    const { commit, pushedAt, late } = chosen.get(owner) ?? NOTHING;
    const dueAt = last.dueAt ?? last.closesAt;
    const minutesLate = pushedAt && late && dueAt ? Math.ceil((Date.parse(pushedAt) - Date.parse(dueAt)) / 60_000) : 0;
    const lateWork = last.late && last.commit !== commit ? last : NOTHING;
    return {
      ...{ owner, members, commit, pushedAt, late, minutesLate: commit ? minutesLate : null, missing: !commit, dueAt },
      ...{ lateCommit: lateWork.commit, latePushedAt: lateWork.pushedAt, state, notes, people, path, ownerId },
    };
  });
  return { ...about, items };
}
