/** Asks git about commits, and stores each answer, so that a list of submissions starts no process the next time. */
import { isCommitId, isRepoId } from "@coursegit/core/names";
import type { ContentSummary } from "@coursegit/core/submission-notes";
import type { Db } from "@coursegit/db/connection";
import { isAncestor } from "@coursegit/repos/ancestry";
import { summarizeContent } from "@coursegit/repos/content-summary";
import { exists, repoDir } from "@coursegit/repos/folders";
import { GitError } from "@coursegit/repos/git";
import { LRUCache } from "lru-cache";
import { describeFault } from "../logging/log.ts";
import type { Services } from "../services.ts";
import {
  type CommitPair,
  type RepoCommit,
  storeAncestry,
  storedAncestry,
  storedSummaries,
  storeSummary,
} from "./commit-facts.queries.ts";

const PROCESSES_AT_ONCE = 4;

/**
 * The questions on which git ran out of time. A busy server may be the cause, so they are asked again after an hour.
 */
const tooSlow = new LRUCache<string, true>({ max: 10_000, ttl: 3_600_000 });

interface Question<About, Answer> {
  keyOf(about: About): string;
  stored(db: Db, all: About[]): Promise<[About, Answer][]>;
  ask(dir: string, about: About): Promise<Answer>;
  store(db: Db, about: About, answer: Answer): Promise<void>;
}

/**
 * Answers the question for all these commits, and returns a look-up of the answers. It gives null where git failed. A
 * failure is not stored, so the answer appears once the repository is repaired.
 */
async function answerAll<About extends RepoCommit, Answer>(
  { db, settings, log }: Services,
  { keyOf, stored, ask, store }: Question<About, Answer>,
  all: About[],
): Promise<(about: About) => Answer | null> {
  const answers = new Map((await stored(db, all)).map(([about, answer]) => [keyOf(about), answer]));
  const open = new Map(all.filter((about) => !answers.has(keyOf(about))).map((about) => [keyOf(about), about]));
  const queue = open.entries();
  async function work(): Promise<void> {
    for (const [key, about] of queue) {
      if (!isRepoId(about.repoId) || !isCommitId(about.commitId) || tooSlow.has(key)) continue;
      const dir = repoDir(settings.repoRoot, about.repoId);
      try {
        if (!(await exists(dir))) continue;
        const answer = await ask(dir, about);
        answers.set(key, answer);
        await store(db, about, answer);
      } catch (error) {
        if (error instanceof GitError && error.status === null) tooSlow.set(key, true);
        log.warn({ ...about, fault: describeFault(error) }, "a commit could not be checked");
      }
    }
  }
  await Promise.all(Array.from({ length: PROCESSES_AT_ONCE }, work));
  return (about) => answers.get(keyOf(about)) ?? null;
}

const CONTENT_SUMMARY: Question<RepoCommit, ContentSummary> = {
  keyOf: ({ repoId, commitId }) => `${repoId} ${commitId}`,
  stored: storedSummaries,
  ask: (dir, { commitId }) => summarizeContent(dir, commitId),
  store: storeSummary,
};

const ANCESTRY: Question<CommitPair, boolean> = {
  keyOf: ({ repoId, commitId, otherCommitId }) => `${repoId} ${commitId} ${otherCommitId}`,
  stored: storedAncestry,
  ask: (dir, { commitId, otherCommitId }) => isAncestor(dir, otherCommitId, commitId, { timeoutSeconds: 10 }),
  store: storeAncestry,
};

export const contentSummariesOf = (services: Services, commits: RepoCommit[]) =>
  answerAll(services, CONTENT_SUMMARY, commits);

/** Whether each pair's other commit is in the history of its first. */
export const ancestryOf = (services: Services, pairs: CommitPair[]) => answerAll(services, ANCESTRY, pairs);
