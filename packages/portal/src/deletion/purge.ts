/** Removes deleted things for good. Every step can be repeated, so the next purge finishes one that a crash cut short. */
import { isRepoId } from "@coursegit/core/names";
import { transaction } from "@coursegit/db/connection";
import { authorize } from "@coursegit/gate/access/authorize";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { repoDir } from "@coursegit/repos/folders";
import { borrowedStores, starterDir, starterStores } from "@coursegit/repos/starter-store";
import { emptyTrash, moveToTrash } from "@coursegit/repos/trash";
import { knownTaskIds, removeCourseOrTask, removeRepoRows } from "../repositories/dependent-rows.queries.ts";
import { lockRepo } from "../repositories/repos.queries.ts";
import { type RepoInstance, retiredId } from "../repositories/reused-ids.ts";
import { changeDeletedAt, type Deleted, findDeleted, lockReposOf } from "./deletion.queries.ts";
import { type DeletedName, notDeleted, requireDeleted, restorableUntil } from "./deletion.ts";
import { objectsOf } from "./large-files.queries.ts";
import { removeIfUnused } from "./large-files.ts";

/**
 * The `deleted_at` of a thing whose purge has begun. It is older than any retention time, so nobody can restore what is
 * half removed, and the next purge takes it up again.
 */
const BEING_PURGED = new Date("1900-01-01T00:00:00Z");

/** Purges all that is past its retention time. */
export async function purgeExpired(services: Services, caller: Caller): Promise<{ purged: Deleted[] }> {
  authorize(services, caller, { on: "site" }, null, "purge");
  const purged: Deleted[] = [];
  for (const thing of await findDeleted(services.db, { nested: true })) {
    if (restorableUntil(services, thing) < new Date() && (await purge(services, caller, thing))) purged.push(thing);
  }
  await removeUnusedFolders(services);
  return { purged };
}

export async function purgeNow(services: Services, caller: Caller, name: DeletedName): Promise<void> {
  authorize(services, caller, { on: "site" }, null, "purge");
  if (!(await purge(services, caller, await requireDeleted(services.db, name, { nested: true })))) notDeleted(name);
  await removeUnusedFolders(services);
}

/** False if it has been restored or purged meanwhile. */
async function purge(services: Services, caller: Caller, thing: Deleted): Promise<boolean> {
  const { kind, name, courseId } = thing;
  const instances = await transaction(services.db, async (tx) => {
    if (!(await changeDeletedAt(tx, thing, thing.deletedAt, BEING_PURGED))) return null;
    await auditChange(tx, caller, { action: `purge ${kind}`, target: name, courseId, detail: `${kind}:${thing.id}` });
    return lockReposOf(tx, thing);
  });
  if (!instances) return false;
  const largeFiles = await objectsOf(services.db, thing);
  for (const instance of instances) await purgeRepo(services, instance);
  if (thing.kind !== "repo") await transaction(services.db, (tx) => removeCourseOrTask(tx, thing.kind, thing.id));
  await removeIfUnused(services, largeFiles);
  return true;
}

/**
 * Removes the folder first, while the row is locked, and then the row. In the other order a new repository could get
 * this ID and find the old data.
 */
function purgeRepo({ db, settings: { repoRoot } }: Services, instance: RepoInstance): Promise<void> {
  return transaction(db, async (tx) => {
    // A new repository may have taken the ID meanwhile. Then this one is under its retired ID: see reused-ids.ts.
    for (const id of [instance.id, retiredId(instance)]) {
      const row = await lockRepo(tx, id);
      if (row && row.createdAt.getTime() !== instance.createdAt.getTime()) continue;
      if (isRepoId(id) && (row || id !== instance.id)) await moveToTrash(repoRoot, repoDir(repoRoot, id));
      if (row) await removeRepoRows(tx, id);
    }
  });
}

/** Removes each starter store whose task is gone and whose objects no repository borrows. Then empties the trash. */
async function removeUnusedFolders({ db, settings: { repoRoot } }: Services): Promise<void> {
  // List the stores before the tasks. A task is made before its store, so a new store is never taken for an orphan.
  const stores = await starterStores(repoRoot);
  const known = await knownTaskIds(db);
  const orphans = stores.filter((taskId) => !known.has(taskId));
  const borrowed = orphans.length > 0 ? await borrowedStores(repoRoot) : null;
  for (const taskId of orphans) {
    if (!borrowed?.has(taskId)) await moveToTrash(repoRoot, starterDir(repoRoot, taskId));
  }
  await emptyTrash(repoRoot);
}
