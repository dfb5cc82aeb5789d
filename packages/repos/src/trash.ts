/** Takes folders away for good. Each is renamed aside first, so that no half-removed repository is ever in place. */
import { mkdir, readdir, readFile, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { randomId } from "@coursegit/core/secrets";
import { ifMissing, STARTERS, syncFolder } from "./folders.ts";

export const TRASH = ".trash";

/** Does nothing if there is nothing to move. */
export async function moveFolder(from: string, to: string): Promise<void> {
  await rename(from, to).catch(ifMissing(null));
  // This also fails if the parent is a lost mount, which must not pass for a folder that is gone.
  await syncFolder(dirname(to));
}

export async function moveToTrash(root: string, dir: string): Promise<void> {
  await mkdir(join(root, TRASH)).catch((error) => {
    if (error.code !== "EEXIST") throw error;
  });
  await moveFolder(dir, join(root, TRASH, randomId(8)));
}

export async function emptyTrash(root: string): Promise<void> {
  for (const name of await readdir(join(root, TRASH)).catch(ifMissing([]))) {
    await rm(join(root, TRASH, name), { recursive: true, force: true, maxRetries: 3 });
  }
}

/** The IDs of the tasks that have a starter store. */
export async function starterStores(root: string): Promise<number[]> {
  const names = await readdir(join(root, STARTERS)).catch(ifMissing([]));
  return names.filter((name) => /^\d+\.git$/.test(name)).map((name) => Number.parseInt(name, 10));
}

/** The stores that some folder borrows from. The folders say so themselves, whatever has been done to the rows. */
export async function borrowedStores(root: string): Promise<Set<number>> {
  const borrowed = new Set<number>();
  for (const name of (await readdir(root)).filter((entry) => entry.endsWith(".git"))) {
    const alternates = await readFile(join(root, name, "objects/info/alternates"), "utf8").catch(ifMissing(""));
    for (const [, taskId] of alternates.matchAll(/\/(\d+)\.git\/objects/g)) borrowed.add(Number(taskId));
  }
  return borrowed;
}
