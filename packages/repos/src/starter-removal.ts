/**
 * Takes withdrawn versions out of a task's starter store (see starter-store.ts), without breaking the repositories that
 * borrow objects from it.
 */

import { copyFile, mkdir, open, readdir, readFile, rename, rm, stat, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { exists, ifMissing, syncFolder } from "./folders.ts";
import { git, lines } from "./git.ts";
import { QUARANTINE } from "./incoming.ts";
import { type PointerBlobs, readPointerBlobs } from "./pointer-blobs.ts";
import { keepCommits } from "./refs.ts";
import { VERSION_REFS } from "./starter-store.ts";

const SLOW = { timeoutSeconds: 600, maxOutputBytes: 256_000_000 };
/** A folder of objects in the store that no repository borrows from. */
const ASIDE = "withdrawn";

/** What is to leave a store. */
export interface Removal {
  store: string;
  commits: Set<string>;
  /** Like `pack-HASH`: the packs that hold these commits. */
  packs: string[];
  /** The objects of those packs that no remaining version has. */
  objects: Set<string>;
}

/** Every commit that has a ref in the store, with the number that its message gives it. */
export async function storedVersions(store: string): Promise<{ commit: string; version: number }[]> {
  const refs = lines(await git(store, ["for-each-ref", "--format=%(objectname) %(subject)", VERSION_REFS]));
  return refs.map((line) => ({ commit: line.slice(0, 40), version: Number(/version (\d+)/.exec(line)?.[1]) }));
}

async function indexesIn(objects: string): Promise<string[]> {
  const names = await readdir(join(objects, "pack")).catch(ifMissing([]));
  return names.filter((name) => /^pack-\w+\.idx$/.test(name)).map((name) => join(objects, "pack", name));
}

/** `newest` is the newest version that remains. The packs that an unfinished removal has set aside count too. */
export async function planRemoval(store: string, commits: Set<string>, newest: string | null): Promise<Removal> {
  const listing = ["rev-list", "--objects", "--no-object-names"];
  const remaining = new Set(newest ? lines(await git(store, [...listing, newest], SLOW)) : []);
  const versions = new Set((await storedVersions(store)).map(({ commit }) => commit));
  const removal: Removal = { store, commits, packs: [], objects: new Set() };
  for (const index of [...(await indexesIn(join(store, "objects"))), ...(await indexesIn(join(store, ASIDE)))]) {
    const entries = lines(await git(store, ["show-index"], { ...SLOW, input: await readFile(index) }));
    const objects = entries.map((entry) => entry.split(" ")[1] ?? "");
    if (!objects.some((object) => commits.has(object))) continue;
    removal.packs.push(basename(index, ".idx"));
    for (const object of objects) if (!remaining.has(object)) removal.objects.add(object);
    // Each version has a pack of its own, unless someone has repacked the store by hand.
    if (objects.some((object) => versions.has(object) && remaining.has(object))) {
      const packing = ["pack-objects", "--revs", "--quiet", join(store, "objects/pack/pack")];
      await git(store, packing, { ...SLOW, input: `${newest}\n` });
    }
  }
  return removal;
}

/** Moves the packs to where no repository borrows from them, but `keepNeededObjects` still finds them. */
export async function setAside({ store, commits, packs }: Removal): Promise<void> {
  const input = [...commits].map((commit) => `delete ${VERSION_REFS}/${commit}\n`).join("");
  await git(store, ["update-ref", "--stdin"], { input });
  const [from, to] = [join(store, "objects/pack"), join(store, ASIDE, "pack")];
  await mkdir(to, { recursive: true });
  for (const pack of packs) {
    if (!(await exists(join(from, `${pack}.idx`)))) continue;
    // The index goes last, so that a run after a crash finds the pack again.
    for (const name of [`${pack}.pack`, `${pack}.rev`, `${pack}.bitmap`, `${pack}.idx`]) {
      await rename(join(from, name), join(to, name)).catch(ifMissing(null));
    }
  }
  for (const folder of [to, from]) await syncFolder(folder);
}

export async function deleteSetAside({ store, packs }: Removal): Promise<void> {
  for (const pack of packs) await removePack(join(store, ASIDE, "pack", pack));
}

async function removePack(path: string): Promise<void> {
  for (const ending of ["idx", "pack", "rev", "bitmap"]) await rm(`${path}.${ending}`, { force: true });
}

/**
 * Gives a repository its own copy of the leaving objects that its refs or `tips` reach, and pins the versions among
 * them. Even one that never had a version can need some: git does not store a pushed file that the store has already.
 * Returns the IDs of the copied objects.
 */
export async function keepNeededObjects(dir: string, removal: Removal, tips: string[]): Promise<string[]> {
  const env = await seeingAside(removal);
  const run = (args: string[], input: string[]) =>
    git(dir, args, { ...SLOW, env, input: input.map((line) => `${line}\n`).join("") });

  const reached = await run(
    ["rev-list", "--objects", "--no-object-names", "--ignore-missing", "--all", "--stdin"],
    tips,
  );
  const needed = lines(reached).filter((object) => removal.objects.has(object));
  if (needed.length === 0) return [];
  const packs = join(dir, "objects/pack");
  await mkdir(packs, { recursive: true });
  const hash = await run(["pack-objects", "--quiet", join(packs, "pack")], needed);
  // Without this, a gc that began while the store had these objects would delete the copy.
  await writeFile(join(packs, `pack-${hash}.keep`), "");
  await syncFolder(packs);
  await keepCommits(
    dir,
    needed.filter((object) => removal.commits.has(object)),
  );
  return needed;
}

/** The environment in which git also finds the objects that have been set aside. */
async function seeingAside({ store }: Removal): Promise<Record<string, string>> {
  const aside = join(store, ASIDE);
  return (await exists(aside)) ? { GIT_ALTERNATE_OBJECT_DIRECTORIES: JSON.stringify(aside) } : {};
}

/** The Git LFS pointers among the leaving objects. */
export async function leavingPointers(removal: Removal): Promise<PointerBlobs> {
  return readPointerBlobs(removal.store, [...removal.objects], { ...SLOW, env: await seeingAside(removal) });
}

/** For a repository whose objects git fails to list: copies the leaving packs whole, and pins their versions. */
export async function keepAllObjects(dir: string, { store, packs, commits, objects }: Removal): Promise<void> {
  const folder = join(dir, "objects/pack");
  await mkdir(folder, { recursive: true });
  for (const pack of packs) {
    const own = join(folder, pack);
    await writeFile(`${own}.keep`, "");
    for (const ending of ["pack", "idx"]) {
      if (await exists(`${own}.${ending}`)) continue;
      const [name, draft] = [`pack/${pack}.${ending}`, join(folder, `tmp_${pack}.${ending}`)];
      await rm(draft, { force: true });
      await copyFile(join(store, (await exists(join(store, ASIDE, name))) ? ASIDE : "objects", name), draft);
      const file = await open(draft);
      await file.sync().finally(() => file.close());
      await rename(draft, `${own}.${ending}`);
    }
  }
  await syncFolder(folder);
  await keepCommits(
    dir,
    [...commits].filter((commit) => objects.has(commit)),
  );
}

/** Removes the hard links that were made for dumb HTTP. A repository's own copy can have the same name, and stays. */
export async function unlinkPacks(dir: string, { packs }: Removal): Promise<void> {
  for (const pack of packs.map((name) => join(dir, "objects/pack", name))) {
    if ((await exists(`${pack}.pack`)) && !(await exists(`${pack}.keep`))) await removePack(pack);
  }
}

/** A quarantine folder that is older than this was left by a crash. */
const LONGEST_PUSH_MILLISECONDS = 3_600_000;

/** The quarantine folders of the pushes that a repository is taking in. */
export async function pushesUnderWay(dir: string): Promise<string[]> {
  const names = await readdir(join(dir, "objects")).catch(ifMissing([]));
  const recent: string[] = [];
  for (const folder of names.filter((name) => QUARANTINE.test(name)).map((name) => join(dir, "objects", name))) {
    const found = await stat(folder).catch(ifMissing(null));
    if (found && Date.now() - found.mtimeMs < LONGEST_PUSH_MILLISECONDS) recent.push(folder);
  }
  return recent;
}
