/** The folder that `collect` fills. The names of collect's own files start with a dot, which no owner's name does. */
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { UsageError } from "@coursegit/core/command-failure";

export const MANIFEST = "manifest.csv";
const SET_ASIDE = ".set-aside";
const UNFIT_FOLDER_NAME = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|\.$|^manifest\.csv$/;

export interface CollectedTask {
  /** COURSE/TASK, as it is called today. */
  name: string;
  /** The task's ID and time of creation, which survive a renaming. Null from an older server. */
  identity: string | null;
  /** The folder was last collected under another name. */
  renamed: boolean;
}

export interface Collection {
  dir: string;
  task: CollectedTask;
  /** A temporary folder for this run. It is on the same file system, so that renaming out of it is atomic. */
  scratch: string;
  /** Moves an entry out of the way, and says where to. Nothing is ever deleted. */
  setAside(name: string): string;
  /** Says where the earlier manifest went, if someone had changed it. */
  saveManifest(text: string): string | null;
  close(): void;
}

/** The owner's name, unless Windows forbids it or it is the manifest's. No owner has an @, so none collide. */
export function folderOf(owner: string): string {
  return UNFIT_FOLDER_NAME.test(owner) ? `${owner.replaceAll(".", "@")}@` : owner;
}

export const ownFile = (dir: string, name: string): string => join(dir, ".collect", name);

export function readIfThere(file: string): string | null {
  return existsSync(file) ? readFileSync(file, "utf8") : null;
}

function isRunning(pid: number): boolean {
  try {
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch {
    return false;
  }
}

function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // A git that is still ending may be writing there. The next run tries again.
  }
}

export function openCollection(typed: string, task: CollectedTask): Collection {
  const dir = resolve(typed);
  const own = (name: string): string => ownFile(dir, name);
  try {
    mkdirSync(own(""), { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${typed} (${(error as NodeJS.ErrnoException).code}). Name another.`);
  }
  if (isRunning(Number(readIfThere(own("lock"))))) {
    throw new UsageError(`Another collect is at work in ${typed}. If that is not so, delete ${own("lock")}.`);
  }
  writeFileSync(own("lock"), String(process.pid));
  writeFileSync(own("task"), task.name);
  if (task.identity) writeFileSync(own("task-identity"), task.identity);
  remove(own("scratch"));
  mkdirSync(own("scratch"), { recursive: true });
  const scratch = mkdtempSync(join(own("scratch"), "run-"));

  function setAside(name: string): string {
    mkdirSync(join(dir, SET_ASIDE), { recursive: true });
    for (let number = 1; ; number++) {
      const target = join(SET_ASIDE, `${number}-${name}`);
      if (existsSync(join(dir, target))) continue;
      renameSync(join(dir, name), join(dir, target));
      return target;
    }
  }

  function saveManifest(text: string): string | null {
    const earlier = readIfThere(join(dir, MANIFEST));
    try {
      // Graders type marks into the manifest, so keep one that has changed since collect wrote it.
      const kept = earlier !== null && earlier !== readIfThere(own("last-manifest")) ? setAside(MANIFEST) : null;
      writeFileSync(join(scratch, MANIFEST), text);
      renameSync(join(scratch, MANIFEST), join(dir, MANIFEST));
      writeFileSync(own("last-manifest"), text);
      return kept;
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new Error(
        `Cannot write ${MANIFEST} (${code}). If a spreadsheet has it open, close that and collect again.`,
      );
    }
  }

  function close(): void {
    remove(own("scratch"));
    rmSync(own("lock"), { force: true });
  }
  return { dir, task, scratch, setAside, saveManifest, close };
}
