/** The Git LFS objects of a task's starter versions. */
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { starterVersions } from "@coursegit/db/schema/courses";
import { lfsObjects, lfsStarterObjects } from "@coursegit/db/schema/lfs";
import { itsVersion } from "@coursegit/gate/lfs/received.queries";
import { and, eq, isNotNull, min } from "drizzle-orm";

export async function addStarterObjects(tx: Db, taskId: number, version: number, objects: LfsObject[]): Promise<void> {
  for (const batch of batches(objects)) {
    await tx
      .insert(lfsStarterObjects)
      .ignore()
      .values(batch.map(({ oid, size }) => ({ taskId, version, oid, size })));
  }
}

export interface PublishedObject extends LfsObject {
  publishedAt: Date | null;
}

/** A withdrawn version's rows stay, but give nobody access. */
export function withdrawnObjects(db: Db, taskId: number): Promise<PublishedObject[]> {
  const { oid, size } = lfsStarterObjects;
  return db
    .select({ oid, size, publishedAt: min(starterVersions.publishedAt) })
    .from(lfsStarterObjects)
    .innerJoin(starterVersions, itsVersion)
    .where(and(eq(lfsStarterObjects.taskId, taskId), isNotNull(starterVersions.withdrawnAt)))
    .groupBy(oid, size);
}

/** Makes starter objects a repository's own, as of their publication. A folder that has no row in `repos` is passed over. */
export async function keepObjects(db: Db, repoId: string, objects: PublishedObject[]): Promise<void> {
  for (const batch of batches(objects)) {
    await db
      .insert(lfsObjects)
      .ignore()
      .values(
        batch.map(({ oid, size, publishedAt }) => ({ repoId, oid, size, uploadedAt: publishedAt ?? new Date() })),
      );
  }
}
