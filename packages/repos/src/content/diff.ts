/** What differs between two commits. A `from` of null means no files at all, as before a first commit. */
import type { Readable } from "node:stream";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { EMPTY_TREE } from "../git.ts";
import { nextCursor, positionOf } from "./cursor.ts";
import { download, streamFields } from "./output.ts";

export const FILE_CHANGES = ["added", "deleted", "modified", "renamed"] as const;

export interface ChangedFile {
  path: Buffer;
  /** Set for a renamed file. */
  oldPath: Buffer | null;
  change: (typeof FILE_CHANGES)[number];
  /** Lines. Null for a binary or a very large file. */
  additions: number | null;
  deletions: number | null;
  /** The blob before and after. Null where there is no file, or a symlink or a submodule. */
  oldBlob: string | null;
  blob: string | null;
}

export interface Diff extends Page<ChangedFile> {
  from: string | null;
  to: string;
}

const CHANGES: Record<string, ChangedFile["change"]> = { A: "added", D: "deleted", R: "renamed" };
/** Without `--ignore-submodules=none`, a line in .gitmodules could hide a change to a submodule. */
const DIFF = ["diff-tree", "-r", "--find-renames", "--no-ext-diff", "--no-textconv", "--ignore-submodules=none"];

const fileBlob = (mode = "", id = ""): string | null => (mode.startsWith("100") ? id : null);

export async function changedFiles(dir: string, from: string | null, to: string, request: PageRequest): Promise<Diff> {
  const position = await positionOf(dir, request, from ? [to, from] : [to]);
  const [newer, older = null] = position.commits;
  const output = streamFields(dir, [...DIFF, "-z", "--raw", "--numstat", older ?? EMPTY_TREE, newer, "--"]);
  const nextPath = async (): Promise<Buffer> => (await output.next()).value ?? Buffer.alloc(0);

  // Git lists every file, then the counts of every file in the same order.
  const items: ChangedFile[] = [];
  let [listed, counted] = [-position.skip, -position.skip];
  for await (const field of output) {
    const line = field.toString("latin1");
    if (line.startsWith(":")) {
      const [oldMode, mode, oldId, id, status] = line.slice(1).split(" ");
      const change = CHANGES[status?.[0] ?? ""] ?? "modified";
      const blobs = { oldBlob: fileBlob(oldMode, oldId), blob: fileBlob(mode, id) };
      const oldPath = change === "renamed" ? await nextPath() : null;
      const file = { path: await nextPath(), oldPath, change, additions: null, deletions: null, ...blobs };
      if (listed >= 0 && listed < position.limit) items.push(file);
      listed++;
      continue;
    }
    if (counted >= items.length) break;
    const [additions, deletions, path] = /^(\S+)\t(\S+)\t(.*)/s.exec(line)?.slice(1) ?? [];
    if (path === "") await nextPath().then(nextPath);
    const file = items[counted++];
    if (file && additions !== "-") Object.assign(file, { additions: Number(additions), deletions: Number(deletions) });
  }
  return { from: older, to: newer, items, next: listed > position.limit ? nextCursor(position) : null };
}

/** A unified diff. With `binary`, `git apply` can also make the binary files from it. */
export function streamPatch(dir: string, from: string | null, to: string, { binary = false } = {}): Promise<Readable> {
  return download(dir, [...DIFF, "--patch", ...(binary ? ["--binary"] : []), from ?? EMPTY_TREE, to, "--"]);
}
