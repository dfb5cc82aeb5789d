/**
 * Records who reads which version of the starter code, so that staff can be told who has seen one that they withdraw.
 */
import { actorName, type Facts, isStaff } from "@coursegit/core/facts";
import { NO_COMMIT, STARTER_REF } from "@coursegit/core/refs";
import { defaultBranch, readRef } from "@coursegit/repos/refs";
import { isStarterVersion } from "@coursegit/repos/starter-store";
import { LRUCache } from "lru-cache";
import type { Caller } from "../identity/caller.ts";
import type { Services } from "../services.ts";
import { userIdOf } from "./standings.queries.ts";
import { addStarterRead } from "./starter-versions.queries.ts";

/**
 * The reads that this process has stored. Their rows stay as long as the task does, so they need not be written again.
 */
const recorded = new LRUCache<string, true>({ max: 20_000 });

/**
 * Call it before anything is served. The version is read from the repository's `starter` branch and not from the task,
 * because the branch is what git will offer.
 */
export async function recordStarterRead(
  { db, settings }: Services,
  { principal, transport }: Caller,
  { place }: Facts,
  repo: { id: string; dir: string },
): Promise<void> {
  if (!place?.task || place.slot.kind === "source" || isStaff(principal, place.role)) return;
  const withGit = transport === "http" || transport === "ssh";
  // Git's reads are recorded even before there is starter code, because a client can hold the connection open until
  // there is. See `addPossibleReads`.
  const commitId = (await readRef(repo.dir, STARTER_REF)) ?? (withGit ? NO_COMMIT : null);
  if (!commitId) return;
  const read = { taskId: place.task.id, commitId, repoId: repo.id, userId: userIdOf(principal), withGit };
  const key = Object.values(read).join(" ");
  if (recorded.has(key)) return;
  const row = { ...read, login: actorName(principal) };
  await addStarterRead(db, row);
  // While a version is being withdrawn, the default branch can still stand at it though `starter` has moved on.
  const head = await readRef(repo.dir, await defaultBranch(repo.dir));
  if (head && head !== commitId && (await isStarterVersion(settings.repoRoot, read.taskId, head))) {
    await addStarterRead(db, { ...row, commitId: head });
  }
  recorded.set(key, true);
}
