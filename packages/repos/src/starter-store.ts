/**
 * A task's published versions lie in one object store, which its repositories borrow from as an alternate.
 * Readers can fetch any object in it by hash, so only published files ever enter it. Nothing is ever taken out.
 */
import { copyFile, link, mkdir, readdir } from "node:fs/promises";
import { join } from "node:path";
import { MAIN_REF, STARTER_REF } from "@coursegit/core/refs";
import { listRefs, packedRefs } from "./copy.ts";
import {
  BARE_CONFIG,
  createBare,
  exists,
  ifMissing,
  replaceFile,
  STARTERS,
  syncFolder,
  withScratch,
  writeBare,
} from "./folders.ts";
import { git, gitBytes } from "./git.ts";
import { readRef } from "./refs.ts";

const ALTERNATES = "objects/info/alternates";

/** `preciousObjects` makes git refuse to prune or to delete a pack here, whoever asks. */
const STORE_CONFIG = `${BARE_CONFIG.replace("version = 0", "version = 1")}[extensions]\n\tpreciousObjects = true\n`;

export function starterDir(root: string, taskId: number): string {
  return join(root, STARTERS, `${taskId}.git`);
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

export interface Snapshot {
  /** The repository and the commit whose files are taken. */
  from: { dir: string; commit: string };
  leaveOut: (path: string) => boolean;
  parent: string | null;
  message: string;
}

export interface Stored {
  /** Null if the files are the same as the parent's, or if none is left. */
  commit: string | null;
  files: number;
  withheld: string[];
  /** Left out now, but in an earlier version. */
  exposed: string[];
}

/** Commits the chosen files on top of `parent` in scratch space, and packs just that commit into the store. */
export async function storeSnapshot(
  root: string,
  taskId: number,
  { from, leaveOut, parent, message }: Snapshot,
): Promise<Stored> {
  const store = starterDir(root, taskId);
  if (!(await exists(store))) await createBare(root, store, { config: STORE_CONFIG });
  await mkdir(join(store, "objects/pack"), { recursive: true });

  // Latin-1 carries file names that are not UTF-8 through unchanged.
  const entries = (await gitBytes(from.dir, ["ls-tree", "-r", "-z", from.commit]))
    .toString("latin1")
    .split("\0")
    .slice(0, -1);
  const pathOf = (entry: string): string => Buffer.from(entry.slice(entry.indexOf("\t") + 1), "latin1").toString();
  const kept = entries.filter((entry) => !leaveOut(pathOf(entry)));
  const earlier = parent
    ? await git(store, ["log", "-z", "--format=", "--name-only", "--no-renames", "--diff-filter=A", parent])
    : "";
  const counts = {
    files: kept.length,
    withheld: entries.map(pathOf).filter(leaveOut),
    exposed: [...new Set(earlier.split("\0"))].filter((path) => path !== "" && leaveOut(path)),
  };

  return withScratch(root, async (scratch) => {
    await mkdir(join(scratch, "objects"));
    const env = {
      GIT_INDEX_FILE: join(scratch, "index"),
      GIT_OBJECT_DIRECTORY: join(scratch, "objects"),
      GIT_ALTERNATE_OBJECT_DIRECTORIES: [from.dir, store].map((dir) => JSON.stringify(join(dir, "objects"))).join(":"),
      GIT_AUTHOR_NAME: "Course staff",
      GIT_AUTHOR_EMAIL: "staff@coursegit.invalid",
      GIT_COMMITTER_NAME: "Course staff",
      GIT_COMMITTER_EMAIL: "staff@coursegit.invalid",
    };
    const run = (args: string[], input?: string | Buffer) => git(store, args, { env, input, timeoutSeconds: 600 });

    await run(
      ["update-index", "-z", "--index-info"],
      Buffer.from(kept.map((entry) => `${entry}\0`).join(""), "latin1"),
    );
    const tree = await run(["write-tree"]);
    if (kept.length === 0 || (parent && tree === (await run(["rev-parse", `${parent}^{tree}`])))) {
      return { commit: null, ...counts };
    }
    const commit = await run(["commit-tree", tree, ...(parent ? ["-p", parent] : [])], `${message}\n`);
    await run(
      ["pack-objects", "--revs", "--quiet", "--delta-base-offset", join(store, "objects/pack/pack")],
      `${commit}\n${parent ? `^${parent}\n` : ""}`,
    );
    await syncFolder(join(store, "objects/pack"));
    await git(store, ["update-ref", `refs/versions/${commit}`, commit]);
    return { commit, ...counts };
  });
}
