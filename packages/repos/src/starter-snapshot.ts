/** Makes one version of the starter code in a task's store. */
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { createBare, exists, syncFolder, withScratch } from "./folders.ts";
import { git, gitBytes } from "./git.ts";
import { STORE_CONFIG, starterDir } from "./starter-store.ts";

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
