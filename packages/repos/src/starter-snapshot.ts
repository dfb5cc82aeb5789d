/** Works out one version of the starter code, and puts it in a task's store. */

import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { LfsFile } from "@coursegit/core/lfs-pointer";
import { createBare, exists, syncFolder, withScratch } from "./folders.ts";
import { type GitOptions, git, gitBytes, gitOrNull } from "./git.ts";
import { readPointerBlobs } from "./pointer-blobs.ts";
import { STORE_CONFIG, starterDir, VERSION_REFS } from "./starter-store.ts";

interface SnapshotRequest {
  /** The repository and the commit whose files are taken. */
  from: { dir: string; commit: string };
  /** Given all of their paths, makes the test for those to leave out. */
  leaveOutAmong: (paths: string[]) => (path: string) => boolean;
  parent: string | null;
}

export interface Snapshot {
  /** Git's hash of the files that go out. */
  tree: string;
  /** Whether the files differ from the parent's. */
  changed: boolean;
  paths: string[];
  withheld: string[];
  /** Paths that are withheld now, but that an earlier version gave to students. */
  exposed: string[];
  /** Those of `paths` with a mark around a solution, as nbgrader and Otter use. */
  marked: string[];
  /** Those of `paths` that are Git LFS pointers. */
  lfsFiles: LfsFile[];
  /** Commits the files on top of the parent, and packs just that commit into the store. */
  store(message: string): Promise<string>;
}

const SOLUTION_MARK = "BEGIN (SOLUTION|HIDDEN TESTS)|SOLUTION[ _](BEGIN|START)";
const STAFF = {
  GIT_AUTHOR_NAME: "Course staff",
  GIT_AUTHOR_EMAIL: "staff@coursegit.invalid",
  GIT_COMMITTER_NAME: "Course staff",
  GIT_COMMITTER_EMAIL: "staff@coursegit.invalid",
};

const splitAtNul = (text: string | null): string[] => text?.split("\0").filter(Boolean) ?? [];

/** Builds the snapshot in scratch space. Nothing lasts unless `work` calls its `store`. */
export async function withSnapshot<T>(
  root: string,
  taskId: number,
  { from, leaveOutAmong, parent }: SnapshotRequest,
  work: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  const store = starterDir(root, taskId);
  // Latin-1 carries file names that are not UTF-8 through unchanged.
  const entries = splitAtNul((await gitBytes(from.dir, ["ls-tree", "-r", "-z", from.commit])).toString("latin1"));
  const pathOf = (entry: string): string => Buffer.from(entry.slice(entry.indexOf("\t") + 1), "latin1").toString();
  const leaveOut = leaveOutAmong(entries.map(pathOf));
  const kept = entries.filter((entry) => !leaveOut(pathOf(entry)));
  const earlier =
    parent && (await git(store, ["log", "-z", "--format=", "--name-only", "--no-renames", "--diff-filter=A", parent]));

  const regular = kept.filter((entry) => entry.startsWith("100"));
  const blobOf = (entry: string): string => entry.slice(entry.indexOf("\t") - 40, entry.indexOf("\t"));
  const pointers = await readPointerBlobs(from.dir, regular.map(blobOf));
  const lfsFiles = regular.flatMap((entry) => {
    const pointer = pointers.get(blobOf(entry));
    return pointer ? [{ path: pathOf(entry), ...pointer }] : [];
  });

  return withScratch(root, async (scratch) => {
    await mkdir(join(scratch, "objects"));
    const lenders = parent ? [from.dir, store] : [from.dir];
    const env = {
      ...STAFF,
      GIT_INDEX_FILE: join(scratch, "index"),
      GIT_OBJECT_DIRECTORY: join(scratch, "objects"),
      GIT_ALTERNATE_OBJECT_DIRECTORIES: lenders.map((dir) => JSON.stringify(join(dir, "objects"))).join(":"),
    };
    const options: GitOptions = { env, timeoutSeconds: 600 };
    const run = (args: string[], input?: string | Buffer) => git(from.dir, args, { ...options, input });

    const index = Buffer.from(kept.map((entry) => `${entry}\0`).join(""), "latin1");
    await run(["update-index", "-z", "--index-info"], index);
    const tree = await run(["write-tree"]);
    const marked = await gitOrNull(from.dir, ["grep", "--cached", "-lzIE", SOLUTION_MARK], options);
    return work({
      tree,
      changed: !parent || tree !== (await run(["rev-parse", `${parent}^{tree}`])),
      paths: kept.map(pathOf),
      withheld: entries.map(pathOf).filter(leaveOut),
      exposed: [...new Set(splitAtNul(earlier))].filter(leaveOut),
      marked: splitAtNul(marked),
      lfsFiles,
      async store(message) {
        if (!(await exists(store))) await createBare(root, store, { config: STORE_CONFIG });
        const packs = join(store, "objects/pack");
        await mkdir(packs, { recursive: true });
        const commit = await run(["commit-tree", tree, ...(parent ? ["-p", parent] : [])], `${message}\n`);
        const input = `${commit}\n${parent ? `^${parent}\n` : ""}`;
        const packing = ["pack-objects", "--revs", "--quiet", "--delta-base-offset", join(packs, "pack")];
        await git(store, packing, { ...options, input });
        await syncFolder(packs);
        await git(store, ["update-ref", `${VERSION_REFS}/${commit}`, commit]);
        return commit;
      },
    });
  });
}

/** The files that `commit` added or changed and that `current` has too, under any name, though `base` had not. */
export async function filesCarriedOver(
  store: string,
  { base, commit, current }: { base: string | null; commit: string; current: string },
): Promise<string[]> {
  const filesOf = async (version: string | null) =>
    splitAtNul(version && (await git(store, ["ls-tree", "-r", "-z", version]))).map((entry) => ({
      blob: entry.slice(entry.indexOf("\t") - 40, entry.indexOf("\t")),
      path: entry.slice(entry.indexOf("\t") + 1),
    }));
  const brought = new Set((await filesOf(commit)).map(({ blob }) => blob));
  for (const { blob } of await filesOf(base)) brought.delete(blob);
  return (await filesOf(current)).filter(({ blob }) => brought.has(blob)).map(({ path }) => path);
}
