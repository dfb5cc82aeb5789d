/** Which Git LFS objects are still in use, and which go with something that is purged. */

import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { tasks } from "@coursegit/db/schema/courses";
import { lfsObjects, lfsStarterObjects } from "@coursegit/db/schema/lfs";
import { repos } from "@coursegit/db/schema/repos";
import { eq, inArray } from "drizzle-orm";
import { type Deletable, reposOf } from "./deletion.queries.ts";

/** Those of the objects that no repository and no starter version has. A deleted one still counts. */
export async function withoutRows(db: Db, oids: string[]): Promise<string[]> {
  const unused = new Set(oids);
  for (const batch of batches(oids)) {
    // In this order, because publishing gives a starter version the objects that its source already has.
    for (const table of [lfsObjects, lfsStarterObjects]) {
      const rows = await db.selectDistinct({ oid: table.oid }).from(table).where(inArray(table.oid, batch));
      for (const { oid } of rows) unused.delete(oid);
    }
  }
  return [...unused];
}

export async function objectsOf(db: Db, thing: Deletable): Promise<string[]> {
  const uploaded = await db
    .selectDistinct({ oid: lfsObjects.oid })
    .from(lfsObjects)
    .innerJoin(repos, eq(repos.id, lfsObjects.repoId))
    .where(reposOf(thing));
  const published =
    thing.kind === "repo"
      ? []
      : await db
          .selectDistinct({ oid: lfsStarterObjects.oid })
          .from(lfsStarterObjects)
          .innerJoin(tasks, eq(tasks.id, lfsStarterObjects.taskId))
          .where(eq(thing.kind === "task" ? tasks.id : tasks.courseId, thing.id));
  return [...new Set([...uploaded, ...published].map(({ oid }) => oid))];
}

export async function hasAnyRepo(db: Db): Promise<boolean> {
  return (await db.select({ id: repos.id }).from(repos).limit(1)).length > 0;
}
