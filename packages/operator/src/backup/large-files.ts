/** The Git LFS objects of a backup. They lie as git-lfs keeps them, so that it can push them from there. */
import { createReadStream } from "node:fs";
import { constants, copyFile, mkdir, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { isOid } from "@coursegit/core/lfs-pointer";
import type { Db } from "@coursegit/db/connection";
import type { Services } from "@coursegit/gate/services";
import { withoutRows } from "@coursegit/portal/deletion/large-files.queries";
import { exists, ifMissing } from "@coursegit/repos/folders";
import { gitLfsPath } from "@coursegit/repos/lfs-files";
import { objectPath, storeObject } from "@coursegit/repos/lfs-store";
import { namedObjects } from "../large-files.queries.ts";
import { type BackupContents, LFS, sha256 } from "./format.ts";

/** Copies the objects that the frozen rows name. One that is missing or damaged is left out, and named. */
export async function saveLargeFiles(
  { db, settings }: Services,
  frozenDb: Db,
  dir: string,
): Promise<Required<Pick<BackupContents, "largeFiles" | "damaged">>> {
  const damaged: BackupContents["damaged"] = [];
  let largeFiles = 0;
  for await (const { oid, owner } of namedObjects(frozenDb)) {
    if (!isOid(oid) || (await exists(join(dir, gitLfsPath(oid))))) continue;
    const fault = await copyChecked(settings.repoRoot, oid, join(dir, gitLfsPath(oid)));
    if (!fault) largeFiles++;
    // If no row names it any more, it has been purged, and that is no damage.
    else if ((await withoutRows(db, [oid])).length === 0)
      damaged.push({ id: owner, why: `its large file ${oid} ${fault}` });
  }
  return { largeFiles, damaged };
}

async function copyChecked(root: string, oid: string, to: string): Promise<string | null> {
  await mkdir(dirname(to), { recursive: true, mode: 0o700 });
  const copied = await copyFile(objectPath(root, oid), to, constants.COPYFILE_FICLONE).catch(ifMissing(false));
  if (copied === false) return "is missing";
  if ((await sha256(to)) === oid) return null;
  await rm(to);
  return "has changed on disk, and was left out";
}

/** `files` are those of a backup that has been verified. */
export async function restoreLargeFiles(root: string, dir: string, files: string[]): Promise<void> {
  for (const file of files.filter((name) => name.startsWith(`${LFS}/`))) {
    const path = join(dir, file);
    const object = { oid: basename(file), size: (await stat(path)).size };
    if (!(await storeObject(root, object, createReadStream(path)))) throw new Error(`${path} has changed meanwhile`);
  }
}
