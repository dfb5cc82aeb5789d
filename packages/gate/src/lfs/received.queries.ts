/** When a repository got its Git LFS objects, and which of them are its own. */
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { starterVersions } from "@coursegit/db/schema/courses";
import { lfsObjects, lfsStarterObjects } from "@coursegit/db/schema/lfs";
import { and, eq, gt, inArray, notExists } from "drizzle-orm";

/** Where a repository lies, or null for a plain one. */
type Where = { task: { id: number } | null; slot?: { kind: string } } | null;

const starterTaskOf = (place: Where): number | undefined =>
  place?.slot?.kind === "source" ? undefined : place?.task?.id;

/**
 * Returns a look-up of when each of these objects first reached the repository, by upload or as starter code. It gives
 * null for an object that the repository lacks, as `objectsOfRepo` would, and for a size that is not the object's.
 */
export async function receivedObjects(
  db: Db,
  repoId: string,
  place: Where,
  objects: LfsObject[],
): Promise<(object: LfsObject) => Date | null> {
  const taskId = starterTaskOf(place);
  const keyOf = ({ oid, size }: LfsObject): string => `${oid} ${size}`;
  const [first, held] = [new Map<string, Date>(), new Set<string>()];
  for (const oids of batches([...new Set(objects.map(({ oid }) => oid))])) {
    const published = taskId === undefined ? [] : await publications(db, taskId, oids);
    for (const row of [...(await uploads(db, repoId, oids)), ...published]) {
      const key = keyOf(row);
      if (row.at <= (first.get(key) ?? row.at)) first.set(key, row.at);
      if (!("withdrawnAt" in row && row.withdrawnAt)) held.add(key);
    }
  }
  return (object) => (held.has(keyOf(object)) && first.get(keyOf(object))) || null;
}

function uploads(db: Db, repoId: string, oids: string[]) {
  const { oid, size, uploadedAt } = lfsObjects;
  return db
    .select({ oid, size, at: uploadedAt })
    .from(lfsObjects)
    .where(and(eq(lfsObjects.repoId, repoId), inArray(oid, oids)));
}

/** Joins a starter object with its version. */
export const itsVersion = and(
  eq(starterVersions.taskId, lfsStarterObjects.taskId),
  eq(starterVersions.version, lfsStarterObjects.version),
);

/** A row for each version that has one of the objects, withdrawn or not. */
export function publications(db: Db, taskId: number, oids: string[]) {
  const { oid, size } = lfsStarterObjects;
  return db
    .select({ oid, size, at: starterVersions.publishedAt, withdrawnAt: starterVersions.withdrawnAt })
    .from(lfsStarterObjects)
    .innerJoin(starterVersions, itsVersion)
    .where(and(eq(lfsStarterObjects.taskId, taskId), inArray(oid, oids)));
}

/** The objects that count towards a repository's size. Those that it keeps of a withdrawn starter version do not. */
export function ownUploads(db: Db, repoId: string, place: Where): Promise<LfsObject[]> {
  const { oid, size } = lfsObjects;
  const taskId = starterTaskOf(place);
  const inStarter = (id: number) =>
    db
      .select({ oid: lfsStarterObjects.oid })
      .from(lfsStarterObjects)
      .where(and(eq(lfsStarterObjects.taskId, id), eq(lfsStarterObjects.oid, oid)));
  return db
    .select({ oid, size })
    .from(lfsObjects)
    .where(and(eq(lfsObjects.repoId, repoId), taskId === undefined ? undefined : notExists(inStarter(taskId))));
}

export async function hasUploadsAfter(db: Db, repoId: string, time: Date): Promise<boolean> {
  const rows = await db
    .select({ oid: lfsObjects.oid })
    .from(lfsObjects)
    .where(and(eq(lfsObjects.repoId, repoId), gt(lfsObjects.uploadedAt, time)))
    .limit(1);
  return rows.length > 0;
}
