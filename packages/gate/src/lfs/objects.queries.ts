/** Which Git LFS objects a repository has. Every reader of the store asks here, so knowing an ID grants nothing. */

import type { Facts } from "@coursegit/core/facts";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { starterOf } from "@coursegit/core/places";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { starterVersions } from "@coursegit/db/schema/courses";
import { lfsObjects, lfsStarterObjects } from "@coursegit/db/schema/lfs";
import { and, eq, inArray, isNull, sql } from "drizzle-orm";
import { itsVersion } from "./received.queries.ts";

/** The sizes, by ID, of those among `oids` that were uploaded to the repository or come with its starter code. */
export async function objectsOfRepo(db: Db, facts: Facts, oids: string[]): Promise<Map<string, number>> {
  const starterTask = starterOf(facts) && facts.place?.task;
  const found: LfsObject[] = [];
  for (const batch of batches(oids)) {
    if (facts.repo) found.push(...(await uploadedTo(db, facts.repo.id, batch)));
    if (starterTask) found.push(...(await publishedIn(db, starterTask.id, batch)));
  }
  return new Map(found.map(({ oid, size }) => [oid, size]));
}

function uploadedTo(db: Db, repoId: string, oids: string[]): Promise<LfsObject[]> {
  const { oid, size } = lfsObjects;
  return db
    .select({ oid, size })
    .from(lfsObjects)
    .where(and(eq(lfsObjects.repoId, repoId), inArray(oid, oids)));
}

function publishedIn(db: Db, taskId: number, oids: string[]): Promise<LfsObject[]> {
  const { oid, size } = lfsStarterObjects;
  return db
    .selectDistinct({ oid, size })
    .from(lfsStarterObjects)
    .innerJoin(starterVersions, itsVersion)
    .where(and(eq(lfsStarterObjects.taskId, taskId), inArray(oid, oids), isNull(starterVersions.withdrawnAt)));
}

/** Call this only after the bytes are stored. An object that the repository has already keeps its first time. */
export async function addObject(db: Db, repoId: string, { oid, size }: LfsObject, uploadedAt: Date): Promise<void> {
  await db
    .insert(lfsObjects)
    .values({ repoId, oid, size, uploadedAt })
    .onDuplicateKeyUpdate({ set: { size: sql`size` } });
}
