/** Whether the store has a file of the right size for every Git LFS object that a row names. It hashes nothing. */
import { stat } from "node:fs/promises";
import { isOid } from "@coursegit/core/lfs-pointer";
import { withoutRows } from "@coursegit/portal/deletion/large-files.queries";
import { ifMissing } from "@coursegit/repos/folders";
import { objectPath } from "@coursegit/repos/lfs-store";
import { namedObjects } from "../large-files.queries.ts";
import { type Finding, fault, firstFew } from "./check.ts";
import type { Installation } from "./installation.ts";

const MEND =
  "If the volume is mounted, send each again from a clone that has it, with git lfs push --all origin. " +
  'To send it from a backup, follow "Restore" in docs/operators/backup.md: running git-lfs inside a backup spoils it. ' +
  "If it is the row that is wrong, delete that from lfs_objects or lfs_starter_objects.";

export async function* checkLargeFiles({ db, settings }: Installation): AsyncIterable<Finding> {
  const missing: string[] = [];
  const wrongSize: string[] = [];
  for await (const { oid, size, owner } of namedObjects(db)) {
    const file = isOid(oid) ? await stat(objectPath(settings.repoRoot, oid)).catch(ifMissing(null)) : null;
    // An object whose rows have gone meanwhile was purged.
    if (file?.size === size || (await withoutRows(db, [oid])).length > 0) continue;
    (file ? wrongSize : missing).push(`${oid} of ${owner}`);
  }
  if (missing.length > 0) yield fault(`These large files have a row, and no file: ${firstFew(missing)}.`, MEND);
  if (wrongSize.length > 0)
    yield fault(`These large files do not have the size that their row gives: ${firstFew(wrongSize)}.`, MEND);
}
