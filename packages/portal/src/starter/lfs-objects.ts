/** Which Git LFS objects go out with a starter version, and which a repository keeps when the version is withdrawn. */
import type { TaskStanding } from "@coursegit/core/facts";
import type { LfsFile, LfsObject } from "@coursegit/core/lfs-pointer";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { repoRowAt, slotKey } from "@coursegit/gate/access/repo-rows.queries";
import { publications, receivedObjects } from "@coursegit/gate/lfs/received.queries";
import { leavingPointers, type Removal } from "@coursegit/repos/starter-removal";
import { keepObjects, withdrawnObjects } from "./lfs-objects.queries.ts";

export interface StarterLfsFile extends LfsFile {
  /** Whether the task lacks the object, so that students get only the pointer. */
  missing: boolean;
}

/**
 * An object goes out only if it was uploaded to the task's source, or an earlier version had it from there. So a pointer
 * to someone else's object gives nothing away. `enclosed` are the objects of a zip that is not stored yet.
 */
export async function findStarterObjects(
  db: Db,
  standing: TaskStanding,
  files: LfsFile[],
  enclosed: LfsObject[] = [],
): Promise<StarterLfsFile[]> {
  if (files.length === 0) return [];
  const source = await repoRowAt(db, null, slotKey(standing, { kind: "source" }), 0);
  const uploaded = await receivedObjects(db, source?.id ?? "", null, files);
  const keyOf = ({ oid, size }: LfsObject): string => `${oid} ${size}`;
  const others = new Set(enclosed.map(keyOf));
  for (const oids of batches(files.filter((file) => !uploaded(file)).map(({ oid }) => oid))) {
    for (const row of await publications(db, standing.task.id, oids)) others.add(keyOf(row));
  }
  return files.map((file) => ({ ...file, missing: !uploaded(file) && !others.has(keyOf(file)) }));
}

/** Returns a function that gives a repository the LFS objects of the withdrawn git objects that it keeps. */
export async function objectKeeper(
  db: Db,
  taskId: number,
  removal: Removal,
): Promise<(repoId: string, kept: string[]) => Promise<void>> {
  const withdrawn = await withdrawnObjects(db, taskId);
  if (withdrawn.length === 0) return async () => {};
  const pointers = await leavingPointers(removal);
  return (repoId, kept) => {
    const oids = new Set(kept.map((id) => pointers.get(id)?.oid));
    const needed = withdrawn.filter(({ oid }) => oids.has(oid));
    return keepObjects(db, repoId, needed);
  };
}
