/** Removes the bytes of Git LFS objects that no repository and no starter version has any more. */
import { isOid } from "@coursegit/core/lfs-pointer";
import type { Services } from "@coursegit/gate/services";
import { repoFolders } from "@coursegit/repos/folders";
import { removeObjects, sweepObjects } from "@coursegit/repos/lfs-removal";
import { hasAnyRepo, withoutRows } from "./large-files.queries.ts";

/** A restore stores its objects before it commits their rows. */
const MIN_AGE_MILLISECONDS = 86_400_000;

/** For the objects of something that has just been purged. While a backup runs they stay, and upkeep removes them. */
export function removeIfUnused({ db, settings }: Services, oids: string[]): Promise<number> {
  return removeObjects(settings.repoRoot, oids.filter(isOid), (some) => withoutRows(db, some));
}

/** Goes through the whole store. Returns how many objects it removed. */
export async function removeUnusedObjects({ db, settings: { repoRoot } }: Services): Promise<number> {
  // Folders without any row mean that the database is new or the wrong one. By its rows, every object would go.
  if (!(await hasAnyRepo(db)) && (await repoFolders(repoRoot)).length > 0) return 0;
  return sweepObjects(repoRoot, MIN_AGE_MILLISECONDS, (some) => withoutRows(db, some));
}
