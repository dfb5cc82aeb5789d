/** Where repositories lie, and how they come to exist. */
import { mkdir, open, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isRepoId } from "@coursegit/core/names";
import { MAIN_REF } from "@coursegit/core/refs";
import { randomId } from "@coursegit/core/secrets";

/** Neither can be a repository's folder, since no ID starts with a dot. */
export const SCRATCH = ".scratch";
export const STARTERS = ".starters";

export const BARE_CONFIG = "[core]\n\trepositoryformatversion = 0\n\tfilemode = true\n\tbare = true\n";

export function repoDir(root: string, id: string): string {
  if (!isRepoId(id)) throw new Error("not a repository ID");
  return join(root, `${id}.git`);
}

export function isMissing(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "EISDIR"].includes((error as NodeJS.ErrnoException).code ?? "");
}

export async function exists(path: string): Promise<boolean> {
  try {
    return Boolean(await stat(path));
  } catch (error) {
    if (isMissing(error)) return false;
    throw error;
  }
}

/** Lends `work` an empty folder on the repositories' file system. The root itself is never made: it may be a lost mount. */
export async function withScratch<T>(root: string, work: (dir: string) => Promise<T>): Promise<T> {
  await mkdir(join(root, SCRATCH)).catch((error) => {
    if (error.code !== "EEXIST") throw error;
  });
  const dir = join(root, SCRATCH, randomId(8));
  await mkdir(dir);
  try {
    return await work(dir);
  } finally {
    await rm(dir, { recursive: true, force: true });
  }
}

/** Builds a bare repository aside and renames it into place. False if someone else was first. */
export function createBare(root: string, dir: string, files: Record<string, string> = {}): Promise<boolean> {
  return withScratch(root, async (draft) => {
    const all = Object.entries({ HEAD: `ref: ${MAIN_REF}\n`, config: BARE_CONFIG, ...files });
    const folders = new Set(["objects", "refs", ...all.map(([name]) => dirname(name))]);
    for (const folder of folders) await mkdir(join(draft, folder), { recursive: true });
    await Promise.all(all.map(([name, text]) => writeSynced(join(draft, name), text)));
    await mkdir(dirname(dir), { recursive: true });
    try {
      await rename(draft, dir);
    } catch (error) {
      if (["ENOTEMPTY", "EEXIST"].includes((error as NodeJS.ErrnoException).code ?? "")) return false;
      throw error;
    }
    await syncFolder(dirname(dir));
    return true;
  });
}

/** A reader sees the old text or the new, and a crash leaves one of the two. */
export function replaceFile(root: string, path: string, text: string): Promise<void> {
  return withScratch(root, async (scratch) => {
    await writeSynced(join(scratch, "file"), text);
    await mkdir(dirname(path), { recursive: true });
    await rename(join(scratch, "file"), path);
    await syncFolder(dirname(path));
  });
}

async function writeSynced(path: string, text: string): Promise<void> {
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
