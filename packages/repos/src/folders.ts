/** The folders of repositories: where they lie, and how to create them safely against crashes and races. */
import { statSync } from "node:fs";
import { chmod, mkdir, open, readdir, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isRepoId } from "@coursegit/core/names";
import { MAIN_REF } from "@coursegit/core/refs";
import { randomId } from "@coursegit/core/secrets";

/** Neither can be a repository's folder, since no ID starts with a dot. */
export const SCRATCH = ".scratch";
export const STARTERS = ".starters";

/**
 * The mode of each folder directly in the root, whatever the umask is. nginx's account can enter the root, to reach the
 * files of Git LFS, and must get into nothing else.
 */
export const OWNER_ONLY = 0o700;

export const BARE_CONFIG = "[core]\n\trepositoryformatversion = 0\n\tfilemode = true\n\tbare = true\n";
export const ALTERNATES = "objects/info/alternates";

export function repoDir(root: string, id: string): string {
  if (!isRepoId(id)) throw new Error("not a repository ID");
  return join(root, `${id}.git`);
}

export function isMissing(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "EISDIR"].includes((error as NodeJS.ErrnoException).code ?? "");
}

export function ifMissing<T>(fallback: T): (error: unknown) => T {
  return (error) => {
    if (isMissing(error)) return fallback;
    throw error;
  };
}

/**
 * Synchronous on purpose. Handing so small a call to the thread pool costs more than the call, and queues it behind
 * disk syncs and password hashes.
 */
export async function exists(path: string): Promise<boolean> {
  try {
    return Boolean(statSync(path, { throwIfNoEntry: false }));
  } catch (error) {
    if (isMissing(error)) return false;
    throw error;
  }
}

/**
 * Makes the scratch folder, but never `root` itself. A missing root may be a lost mount, and a new one would hide that.
 */
export async function scratchRoot(root: string): Promise<string> {
  await mkdir(join(root, SCRATCH), OWNER_ONLY).catch((error) => {
    if (error.code !== "EEXIST") throw error;
  });
  return join(root, SCRATCH);
}

/** Lends `work` an empty folder on the repositories' file system. */
export async function withScratch<T>(root: string, work: (dir: string) => Promise<T>): Promise<T> {
  const dir = join(await scratchRoot(root), randomId(8));
  await mkdir(dir);
  try {
    return await work(dir);
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}

/** Builds a bare repository in scratch space, and renames it into place. False if another request made it first. */
export function createBare(root: string, dir: string, files: Record<string, string> = {}): Promise<boolean> {
  return withScratch(root, async (draft) => {
    await writeBare(draft, files);
    return putInPlace(draft, dir);
  });
}

export async function writeBare(draft: string, files: Record<string, string | Buffer> = {}): Promise<void> {
  const all = Object.entries({ HEAD: `ref: ${MAIN_REF}\n`, config: BARE_CONFIG, ...files });
  const folders = new Set(["objects", "refs", ...all.map(([name]) => dirname(name))]);
  for (const folder of folders) await mkdir(join(draft, folder), { recursive: true });
  await Promise.all(all.map(([name, text]) => writeSynced(join(draft, name), text)));
}

/** Renames `draft` to `dir`. False if `dir` exists and is not empty. */
export async function putInPlace(draft: string, dir: string): Promise<boolean> {
  await chmod(draft, OWNER_ONLY);
  await mkdir(dirname(dir), { recursive: true, mode: OWNER_ONLY });
  try {
    await rename(draft, dir);
  } catch (error) {
    if (["ENOTEMPTY", "EEXIST"].includes((error as NodeJS.ErrnoException).code ?? "")) return false;
    throw error;
  }
  await syncFolder(dirname(dir));
  return true;
}

/** The ID of every repository that has a folder, with a row or without. */
export async function repoFolders(root: string): Promise<string[]> {
  const names = (await readdir(root)).filter((name) => name.endsWith(".git"));
  return names
    .map((name) => name.slice(0, -".git".length))
    .filter(isRepoId)
    .sort();
}

/** A reader sees the old text or the new, and a crash leaves one of the two. */
export function replaceFile(root: string, path: string, text: string): Promise<void> {
  return withScratch(root, async (scratch) => {
    await writeSynced(join(scratch, "file"), text);
    await mkdir(dirname(path), { recursive: true, mode: OWNER_ONLY });
    await rename(join(scratch, "file"), path);
    await syncFolder(dirname(path));
  });
}

export async function writeSynced(path: string, text: string | Buffer): Promise<void> {
  const file = await open(path, "wx");
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

export async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, "r");
  await folder.sync().finally(() => folder.close());
}

/** Syncs every file and folder below `dir`, and lists the files. */
export async function syncTree(dir: string, files: string[] = []): Promise<string[]> {
  const entries = await readdir(dir, { withFileTypes: true });
  const own = entries.filter((entry) => entry.isFile()).map(({ name }) => join(dir, name));
  for (const entry of entries) if (entry.isDirectory()) await syncTree(join(dir, entry.name), files);
  for (const path of [...own, dir]) await syncFolder(path);
  files.push(...own);
  return files;
}
