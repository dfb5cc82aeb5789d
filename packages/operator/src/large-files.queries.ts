/** Every row that names a Git LFS object, for the backup and the doctor. */
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import type { Db } from "@coursegit/db/connection";
import { lfsObjects, lfsStarterObjects } from "@coursegit/db/schema/lfs";
import { STARTERS } from "@coursegit/repos/folders";
import { like, min } from "drizzle-orm";

export interface NamedObject extends LfsObject {
  /** One that has it: a repository's ID, or `.starters/` and a task's ID. */
  owner: string;
}

/** Each object once for each size that rows give it. It reads a sixteenth of the rows at a time. */
export async function* namedObjects(db: Db): AsyncGenerator<NamedObject> {
  for (const digit of "0123456789abcdef") {
    const found = new Map<string, NamedObject>();
    for (const table of [lfsStarterObjects, lfsObjects]) {
      const { oid, size } = table;
      const rows = await db
        .select({ oid, size, owner: min("repoId" in table ? table.repoId : table.taskId) })
        .from(table)
        .where(like(oid, `${digit}%`))
        .groupBy(oid, size);
      const prefix = table === lfsStarterObjects ? `${STARTERS}/` : "";
      for (const row of rows) found.set(`${row.oid} ${row.size}`, { ...row, owner: `${prefix}${row.owner}` });
    }
    yield* found.values();
  }
}
