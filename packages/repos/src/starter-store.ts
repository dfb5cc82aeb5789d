/**
 * A task's published starter versions lie in one bare repository, its store. The task's repositories borrow objects
 * from it through git's alternates. A reader of any of them can fetch any object in the store by its hash, so only
 * published files may ever enter it. Only withdrawing a version takes objects out.
 */
import { copyFile, link, mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { MAIN_REF, STARTER_REF } from "@coursegit/core/refs";
import { listRefs, packedRefs } from "./copy.ts";
import {
  ALTERNATES,
  BARE_CONFIG,
  exists,
  ifMissing,
  replaceFile,
  repoDir,
  repoFolders,
  STARTERS,
  writeBare,
} from "./folders.ts";
import { git } from "./git.ts";
import { readRef } from "./refs.ts";

export const VERSION_REFS = "refs/versions";

/** `preciousObjects` makes git refuse to prune or to delete a pack here, whoever asks. */
export const STORE_CONFIG = `${BARE_CONFIG.replace("version = 0", "version = 1")}[extensions]\n\tpreciousObjects = true\n`;

export function starterDir(root: string, taskId: number): string {
  return join(root, STARTERS, `${taskId}.git`);
}

/** The IDs of the tasks that have a starter store. */
export async function starterStores(root: string): Promise<number[]> {
  const names = await readdir(join(root, STARTERS)).catch(ifMissing([]));
  return names.filter((name) => /^\d+\.git$/.test(name)).map((name) => Number.parseInt(name, 10));
}

/**
 * The IDs of the tasks whose store some repository borrows from. It reads the folders and not the database, whose rows
 * may have been changed by SQL.
 */
export async function borrowedStores(root: string): Promise<Set<number>> {
  const borrowed = new Set<number>();
  for (const name of (await readdir(root)).filter((entry) => entry.endsWith(".git"))) {
    const alternates = await readFile(join(root, name, ALTERNATES), "utf8").catch(ifMissing(""));
    for (const [, taskId] of alternates.matchAll(/\/(\d+)\.git\/objects/g)) borrowed.add(Number(taskId));
  }
  return borrowed;
}

/** The IDs of the repositories that borrow from a task's store, deleted ones too. */
export async function borrowersOf(root: string, taskId: number): Promise<string[]> {
  const borrowers: string[] = [];
  for (const id of await repoFolders(root)) {
    const alternates = await readFile(join(repoDir(root, id), ALTERNATES), "utf8").catch(ifMissing(""));
    if (alternates.includes(`/${taskId}.git/objects`)) borrowers.push(id);
  }
  return borrowers;
}

/** Relative, so that the folder of repositories can be moved or restored anywhere. */
function alternate(taskId: number): string {
  return `../../${STARTERS}/${taskId}.git/objects\n`;
}

/** The files that start a new repository from a version. */
export function starterFiles(taskId: number, commit: string): Record<string, string> {
  return { [ALTERNATES]: alternate(taskId), [MAIN_REF]: `${commit}\n`, [STARTER_REF]: `${commit}\n` };
}

export async function borrowStarter(root: string, dir: string, taskId: number): Promise<void> {
  if (!(await exists(join(dir, ALTERNATES)))) await replaceFile(root, join(dir, ALTERNATES), alternate(taskId));
}

/** Lets a copy of a repository borrow from the store of the same name in its own root. */
export async function copyAlternates(dir: string, copy: string): Promise<void> {
  if (!(await exists(join(dir, ALTERNATES)))) return;
  await mkdir(join(copy, "objects/info"), { recursive: true });
  await copyFile(join(dir, ALTERNATES), join(copy, ALTERNATES));
}

/** Adds to an earlier copy, if there is one. That keeps the versions that have been withdrawn since. */
export async function copyStarterStore(root: string, otherRoot: string, taskId: number): Promise<void> {
  const [from, to] = [starterDir(root, taskId), starterDir(otherRoot, taskId)];
  // List the refs before copying the packs. A version's pack is complete before its ref is made, so every listed ref
  // gets its pack.
  const refs = new Map([...((await exists(to)) ? await listRefs(to) : []), ...(await listRefs(from))]);
  for (const name of ["HEAD", "config", "packed-refs"]) await rm(join(to, name), { force: true });
  await writeBare(to, { config: STORE_CONFIG, "packed-refs": packedRefs(refs) });
  await mkdir(join(to, "objects/pack"), { recursive: true });
  for (const name of await readdir(join(from, "objects/pack")).catch(ifMissing([]))) {
    if (!/^pack-\w+\.idx$/.test(name) || (await exists(join(to, "objects/pack", name)))) continue;
    for (const file of [name, name.replace(/idx$/, "pack")]) {
      await copyFile(join(from, "objects/pack", file), join(to, "objects/pack", file));
    }
  }
}

export async function isStarterVersion(root: string, taskId: number, commit: string): Promise<boolean> {
  return (await readRef(starterDir(root, taskId), `${VERSION_REFS}/${commit}`)) !== null;
}

export async function dropVersionRef(root: string, taskId: number, commit: string): Promise<void> {
  await git(starterDir(root, taskId), ["update-ref", "-d", `${VERSION_REFS}/${commit}`]);
}

/** A dumb client does not follow alternates. Hard links show it the starter's packs, and take no room. */
export async function linkStarterPacks(root: string, dir: string, taskId: number): Promise<void> {
  const [from, to] = [join(starterDir(root, taskId), "objects/pack"), join(dir, "objects/pack")];
  await mkdir(to, { recursive: true });
  const names = (await readdir(from)).filter((name) => /^pack-\w+\.(pack|idx)$/.test(name));
  // In reverse order each `.pack` comes before its `.idx`. Git uses a pack as soon as the index is there.
  for (const name of names.sort().reverse()) {
    await link(join(from, name), join(to, name)).catch((error) => {
      if (error.code !== "EEXIST") throw error;
    });
  }
}
