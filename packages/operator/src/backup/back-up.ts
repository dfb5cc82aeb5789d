/** Copies the database as it is at one moment, and each repository as it was at that moment. It changes no data. */
import { cp, mkdir, readdir, realpath, rm } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { isRepoId } from "@coursegit/core/names";
import { throwRefusal } from "@coursegit/core/refusal";
import type { Db } from "@coursegit/db/connection";
import { schemaVersion } from "@coursegit/db/migrations";
import { withDumpConnection } from "@coursegit/db/table-dump";
import { describeFault } from "@coursegit/gate/logging/log";
import type { Services } from "@coursegit/gate/services";
import { recordedCommits, refHistoryOf } from "@coursegit/portal/repositories/ref-history.queries";
import { repoCreationTimes } from "@coursegit/portal/repositories/repos.queries";
import { retiredId } from "@coursegit/portal/repositories/reused-ids";
import { copyObjects, listRefs, packedRefs } from "@coursegit/repos/copy";
import { exists, ifMissing, repoDir, repoFolders, writeBare } from "@coursegit/repos/folders";
import { GitError } from "@coursegit/repos/git";
import { ALL_OBJECTS, holdObject } from "@coursegit/repos/lfs-removal";
import { defaultBranch } from "@coursegit/repos/refs";
import { copyAlternates, copyStarterStore, starterStores } from "@coursegit/repos/starter-store";
import { becomeOwner } from "../operator.ts";
import { type BackupContents, finishBackup, REPOS, TABLES, writeRows } from "./format.ts";
import { saveLargeFiles } from "./large-files.ts";
import { rewindRefs } from "./rewind.ts";

export async function backUp(services: Services, folder: string): Promise<BackupContents> {
  await becomeOwner(services.settings);
  // The hold keeps a purge from removing large files before they are copied. A disk that is full or read-only takes no
  // hold, and needs its backup all the more.
  const release = await holdObject(services.settings.repoRoot, ALL_OBJECTS).catch(() => undefined);
  return copyStack(services, folder).finally(release);
}

function copyStack(services: Services, folder: string): Promise<BackupContents> {
  const { repoRoot, database } = services.settings;
  return withDumpConnection(database, async (session) => {
    await session.freeze();
    const takenAt = new Date().toISOString();
    const schema = await schemaVersion(session.db);
    if (schema === 0) throwRefusal("conflict", "The database has no tables of coursegit's.", "Check the settings.");
    const creationTimes = await repoCreationTimes(session.db);
    const ids = new Set([...[...creationTimes.keys()].filter(isRepoId), ...(await repoFolders(repoRoot))]);
    const dir = await makeFolder(folder, repoRoot);

    const tables = (await session.tables()).map((table, at) => ({
      ...table,
      file: `${TABLES}/${at}.jsonl.gz`,
      definition: "",
    }));
    for (const table of tables) await writeRows(join(dir, table.file), session.rows(table));
    const copyStores = async (): Promise<void> => {
      for (const taskId of await starterStores(repoRoot)) await copyStarterStore(repoRoot, join(dir, REPOS), taskId);
    };
    // Repositories borrow objects from the starter stores, so copy the stores twice. This copy saves a version that is
    // withdrawn during the backup, and the one after the repositories saves a version that is published during it.
    await copyStores();
    const damaged: BackupContents["damaged"] = [];
    for (const id of ids) {
      const why = await saveRepo(
        services,
        session.db,
        { id, createdAt: creationTimes.get(id) },
        repoDir(join(dir, REPOS), id),
      );
      if (why) damaged.push({ id, why });
    }
    await copyStores();
    // A database that is backed up before its migration may not have these tables yet.
    const lfs = tables.some(({ name }) => name === "lfs_objects")
      ? await saveLargeFiles(services, session.db, dir)
      : null;
    damaged.push(...(lfs?.damaged ?? []));
    // Read the definitions last. Their AUTO_INCREMENT is then above every ID given out during the backup, so after a
    // restore no new task gets the ID of a copied store.
    for (const table of tables) table.definition = await session.definition(table.name);

    const repositories = (await repoFolders(join(dir, REPOS))).length;
    const contents = { takenAt, schema, tables, repositories, largeFiles: lfs?.largeFiles ?? 0, damaged };
    await finishBackup(dir, contents);
    return contents;
  });
}

async function makeFolder(folder: string, repoRoot: string): Promise<string> {
  const parent = await realpath(dirname(resolve(folder))).catch(ifMissing(null));
  if (!parent) throwRefusal("not-found", `${dirname(resolve(folder))} does not exist.`, "Make it, or mount it, first.");
  const dir = join(parent, basename(resolve(folder)));
  if (`${dir}/`.startsWith(`${await realpath(repoRoot)}/`)) {
    throwRefusal(
      "invalid",
      `${folder} lies among the repositories.`,
      "Choose a folder elsewhere, best on another disk.",
    );
  }
  if ((await exists(dir)) && (await readdir(dir).catch(ifMissing(null)))?.length !== 0) {
    throwRefusal("conflict", `${folder} exists, and is not an empty folder.`, "Give each backup a folder of its own.");
  }
  // Only the owner may read the backup: it holds password hashes and webhook secrets.
  for (const name of [REPOS, TABLES]) await mkdir(join(dir, name), { recursive: true, mode: 0o700 });
  return dir;
}

interface RepoToSave {
  id: string;
  /** Missing for a folder that had no row. */
  createdAt?: Date;
}

/**
 * The repository's ID at this moment. If it was deleted during the backup and a new one took its ID, that is its
 * retired ID. Null if the folder now belongs to a repository that is newer than the backup.
 */
async function currentId(db: Db, { id, createdAt }: RepoToSave): Promise<string | null> {
  const holder = (await repoCreationTimes(db, id)).get(id);
  if (holder?.getTime() === createdAt?.getTime()) return id;
  if (!createdAt) return null;
  const retired = retiredId({ id, createdAt });
  return (await repoCreationTimes(db, retired)).has(retired) ? retired : holder ? null : id;
}

/**
 * Copies one repository with its refs as they were when the database's snapshot was taken. Returns what is wrong with
 * it, or null. One that git cannot read is copied file by file.
 */
async function saveRepo(
  { db, settings }: Services,
  frozenDb: Db,
  wanted: RepoToSave,
  to: string,
): Promise<string | null> {
  const frozen = await refHistoryOf(frozenDb, wanted.id);
  for (let id = await currentId(db, wanted); id !== null; ) {
    const from = repoDir(settings.repoRoot, id);
    let fault: string | null = null;
    try {
      if (await exists(from)) {
        const refs = rewindRefs(await listRefs(from), frozen, await refHistoryOf(db, id));
        await writeBare(to, { HEAD: `ref: ${await defaultBranch(from)}\n`, "packed-refs": packedRefs(refs) });
        await copyObjects(from, to, [...refs.values(), ...recordedCommits(frozen)], { borrowing: true });
        await copyAlternates(from, to);
      } else if ((await refHistoryOf(db, id)).recorded.length > 0)
        fault = "its folder is missing, though pushes to it are recorded";
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      await rm(to, { recursive: true, force: true });
      if (await exists(from)) {
        await cp(from, to, { recursive: true });
        fault = `copied file by file, since ${describeFault(error)}`;
      }
    }
    const now = await currentId(db, wanted);
    if (now === id) return fault;
    await rm(to, { recursive: true, force: true });
    id = now;
  }
  return null;
}
