/** Tells readers which files are Git LFS pointers, and whether the repository has what they point to. */
import { createHash } from "node:crypto";
import type { Readable } from "node:stream";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import type { Admission } from "@coursegit/gate/access/admit";
import { objectsOfRepo } from "@coursegit/gate/lfs/objects.queries";
import type { Services } from "@coursegit/gate/services";
import { type ArchiveFormat, streamArchive } from "@coursegit/repos/content/archive";
import type { ChangedFile } from "@coursegit/repos/content/diff";
import { streamLfsArchive } from "@coursegit/repos/content/lfs-archive";
import { asListing } from "@coursegit/repos/content/output";
import { mayBePointer, type Pointers, pointersIn, readPointers } from "@coursegit/repos/content/pointers";
import { type Entry, streamBlob } from "@coursegit/repos/content/tree";
import { streamObject } from "@coursegit/repos/lfs-files";
import { LRUCache } from "lru-cache";
import type { Download } from "../frame/downloads.ts";
import { isLost } from "../lfs/download.ts";

export interface LargeFile extends LfsObject {
  /** The repository has the pointer, but the bytes were never sent, or the server has lost them. */
  missing: boolean;
}

/** `size` and `id` stay those of the pointer. */
export interface FileEntry extends Entry {
  largeFile: LargeFile | null;
}

export interface FileChange extends ChangedFile {
  oldLargeFile: LargeFile | null;
  largeFile: LargeFile | null;
}

/** By the pointer's blob ID. A pointer that gives an object another size does not point to it. */
async function lookUp(services: Services, repo: Admission, pointers: Pointers): Promise<Map<string, LargeFile>> {
  const sizes = await objectsOfRepo(services.db, repo.facts, [
    ...new Set([...pointers.values()].map(({ oid }) => oid)),
  ]);
  for (const [oid, size] of sizes) if (isLost(services, repo.id, { oid, size })) sizes.delete(oid);
  return new Map([...pointers].map(([id, { oid, size }]) => [id, { oid, size, missing: sizes.get(oid) !== size }]));
}

export async function withLargeFiles(services: Services, repo: Admission, entries: Entry[]): Promise<FileEntry[]> {
  const small = entries.filter(mayBePointer).map(({ id }) => id);
  const found = await lookUp(services, repo, await asListing((limits) => readPointers(repo.dir, small, limits)));
  return entries.map((entry) => ({ ...entry, largeFile: (entry.type === "file" && found.get(entry.id)) || null }));
}

export async function withLargeFile(services: Services, repo: Admission, entry: Entry): Promise<FileEntry> {
  const [found] = mayBePointer(entry) ? await withLargeFiles(services, repo, [entry]) : [];
  return found ?? { ...entry, largeFile: null };
}

export async function withLargeChanges(
  services: Services,
  repo: Admission,
  files: ChangedFile[],
): Promise<FileChange[]> {
  const blobs = files.flatMap(({ oldBlob, blob }) => [oldBlob, blob]).filter((id) => id !== null);
  const found = await lookUp(services, repo, await asListing((limits) => pointersIn(repo.dir, blobs, limits)));
  const at = (id: string | null): LargeFile | null => found.get(id ?? "") ?? null;
  return files.map((file) => ({ ...file, oldLargeFile: at(file.oldBlob), largeFile: at(file.blob) }));
}

/** The file's real content. The caller deals with one that is missing first. */
export async function streamFile({ settings }: Services, repo: Admission, entry: FileEntry): Promise<Readable> {
  if (entry.largeFile?.missing) throw new Error("the repository does not have this large file");
  return entry.largeFile ? streamObject(settings.repoRoot, entry.largeFile) : streamBlob(repo.dir, entry);
}

/** Commits that have no pointer. That cannot change, so git looks through each only once. */
const withoutPointers = new LRUCache<string, true>({ max: 10_000 });

async function pointersOfCommit(dir: string, commit: string): Promise<Pointers> {
  if (withoutPointers.get(commit)) return new Map();
  const pointers = await asListing((limits) => pointersIn(dir, [`${commit}^{tree}`], limits));
  if (pointers.size === 0) withoutPointers.set(commit, true);
  return pointers;
}

/** A commit without pointers gets git's own archive. */
export async function archiveContent(
  services: Services,
  repo: Admission,
  { commit, format, folder }: { commit: string; format: ArchiveFormat; folder: string },
): Promise<Omit<Download, "name">> {
  const { dir } = repo;
  const version = `${commit}${folder ? "-wrapped" : ""}.${format}`;
  const pointers = await pointersOfCommit(dir, commit);
  if (pointers.size === 0) return { version, open: () => streamArchive(dir, commit, format, folder) };

  const files = [...(await lookUp(services, repo, pointers)).values()];
  const key = ({ oid, size }: LfsObject): string => `${oid} ${size}`;
  const present = new Set(files.filter(({ missing }) => !missing).map(key));
  const missing = new Set(files.filter(({ missing }) => missing).map(key));
  const has = (object: LfsObject): boolean => present.has(key(object));
  return {
    // The same commit gives another archive once a missing object has arrived.
    version: `${createHash("sha256")
      .update([...missing].join())
      .digest("hex")
      .slice(0, 16)}-${version}`,
    headers: missing.size > 0 ? { "coursegit-missing-large-files": String(missing.size) } : {},
    open: () => streamLfsArchive({ root: services.settings.repoRoot, dir, commit, format, folder, pointers, has }),
  };
}
