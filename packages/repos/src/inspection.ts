/**
 * Runs git on a push, with limits on time and output. They are needed because a few kilobytes of nested trees can list
 * billions of files.
 */
import { pacer } from "@coursegit/core/pace";
import { throwRefusal } from "@coursegit/core/refusal";
import { formatBytes } from "@coursegit/core/text";
import { exitOf, GitError, spawnGit } from "./git.ts";
import type { IncomingPush } from "./incoming.ts";

export const INSPECTION_SECONDS = 60;
export const MAX_LISTED_ENTRIES = 200_000;
const MAX_LISTED_BYTES = 30_000_000;

/** A push that is being checked, and the time by which all its checks must have ended. */
export interface PushInspection extends IncomingPush {
  endsAt: number;
}

/** The options for one more git process, which is killed when the push's time is up. */
export function withinTime<T extends PushInspection>(push: T): T {
  requireTime(push);
  return { ...push, timeoutSeconds: Math.ceil((push.endsAt - Date.now()) / 1000) + 1 };
}

export function requireTime({ endsAt }: PushInspection): void {
  if (Date.now() < endsAt) return;
  const why = `Checking this push took more than ${INSPECTION_SECONDS} seconds.`;
  throwRefusal("too-large", why, "Push fewer branches, tags or commits at a time.");
}

/** Gives `take` each entry that git prints, as Latin-1, which keeps the bytes of any name. */
export async function eachEntry(
  push: PushInspection,
  args: string[],
  { input, separator = "\n" }: { input?: string; separator?: string },
  take: (entry: string) => void,
): Promise<void> {
  const child = spawnGit(push.dir, args, withinTime(push));
  const ended = exitOf(child, args);
  // If the listing is refused, `ended` is never awaited, and its rejection would end the process.
  ended.catch(() => {});
  child.stdin.on("error", () => {}).end(input);
  const pace = pacer();
  let [unfinished, entries, bytes] = ["", 0, 0];
  try {
    for await (const chunk of child.stdout.setEncoding("latin1") as AsyncIterable<string>) {
      const pieces = chunk.split(separator);
      pieces[0] = unfinished + pieces[0];
      unfinished = pieces.pop() ?? "";
      entries += pieces.length;
      bytes += chunk.length;
      if (entries > MAX_LISTED_ENTRIES || bytes > MAX_LISTED_BYTES) refuseListing();
      for (const entry of pieces) {
        take(entry);
        await pace();
      }
    }
    await ended;
  } finally {
    child.kill("SIGKILL");
  }
}

export function refuseListing(): never {
  throwRefusal(
    "too-large",
    `This push has too many files to check: more than ${MAX_LISTED_ENTRIES} files and folders, or ${formatBytes(MAX_LISTED_BYTES)} of names.`,
    "Leave out generated folders such as node_modules, or ask your instructor.",
  );
}

interface TreeFile {
  /** Its bytes, as Latin-1. */
  path: string;
  mode: string;
  id: string;
}

/** Every file, link and submodule of a commit or tree. */
export function eachFile(push: PushInspection, tree: string, take: (file: TreeFile) => void): Promise<void> {
  // `ls-tree` prints as it goes, while `diff-tree` first gathers everything in memory. With -t folders are listed too,
  // so a tree of nothing but empty folders also reaches the limit.
  return eachEntry(push, ["ls-tree", "-r", "-t", "-z", tree], { separator: "\0" }, (entry) => {
    const tab = entry.indexOf("\t");
    const [mode = "", type, id = ""] = entry.slice(0, tab).split(" ");
    if (type !== "tree") take({ path: entry.slice(tab + 1), mode, id });
  });
}

/** The commit or tree that an object leads to. Null if it leads to none, or is not in the repository. */
export async function peel(push: PushInspection, id: string, type: "commit" | "tree"): Promise<string | null> {
  let found: string | null = null;
  await eachEntry(push, ["cat-file", "--batch-check=%(objectname)"], { input: `${id}^{${type}}\n` }, (line) => {
    if (!line.includes(" ")) found = line;
  });
  return found;
}

/** The newest commit that both `commit` and any of `others` build on. */
export async function sharedCommit(push: PushInspection, commit: string, others: string[]): Promise<string | null> {
  let found: string | null = null;
  await eachEntry(push, ["merge-base", commit, ...others], {}, (line) => {
    found = line;
  }).catch((error) => {
    if (!(error instanceof GitError && error.status === 1)) throw error;
  });
  return found;
}

/** Those of the objects that the repository has, with their sizes. */
export async function objectSizes(push: PushInspection, ids: string[]): Promise<Map<string, number>> {
  const sizes = new Map<string, number>();
  if (ids.length === 0) return sizes;
  const args = ["cat-file", "--batch-check=%(objectname) %(objectsize)"];
  await eachEntry(push, args, { input: `${ids.join("\n")}\n` }, (line) => {
    const [id = "", size] = line.split(" ");
    if (size !== "missing") sizes.set(id, Number(size));
  });
  return sizes;
}
