/**
 * Stores what git has said about commits. A commit never changes, so if two requests write one row, they write the
 * same.
 */

import type { ContentSummary } from "@coursegit/core/submission-notes";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { commitAncestry, commitContents } from "@coursegit/db/schema/submissions";
import { and, inArray } from "drizzle-orm";

export interface RepoCommit {
  repoId: string;
  commitId: string;
}

export interface CommitPair extends RepoCommit {
  otherCommitId: string;
}

function about(table: typeof commitContents | typeof commitAncestry, commits: RepoCommit[]) {
  const values = (column: keyof RepoCommit): string[] => commits.map((commit) => commit[column]);
  return and(inArray(table.repoId, values("repoId")), inArray(table.commitId, values("commitId")));
}

export async function storedSummaries(db: Db, commits: RepoCommit[]): Promise<[RepoCommit, ContentSummary][]> {
  const found: [RepoCommit, ContentSummary][] = [];
  for (const batch of batches(commits)) {
    const rows = await db.select().from(commitContents).where(about(commitContents, batch));
    for (const { repoId, commitId, oddities } of rows) {
      const summary = JSON.parse(oddities);
      // An older release did not look for Git LFS files. Its rows count as absent, and are replaced.
      if (summary.lfs) found.push([{ repoId, commitId }, summary]);
    }
  }
  return found;
}

/**
 * A summary lists every Git LFS pointer, so each push of a few bytes could add megabytes to the database. A longer one
 * than this is not stored, and git is asked again when it is needed.
 */
const MAX_STORED_SUMMARY_BYTES = 50_000;

export async function storeSummary(db: Db, commit: RepoCommit, summary: ContentSummary): Promise<void> {
  const oddities = JSON.stringify(summary);
  if (Buffer.byteLength(oddities) > MAX_STORED_SUMMARY_BYTES) return;
  await db
    .insert(commitContents)
    .ignore()
    .values({ ...commit, oddities })
    .onDuplicateKeyUpdate({ set: { oddities } });
}

export async function storedAncestry(db: Db, pairs: CommitPair[]): Promise<[CommitPair, boolean][]> {
  const found: [CommitPair, boolean][] = [];
  for (const batch of batches(pairs)) {
    const rows = await db.select().from(commitAncestry).where(about(commitAncestry, batch));
    for (const row of rows) found.push([row, row.isAncestor]);
  }
  return found;
}

export async function storeAncestry(db: Db, pair: CommitPair, isAncestor: boolean): Promise<void> {
  await db
    .insert(commitAncestry)
    .ignore()
    .values({ ...pair, isAncestor });
}
