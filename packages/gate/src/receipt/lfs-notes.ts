/**
 * The notes on a commit's Git LFS files. A push is refused only for pointers that are new, and not at all if its
 * `.lfsconfig` names another server. So these notes go by all the pointers that the commit has, however they got there.
 */
import type { Task } from "@coursegit/core/facts";
import { type ContentSummary, type LfsFindings, lfsNotes, type Note } from "@coursegit/core/submission-notes";
import type { Db } from "@coursegit/db/connection";
import { hasUploadsAfter, receivedObjects } from "../lfs/received.queries.ts";

interface HandedIn {
  repoId: string;
  commitId: string;
  pushedAt: Date;
  due: Date | null;
}

export async function findLfsNotes(
  db: Db,
  { task, zone }: { task: Task; zone: string },
  { repoId, commitId, pushedAt, due }: HandedIn,
  summary: ContentSummary | null,
): Promise<Note[]> {
  if (!summary) return [];
  const { files, server } = summary.lfs;
  const received = await receivedObjects(db, repoId, { task }, files);
  // Bytes that came after the push, but before the due time, change nothing.
  const cutoff = due && due > pushedAt ? due : pushedAt;
  const found: LfsFindings = {
    server,
    lacking: files.filter((file) => !received(file)).map(({ path }) => path),
    late: files.flatMap((file) => {
      const at = received(file);
      return at && at > cutoff ? [{ path: file.path, at }] : [];
    }),
    maybeLate: summary.tooLarge && (await hasUploadsAfter(db, repoId, cutoff)),
    hasDueTime: due !== null,
  };
  return lfsNotes(commitId, found, zone);
}
