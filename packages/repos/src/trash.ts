/**
 * Deletes folders for good. Each is first renamed into a trash folder, so that nobody is served a half-deleted
 * repository.
 */
import { mkdir, readdir, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { randomId } from "@coursegit/core/secrets";
import { ifMissing, OWNER_ONLY, syncFolder } from "./folders.ts";

const TRASH = ".trash";

/** Does nothing if there is nothing to move. */
export async function moveFolder(from: string, to: string): Promise<void> {
  await rename(from, to).catch(ifMissing(null));
  // This also throws if the parent folder is missing, so that a lost mount is not mistaken for a folder that was
  // already moved.
  await syncFolder(dirname(to));
}

export async function moveToTrash(root: string, dir: string): Promise<void> {
  await mkdir(join(root, TRASH), OWNER_ONLY).catch((error) => {
    if (error.code !== "EEXIST") throw error;
  });
  await moveFolder(dir, join(root, TRASH, randomId(8)));
}

export async function emptyTrash(root: string): Promise<void> {
  for (const name of await readdir(join(root, TRASH)).catch(ifMissing([]))) {
    await rm(join(root, TRASH, name), { recursive: true, force: true, maxRetries: 3 });
  }
}
