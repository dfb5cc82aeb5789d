/** The files and folders of a commit. */
import { isUtf8 } from "node:buffer";
import type { Readable } from "node:stream";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { positionOf, takePage } from "./cursor.ts";
import { download, streamFields } from "./output.ts";
import { joinPath, ROOT, splitPath } from "./paths.ts";

export const ENTRY_TYPES = ["file", "folder", "symlink", "submodule"] as const;

export interface Entry {
  /** From the top of the repository. */
  path: Buffer;
  type: (typeof ENTRY_TYPES)[number];
  /** Like `100644`, or `100755` for an executable. */
  mode: string;
  /** The object's hash. */
  id: string;
  /** In bytes. Null for a folder or a submodule. */
  size: number | null;
}

const TYPES: Record<string, Entry["type"]> = { "040000": "folder", "120000": "symlink", "160000": "submodule" };

async function* entries(dir: string, folder: Buffer, args: string[]): AsyncGenerator<Entry> {
  for await (const field of streamFields(dir, ["ls-tree", "-z", "--long", ...args])) {
    const tab = field.indexOf("\t");
    const [mode = "", , id = "", size = ""] = field.toString("latin1", 0, tab).split(/ +/);
    const path = joinPath(folder, field.subarray(tab + 1));
    yield { path, type: TYPES[mode] ?? "file", mode, id, size: /^\d+$/.test(size) ? Number(size) : null };
  }
}

/** Every file and folder of a commit. Leaving the loop kills git. */
export function allEntries(dir: string, commit: string): AsyncIterable<Entry> {
  return entries(dir, ROOT, ["-r", "-t", commit]);
}

/** What lies at a path that `decodePath` gave. The root is a folder with the commit's own hash. No symlink is followed. */
export async function findEntry(dir: string, commit: string, path: Buffer): Promise<Entry | null> {
  if (path.length === 0) return { path, type: "folder", mode: "040000", id: commit, size: null };
  for await (const entry of await candidates(dir, commit, path)) if (entry.path.equals(path)) return entry;
  return null;
}

/** Node can pass only UTF-8 as an argument. Any other name is looked for in its folder's listing. */
async function candidates(dir: string, commit: string, path: Buffer): Promise<AsyncIterable<Entry> | Entry[]> {
  if (isUtf8(path)) return entries(dir, ROOT, [commit, "--", path.toString()]);
  const folder = await findEntry(dir, commit, splitPath(path).folder);
  return folder?.type === "folder" ? entries(dir, folder.path, [folder.id]) : [];
}

export interface Tree extends Page<Entry> {
  commit: string;
}

/** In git's order. `recursive` lists all that lies below. Null if the path is no folder. */
export async function readTree(
  dir: string,
  commit: string,
  { path = ROOT, recursive, ...request }: PageRequest & { path?: Buffer; recursive?: boolean },
): Promise<Tree | null> {
  const position = await positionOf(dir, request, [commit]);
  const folder = await findEntry(dir, position.commits[0], path);
  if (folder?.type !== "folder") return null;
  const all = entries(dir, path, [...(recursive ? ["-r", "-t"] : []), folder.id]);
  return { commit: position.commits[0], ...(await takePage(all, position)) };
}

/** The bytes of a file, or a symlink's target, exactly as committed. */
export function streamBlob(dir: string, { id }: Pick<Entry, "id">): Promise<Readable> {
  return download(dir, ["cat-file", "blob", id]);
}
