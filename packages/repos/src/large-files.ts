/** Finds the files of a push that are over a limit, and what the pusher needs to take them out of its commits. */
import type { Additions, LargeFiles, NewCommits } from "@coursegit/core/decision/push-facts";
import type { RefUpdate } from "@coursegit/core/refs";
import { eachEntry, eachFile, objectSizes, type PushInspection, peel } from "./inspection.ts";

const ONLY_NEW = ["--stdin", "--not", "--all"];
const MAX_PARENTS = 20;

/** The IDs of the files over `limit` in any commit that the tips add. */
export async function largeObjects(push: PushInspection, tips: string[], limit: number): Promise<Set<string>> {
  const ids = new Set<string>();
  if (tips.length === 0) return ids;
  const filter = [`--filter=blob:limit=${limit + 1}`, "--filter-provided-objects", "--filter-print-omitted"];
  const args = ["rev-list", "--objects", "--quiet", ...filter, ...ONLY_NEW];
  await eachEntry(push, args, { input: `${tips.join("\n")}\n` }, (line) => ids.add(line.slice(1)));
  return ids;
}

export async function largeFiles(push: PushInspection, tip: string, limit: number): Promise<LargeFiles | undefined> {
  const sizes = await objectSizes(push, [...(await largeObjects(push, [tip], limit))]);
  if (sizes.size === 0) return undefined;
  const [id, bytes] = [...sizes].reduce((largest, file) => (file[1] > largest[1] ? file : largest));
  const inLastCommit: string[] = [];
  let path: string | undefined;
  const tree = await peel(push, tip, "tree");
  if (tree) {
    await eachFile(push, tree, (file) => {
      if (sizes.has(file.id)) inLastCommit.push(file.path);
      if (file.id === id) path ??= file.path;
    });
  }
  const earlier = path === undefined && tree !== null;
  if (earlier) {
    const args = ["rev-list", "--objects", "--filter=object:type=blob", ...ONLY_NEW];
    await eachEntry(push, args, { input: `${tip}\n` }, (line) => {
      if (line.startsWith(id)) path = line.slice(id.length + 1);
    });
  }
  return { largest: { path: path ?? id, bytes, earlier }, count: sizes.size, inLastCommit };
}

/** Those of the blobs in `sizes` that the tip has, or that a commit which it adds has. */
export async function findFiles(
  push: PushInspection,
  tip: string,
  sizes: Map<string, number>,
): Promise<LargeFiles | undefined> {
  if (sizes.size === 0) return undefined;
  const found = new Map<string, LargeFiles["largest"]>();
  const inLastCommit: string[] = [];
  function take(id: string, path: string, earlier: boolean): void {
    const bytes = sizes.get(id);
    if (bytes === undefined) return;
    if (!earlier) inLastCommit.push(path);
    if (!found.has(id)) found.set(id, { path, bytes, earlier });
  }
  const tree = await peel(push, tip, "tree");
  if (tree) await eachFile(push, tree, ({ id, path }) => take(id, path, false));
  if (found.size < sizes.size) {
    const args = ["rev-list", "--objects", "--filter=object:type=blob", ...ONLY_NEW];
    await eachEntry(push, args, { input: `${tip}\n` }, (line) => take(line.slice(0, 40), line.slice(41) || line, true));
  }
  if (found.size === 0) return undefined;
  const largest = [...found.values()].reduce((a, b) => (b.bytes > a.bytes ? b : a));
  return { largest, count: found.size, inLastCommit };
}

/** Sizes are as git stores the objects. `lfsSizeOf` gives what a pointer's large file adds to that, and else 0. */
export async function additions(
  push: PushInspection,
  tip: string,
  lfsSizeOf: (blob: string) => number,
): Promise<Additions> {
  const ids: string[] = [];
  await eachEntry(push, ["rev-list", "--objects", "--no-object-names", ...ONLY_NEW], { input: `${tip}\n` }, (id) =>
    ids.push(id),
  );
  const blobs = new Map<string, Additions["files"][number]>();
  let otherBytes = 0;
  const args = ["cat-file", "--batch-check=%(objectname) %(objecttype) %(objectsize:disk)"];
  await eachEntry(push, args, { input: ids.map((id) => `${id}\n`).join("") }, (line) => {
    const [id = "", type, size] = line.split(" ");
    if (type === "blob") blobs.set(id, { paths: [], bytes: lfsSizeOf(id) + Number(size) });
    else otherBytes += Number(size);
  });
  const tree = await peel(push, tip, "tree");
  if (tree) await eachFile(push, tree, ({ id, path }) => void blobs.get(id)?.paths.push(path));
  const files = [...blobs.values()].filter(({ paths }) => paths.length > 0);
  return { files: files.sort((a, b) => b.bytes - a.bytes), otherBytes };
}

export function joinFindings(a?: LargeFiles, b?: LargeFiles): LargeFiles | undefined {
  if (!a || !b) return a ?? b;
  const { largest } = a.largest.bytes > b.largest.bytes ? a : b;
  return { largest, count: a.count + b.count, inLastCommit: [...a.inLastCommit, ...b.inLastCommit] };
}

/** What the update's new commits build on. */
export async function newCommits(push: PushInspection, { before, after }: RefUpdate): Promise<NewCommits> {
  const known: string[] = [];
  await eachEntry(push, ["rev-list", "--boundary", ...ONLY_NEW], { input: `${after}\n` }, (line) => {
    if (line.startsWith("-") && known.length < MAX_PARENTS) known.push(line.slice(1));
  });
  if (known.length < 2) return { parents: known };
  const parents: string[] = [];
  await eachEntry(push, ["merge-base", "--independent", ...known], {}, (commit) => {
    if (commit === before) parents.unshift(commit);
    else parents.push(commit);
  });
  return { parents };
}
