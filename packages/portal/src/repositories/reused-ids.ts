/**
 * A backend may make a new repository under the ID of a deleted one. The deleted one then moves to a retired ID with
 * its folder, pushes and tokens. So the new one starts empty, and the old one can still be restored.
 */
import { hashToken } from "@coursegit/core/secrets";
import type { Db } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { exists, repoDir } from "@coursegit/repos/folders";
import { moveFolder } from "@coursegit/repos/trash";
import { firstPushTime, removeRepoTokens, renameRepo } from "./dependent-rows.queries.ts";
import { insertRepo, updateRepo } from "./repos.queries.ts";

/**
 * One particular repository. An ID can be used again, so only the ID and the time of creation together tell two apart.
 */
export interface RepoInstance {
  id: string;
  createdAt: Date;
}

/**
 * The ID that a deleted repository moves to. It is not random, so the folder can be found again after a crash between
 * its move and the commit.
 */
export function retiredId({ id, createdAt }: RepoInstance): string {
  return `${id.slice(0, 47)}-old-${hashToken(`${id} ${createdAt.getTime()}`).slice(0, 12)}`;
}

export function looksRetired(id: string): boolean {
  return /-old-[0-9a-f]{12}$/.test(id);
}

/**
 * Moves the deleted repository that has this ID, if any, to its retired ID. Returns a function that moves its folder.
 * Call that as the transaction's last step, because a rollback cannot undo it.
 */
export async function freeRepoId(
  { settings }: Services,
  tx: Db,
  caller: Caller,
  id: string,
  row: (RepoInstance & { path: string | null; deletedAt: Date | null }) | null,
): Promise<(() => Promise<void>) | null> {
  // Pushes without a row belong to a repository that was deleted by SQL, which is retired too. A folder with neither a
  // row nor pushes was put there by the operator, and stays for the new row.
  const createdAt = row?.createdAt ?? (await firstPushTime(tx, id));
  if (!createdAt) {
    await removeRepoTokens(tx, id);
    return null;
  }
  if (!row) await insertRepo(tx, id, { createdAt, deletedAt: new Date() });
  else if (row.path !== null && !row.deletedAt) await updateRepo(tx, id, { deletedAt: new Date() });
  const retired = retiredId({ id, createdAt });
  await renameRepo(tx, id, retired);
  await auditChange(tx, caller, { action: "move deleted repo", target: id, repoId: retired, detail: `now ${retired}` });
  return () => moveFolder(repoDir(settings.repoRoot, id), repoDir(settings.repoRoot, retired));
}

/** Moves the folder back if `freeRepoId` moved it and its transaction never committed. The row must be locked. */
export async function recoverFolder({ settings }: Services, instance: RepoInstance): Promise<void> {
  const retired = repoDir(settings.repoRoot, retiredId(instance));
  if (await exists(retired)) await moveFolder(retired, repoDir(settings.repoRoot, instance.id));
}
