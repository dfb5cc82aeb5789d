/** Keeps a repository that is made again under a deleted one's ID away from all that the old one had. */
import { hashToken } from "@coursegit/core/secrets";
import type { Db } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { exists, repoDir } from "@coursegit/repos/folders";
import { moveFolder } from "@coursegit/repos/trash";
import { firstPushTime, removeRepoTokens, renameRepo } from "./dependent-rows.queries.ts";
import { insertRepo, updateRepo } from "./repos.queries.ts";

export interface RepoInstance {
  id: string;
  createdAt: Date;
}

/** Not random, so that the folder is found again if a crash comes between its move and the commit. */
export function retiredId({ id, createdAt }: RepoInstance): string {
  return `${id.slice(0, 47)}-old-${hashToken(`${id} ${createdAt.getTime()}`).slice(0, 12)}`;
}

/**
 * Moves the ID's deleted holder, if any, to another ID. Returns the move of its folder,
 * which a rollback cannot undo, and which must therefore be the transaction's last step.
 */
export async function freeRepoId(
  { settings }: Services,
  tx: Db,
  caller: Caller,
  id: string,
  row: (RepoInstance & { path: string | null; deletedAt: Date | null }) | null,
): Promise<(() => Promise<void>) | null> {
  // Pushes without a row: it was removed by SQL. A folder without either is one that the operator has brought.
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

/** Undoes a move whose transaction never committed. The row must be locked. */
export async function recoverFolder({ settings }: Services, instance: RepoInstance): Promise<void> {
  const retired = repoDir(settings.repoRoot, retiredId(instance));
  if (await exists(retired)) await moveFolder(retired, repoDir(settings.repoRoot, instance.id));
}
