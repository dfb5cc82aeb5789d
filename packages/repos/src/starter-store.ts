/**
 * A task's published versions lie in one object store, which its repositories borrow from as an alternate.
 * Readers can fetch any object in it by hash, so only published files ever enter it. Nothing is ever taken out.
 */
import { copyFile, link, mkdir, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { MAIN_REF, STARTER_REF } from "@coursegit/core/refs";
import { listRefs, packedRefs } from "./copy.ts";
import { ALTERNATES, BARE_CONFIG, exists, ifMissing, replaceFile, STARTERS, writeBare } from "./folders.ts";
import { readRef } from "./refs.ts";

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

/** The stores that some folder borrows from. The folders say so themselves, whatever has been done to the rows. */
export async function borrowedStores(root: string): Promise<Set<number>> {
  const borrowed = new Set<number>();
  for (const name of (await readdir(root)).filter((entry) => entry.endsWith(".git"))) {
    const alternates = await readFile(join(root, name, ALTERNATES), "utf8").catch(ifMissing(""));
    for (const [, taskId] of alternates.matchAll(/\/(\d+)\.git\/objects/g)) borrowed.add(Number(taskId));
  }
  return borrowed;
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
export async function borrowAlike(dir: string, copy: string): Promise<void> {
  if (!(await exists(join(dir, ALTERNATES)))) return;
  await mkdir(join(copy, "objects/info"), { recursive: true });
  await copyFile(join(dir, ALTERNATES), join(copy, ALTERNATES));
}

export async function copyStarterStore(root: string, otherRoot: string, taskId: number): Promise<void> {
  const [from, to] = [starterDir(root, taskId), starterDir(otherRoot, taskId)];
  // Refs first: a version's pack is whole before its ref exists.
  await writeBare(to, { config: STORE_CONFIG, "packed-refs": packedRefs(await listRefs(from)) });
  await mkdir(join(to, "objects/pack"));
  for (const name of await readdir(join(from, "objects/pack")).catch(ifMissing([]))) {
    if (!/^pack-\w+\.idx$/.test(name)) continue;
    for (const file of [name, name.replace(/idx$/, "pack")]) {
      await copyFile(join(from, "objects/pack", file), join(to, "objects/pack", file));
    }
  }
}

export async function isStarterVersion(root: string, taskId: number, commit: string): Promise<boolean> {
  return (await readRef(starterDir(root, taskId), `refs/versions/${commit}`)) !== null;
}

/** A dumb client does not follow alternates. Hard links show it the starter's packs, and take no room. */
export async function linkStarterPacks(root: string, dir: string, taskId: number): Promise<void> {
  const [from, to] = [join(starterDir(root, taskId), "objects/pack"), join(dir, "objects/pack")];
  await mkdir(to, { recursive: true });
  const names = (await readdir(from)).filter((name) => /^pack-\w+\.(pack|idx)$/.test(name));
  // Reversed, a pack comes before its index, which is what makes git see it.
  for (const name of names.sort().reverse()) {
    await link(join(from, name), join(to, name)).catch((error) => {
      if (error.code !== "EEXIST") throw error;
    });
  }
}
