/** Finds work that reached the server and is not in the submission: on another branch, in a tag, or taken back. */
import type { Task } from "@coursegit/core/facts";
import { isCommitId, isRepoId } from "@coursegit/core/names";
import { isBranch } from "@coursegit/core/refs";
import type { Stray } from "@coursegit/core/submission-notes";
import { repoDir } from "@coursegit/repos/folders";
import { resolveCommit } from "@coursegit/repos/git";
import { LRUCache } from "lru-cache";
import { listStarterVersions } from "../access/starter-versions.queries.ts";
import { describeFault } from "../logging/log.ts";
import type { Services } from "../services.ts";
import type { CommitPair } from "./commit-facts.queries.ts";
import { ancestryOf } from "./commit-facts.ts";
import type { TaskPush } from "./submissions.queries.ts";
import { type SubmitterWork, submissionIn } from "./submissions.ts";

export interface StrayWork extends Stray {
  push: TaskPush;
}

interface Candidate extends Omit<StrayWork, "newest"> {
  /** What to ask git, to learn whether the submission holds this work. Null where there is no submission. */
  pair: CommitPair | null;
}

function candidatesOf(work: SubmitterWork): Candidate[] {
  function at(moment: "latest" | "atDeadline", newer: Stray["when"]): Candidate[] {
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
  if (work.acceptance) return latest;
  // Work that was merged only after the deadline had still reached the server in time, which a grader wants to know.
  const pushedSince = work.atDeadline.counted?.id !== work.latest.counted?.id;
  const atDeadline = pushedSince
    ? at("atDeadline", "newer at the deadline").filter(({ when }) => when !== "older")
    : [];
  const removed = new Map(
    [work.latest, work.atDeadline].flatMap(({ takenBack: push }) => (push ? [[push.id, push]] : [])),
  );
  const takenBack = [...removed.values()].map((push): Candidate => ({ push, when: "taken back", pair: null }));
  return [...latest, ...atDeadline, ...takenBack];
}

const taggedCommits = new LRUCache<string, { commit: string | null }>({ max: 20_000 });

/**
 * For an annotated tag, the push record has the hash of the tag object. This gives the commit that it points to, or
 * null if it points to something else.
 */
async function commitOf({ settings, log }: Services, { repoId, ref, commit }: TaskPush): Promise<string | null> {
  if (isBranch(ref) || !isRepoId(repoId) || !isCommitId(commit)) return commit;
  const key = `${repoId} ${commit}`;
  try {
    const dir = repoDir(settings.repoRoot, repoId);
    const found = taggedCommits.get(key) ?? { commit: await resolveCommit(dir, commit, { timeoutSeconds: 10 }) };
    taggedCommits.set(key, found);
    return found.commit;
  } catch (error) {
    log.warn({ repoId, ref, fault: describeFault(error) }, "a tag could not be read");
    return commit;
  }
}

/** Leaves out a tag, or work that was taken back, if the same commit is already reported for a branch. */
function withoutRepeats(found: Candidate[]): Candidate[] {
  const onBranch = ({ push, when }: Candidate): boolean => isBranch(push.ref) && when !== "taken back";
  const named = new Set(found.filter(onBranch).map(({ push }) => push.commit));
  return found.filter((one) => onBranch(one) || !named.has(one.push.commit));
}

function isNewest({ push, when }: Candidate, all: Candidate[]): boolean {
  const rivals = all.filter((other) => other.when === when && other.push !== push);
  return rivals.every((other) => other.push.id < push.id && other.push.requestId !== push.requestId);
}

export async function findStrayWork(
  services: Services,
  task: Task,
  works: SubmitterWork[],
): Promise<(work: SubmitterWork) => StrayWork[]> {
  const candidates = works.flatMap(candidatesOf);
  const isMerged = await ancestryOf(
    services,
    candidates.flatMap(({ pair }) => pair ?? []),
  );
  const hasTags = candidates.some(({ push }) => !isBranch(push.ref));
  const starters = hasTags ? (await listStarterVersions(services.db, task.id)).map(({ commitId }) => commitId) : [];

  const strays = new Map<SubmitterWork, StrayWork[]>();
  for (const work of works) {
    const found: Candidate[] = [];
    for (const one of candidatesOf(work).filter(({ pair }) => !pair || !isMerged(pair))) {
      const commit = await commitOf(services, one.push);
      if (commit && !starters.includes(commit)) found.push({ ...one, push: { ...one.push, commit } });
    }
    const all = withoutRepeats(found);
    strays.set(
      work,
      all.map((one) => ({ push: one.push, when: one.when, newest: isNewest(one, all) })),
    );
  }
  return (work) => strays.get(work) ?? [];
}
