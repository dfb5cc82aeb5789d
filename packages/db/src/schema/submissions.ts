/** What is known about submissions beside the push record. The rows follow their repository when it is moved or purged. */
import { boolean, mysqlTable, primaryKey } from "drizzle-orm/mysql-core";
import { bigNumber, bytes, CASCADE, commitId, freeText, longFreeText, repoId, time } from "./columns.ts";
import { repos } from "./repos.ts";

const ofRepo = () =>
  repoId()
    .notNull()
    .references(() => repos.id, { ...CASCADE, onUpdate: "cascade" });

/** Commits that staff have made the submission, whatever was pushed. */
export const acceptedCommits = mysqlTable(
  "accepted_commits",
  {
    repoId: ofRepo(),
    /** The student, in a shared repository. 0 in any other. */
    userId: bigNumber().notNull(),
    commitId: commitId().notNull(),
    reason: freeText({ length: 1000 }).notNull(),
    acceptedBy: freeText({ length: 64 }).notNull(),
    acceptedAt: time().notNull(),
    /**
     * These three describe the first push that ended at this commit. If none did, `ref` is null and the other two
     * repeat `acceptedBy` and `acceptedAt`.
     */
    ref: bytes({ length: 255 }),
    pushedBy: freeText({ length: 64 }).notNull(),
    pushedAt: time().notNull(),
  },
  (table) => [primaryKey({ name: "accepted_commits_key", columns: [table.repoId, table.userId] })],
);

/** A commit's `ContentSummary`, as JSON. A commit never changes, so git is asked once. */
export const commitContents = mysqlTable(
  "commit_contents",
  { repoId: ofRepo(), commitId: commitId().notNull(), oddities: longFreeText().notNull() },
  (table) => [primaryKey({ name: "commit_contents_key", columns: [table.repoId, table.commitId] })],
);

/** Whether the other commit is in a commit's history. */
export const commitAncestry = mysqlTable(
  "commit_ancestry",
  {
    repoId: ofRepo(),
    commitId: commitId().notNull(),
    otherCommitId: commitId().notNull(),
    isAncestor: boolean().notNull(),
  },
  (table) => [
    primaryKey({ name: "commit_ancestry_key", columns: [table.repoId, table.commitId, table.otherCommitId] }),
  ],
);
