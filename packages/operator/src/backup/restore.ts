/** Fills an empty stack from a backup. The rows are committed last, so nobody gets in until all is there. */
import { constants, copyFile, mkdir, readFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { throwRefusal } from "@coursegit/core/refusal";
import { knownSchemas, MIGRATIONS_TABLE, migrate } from "@coursegit/db/migrations";
import { type DumpConnection, withDumpConnection } from "@coursegit/db/table-dump";
import { reconcileIntents } from "@coursegit/gate/record/reconcile";
import type { Services } from "@coursegit/gate/services";
import {
  ifMissing,
  putInPlace,
  replaceFile,
  repoFolders,
  STARTERS,
  syncTree,
  withScratch,
} from "@coursegit/repos/folders";
import { starterStores } from "@coursegit/repos/starter-store";
import { becomeOwner } from "../operator.ts";
import { type BackupContents, REPOS, verifyBackup } from "./format.ts";
import { restoreLargeFiles } from "./large-files.ts";
import { loadTables, rememberTables } from "./restore-tables.ts";

/** A stack counts as empty even with rows in these. It has them as soon as it is migrated and has refused someone. */
const MAY_HAVE_ROWS = [MIGRATIONS_TABLE, "audit_log", "password_failures"];
/**
 * A file in `repoRoot` that names the backup being restored. If the restore is killed, the next run knows by it that
 * the folders there are its own.
 */
const MARKER = ".restoring";

export async function restore(
  services: Services,
  dir: string,
  migrations: string,
): Promise<BackupContents & { migrated: number }> {
  const { repoRoot } = services.settings;
  // Connect as the migration user, because the service's own may not create or drop tables.
  const database = { ...services.settings.database, ...services.settings.database.migration };
  await becomeOwner(services.settings);
  const backup = await verifyBackup(dir);
  const known = knownSchemas(migrations);
  if (!known.versions.includes(backup.schema)) {
    throwRefusal(
      "invalid",
      `${dir} comes from a newer version of coursegit.`,
      "Restore it with that version, or a later one.",
    );
  }
  const tables = [...new Set([...known.tables, ...backup.tables.map(({ name }) => name)])];
  const files = backup.files.filter((file) => file.startsWith(`${REPOS}/`)).map((file) => file.slice(REPOS.length + 1));
  const folders = new Set(files.map((file) => /^.*?\.git(?=\/)/.exec(file)?.[0] ?? ""));
  const resumed = (await readFile(join(repoRoot, MARKER), "utf8").catch(ifMissing(""))) === backup.takenAt;
  const checkEmpty = (session: DumpConnection) =>
    requireEmpty(session, repoRoot, tables, resumed ? folders : new Set());

  await withDumpConnection(database, checkEmpty);
  await withScratch(repoRoot, async (draft) => {
    for (const folder of folders) {
      for (const inner of ["refs", "objects"]) await mkdir(join(draft, folder, inner), { recursive: true });
    }
    for (const file of files) {
      await mkdir(dirname(join(draft, file)), { recursive: true });
      await copyFile(join(dir, REPOS, file), join(draft, file), constants.COPYFILE_FICLONE);
    }
    await syncTree(draft);

    await withDumpConnection(database, async (session) => {
      await checkEmpty(session);
      const putTablesBack = await rememberTables(session, tables);
      await replaceFile(repoRoot, join(repoRoot, MARKER), backup.takenAt);
      await loadTables(session, tables, dir, backup).catch(async (error) => {
        await putTablesBack();
        if (!resumed) await rm(join(repoRoot, MARKER));
        throw error;
      });
      await restoreLargeFiles(repoRoot, dir, backup.files);
      for (const folder of folders) {
        if (resumed) await rm(join(repoRoot, folder), { recursive: true, force: true });
        if (!(await putInPlace(join(draft, folder), join(repoRoot, folder))))
          throw new Error(`${folder} has appeared meanwhile`);
      }
      await session.commit();
    });
  });
  await rm(join(repoRoot, MARKER));
  const migrated = await migrate(database, migrations);
  await reconcileIntents(services);
  return { ...backup, migrated };
}

async function requireEmpty(
  session: DumpConnection,
  root: string,
  tables: string[],
  ownFolders: Set<string>,
): Promise<void> {
  const refuse = (what: string): never =>
    throwRefusal(
      "conflict",
      `This stack is not empty: ${what}.`,
      "Restore into a new database and an empty repository folder.",
    );
  for (const { name } of await session.tables()) {
    if (tables.includes(name) && !MAY_HAVE_ROWS.includes(name) && (await session.hasRows(name)))
      refuse(`the table ${name} has rows`);
  }
  const present = [
    ...(await repoFolders(root)).map((id) => `${id}.git`),
    ...(await starterStores(root)).map((taskId) => `${STARTERS}/${taskId}.git`),
  ];
  const foreign = present.find((folder) => !ownFolders.has(folder));
  if (foreign) refuse(`${join(root, foreign)} exists`);
}
