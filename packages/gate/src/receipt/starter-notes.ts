/** What the notes of submissions need to know of a task's starter code. */
import type { Task } from "@coursegit/core/facts";
import { isRepoId } from "@coursegit/core/names";
import { KEPT_REFS } from "@coursegit/core/refs";
import { type Note, withdrawnStarterNote } from "@coursegit/core/submission-notes";
import { summarizeContent } from "@coursegit/repos/content-summary";
import { repoDir } from "@coursegit/repos/folders";
import { readRef } from "@coursegit/repos/refs";
import { starterDir } from "@coursegit/repos/starter-store";
import { LRUCache } from "lru-cache";
import { listStarterVersions, starterReadsOf } from "../access/starter-versions.queries.ts";
import { describeFault } from "../logging/log.ts";
import type { Services } from "../services.ts";
import type { Credited } from "./credit.queries.ts";

/**
 * The digest of each version's files, by commit. It holds promises, so that many pushes at once share one git process.
 */
const digests = new LRUCache<string, Promise<string | null>>({ max: 10_000 });

function digestOf({ log }: Services, dir: string, commit: string): Promise<string | null> {
  const digest =
    digests.get(commit) ??
    summarizeContent(dir, commit).then(
      (found) => found.digest,
      (error) => {
        digests.delete(commit);
        log.warn({ commit, fault: describeFault(error) }, "a starter version could not be read");
        return null;
      },
    );
  digests.set(commit, digest);
  return digest;
}

/** The repository's folder, if it still holds this withdrawn version. */
async function folderKeeping({ settings }: Services, repoId: string | null, commit: string): Promise<string | null> {
  if (!repoId || !isRepoId(repoId)) return null;
  const dir = repoDir(settings.repoRoot, repoId);
  return (await readRef(dir, `${KEPT_REFS}/${commit}`)) ? dir : null;
}

/**
 * Returns a look-up of the digests of the versions that a repository can have: the published ones, and withdrawn ones
 * that it still keeps.
 */
export async function starterDigests(
  services: Services,
  task: Task,
): Promise<(repoId: string | null) => Promise<string[]>> {
  const versions = await listStarterVersions(services.db, task.id);
  const store = starterDir(services.settings.repoRoot, task.id);
  return async (repoId) => {
    const found: string[] = [];
    for (const { commitId, withdrawnAt } of versions) {
      const dir = withdrawnAt ? await folderKeeping(services, repoId, commitId) : store;
      const digest = dir && (await digestOf(services, dir, commitId));
      if (digest) found.push(digest);
    }
    return found;
  };
}

/** Gives a note for each withdrawn version that an owner has read, or that their repository keeps. For staff only. */
export async function withdrawalNotes(
  services: Services,
  task: Task,
): Promise<(repoId: string | null, credited: Credited) => Promise<Note[]>> {
  const withdrawn = (await listStarterVersions(services.db, task.id)).filter(({ withdrawnAt }) => withdrawnAt);
  const commits = withdrawn.map(({ commitId }) => commitId);
  const reads = commits.length > 0 ? await starterReadsOf(services.db, task.id, commits) : [];
  return async (repoId, { members }) => {
    const own = reads.filter(
      (read) => members.some(({ id }) => id === read.userId) || (task.mode !== "shared" && read.repoId === repoId),
    );
    const notes: Note[] = [];
    for (const { version, commitId } of withdrawn) {
      const readers = own.filter((read) => read.commitId === commitId).map((read) => read.loginToday ?? read.login);
      const kept = (await folderKeeping(services, repoId, commitId)) !== null;
      if (kept || readers.length > 0) notes.push(withdrawnStarterNote(version, [...new Set(readers)].sort(), kept));
    }
    return notes;
  };
}
