/**
 * Reads a repository's content for the API and the pages. The caller is admitted and logged just as for a `git fetch`.
 */

import { quoted } from "@coursegit/core/fields";
import { HOW_TO_SEND } from "@coursegit/core/lfs-pointer";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { fullName } from "@coursegit/core/places";
import { shortRef } from "@coursegit/core/refs";
import { orThrow, throwRefusal } from "@coursegit/core/refusal";
import { shortCommit } from "@coursegit/core/text";
import { type Admission, admit } from "@coursegit/gate/access/admit";
import type { RepoName } from "@coursegit/gate/access/facts.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import type { Services } from "@coursegit/gate/services";
import type { ArchiveFormat } from "@coursegit/repos/content/archive";
import { changedFiles, type Diff, streamPatch } from "@coursegit/repos/content/diff";
import { type Commit, readCommit, readLog } from "@coursegit/repos/content/log";
import { splitPath } from "@coursegit/repos/content/paths";
import { pageOfRefs, type Ref, resolveRevision } from "@coursegit/repos/content/revisions";
import { findEntry, readTree, streamBlob, type Tree } from "@coursegit/repos/content/tree";
import { defaultBranch } from "@coursegit/repos/refs";
import type { Download } from "../frame/downloads.ts";
import {
  archiveContent,
  type FileChange,
  type FileEntry,
  streamFile,
  withLargeChanges,
  withLargeFile,
  withLargeFiles,
} from "./large-files.ts";

/** Without `ref`, the default branch. */
interface AtRevision {
  ref?: string;
}

/** Without `from`, the first parent of `to`. */
interface RevisionRange {
  from?: string;
  to?: string;
}

export async function admitReader(
  services: Services,
  caller: Caller,
  target: RepoName,
  what: string,
): Promise<Admission> {
  return orThrow(await admit(services, caller, { target, access: "read", action: `read ${what}` }));
}

/**
 * The commit that `ref` names, or null. Where new starter code is waiting to move the default branch, this gives the
 * commit that the branch will move to, as a fetch would.
 */
export async function commitOf({ dir, pending }: Admission, ref = "HEAD"): Promise<string | null> {
  const isDefault = pending && ["HEAD", pending.branch, shortRef(pending.branch)].includes(ref);
  return isDefault ? pending.to : resolveRevision(dir, ref);
}

export async function requireCommit(repo: Admission, ref = "HEAD"): Promise<string> {
  const { facts } = repo;
  const commit = await commitOf(repo, ref);
  if (commit) return commit;
  if (ref === "HEAD")
    throwRefusal("not-found", `${fullName(facts)} has no commit on its default branch.`, "Push one first.");
  const next = "Give the name of a branch or a tag, or a hash, without ~, ^ or the like.";
  throwRefusal("not-found", `${fullName(facts)} has no branch, tag or commit ${quoted(ref)}.`, next);
}

function notThere(kind: string, path: Buffer, commit: string): never {
  const why = `There is no ${kind} ${quoted(path.toString())} in commit ${shortCommit(commit)}.`;
  throwRefusal("not-found", why, "Check the spelling and the capitals against the tree.");
}

export async function refsOf({ dir }: Admission, page: PageRequest): Promise<Page<Ref> & { defaultBranch: string }> {
  return { defaultBranch: shortRef(await defaultBranch(dir)), ...(await pageOfRefs(dir, page)) };
}

export async function logOf(
  repo: Admission,
  query: AtRevision & PageRequest & { path?: Buffer },
): Promise<Page<Commit>> {
  return readLog(repo.dir, await requireCommit(repo, query.ref), query);
}

export async function treeOf(
  services: Services,
  repo: Admission,
  query: AtRevision & PageRequest & { path: Buffer; recursive?: boolean },
): Promise<Omit<Tree, "items"> & Page<FileEntry>> {
  const commit = await requireCommit(repo, query.ref);
  const tree = (await readTree(repo.dir, commit, query)) ?? notThere("folder", query.path, commit);
  return { ...tree, items: await withLargeFiles(services, repo, tree.items) };
}

export async function entryOf(
  services: Services,
  repo: Admission,
  ref: AtRevision["ref"],
  path: Buffer,
): Promise<FileEntry & { commit: string }> {
  const commit = await requireCommit(repo, ref);
  const entry = (await findEntry(repo.dir, commit, path)) ?? notThere("file or folder", path, commit);
  return { commit, ...(await withLargeFile(services, repo, entry)) };
}

/** A large file is sent in place of its pointer, unless `pointer` is set. */
export async function fileOf(
  services: Services,
  repo: Admission,
  { ref, path, pointer }: AtRevision & { path: Buffer; pointer?: boolean },
): Promise<Download> {
  const entry = await entryOf(services, repo, ref, path);
  if (entry.size === null) {
    throwRefusal("invalid", `${quoted(path.toString())} is a ${entry.type}, not a file.`, "Name a file instead.");
  }
  const name = splitPath(path).name.toString();
  if (!entry.largeFile || pointer) return { name, version: entry.id, open: () => streamBlob(repo.dir, entry) };
  if (entry.largeFile.missing) {
    throwRefusal(
      "not-found",
      `${quoted(path.toString())} is a large file (Git LFS), and its content is not on this server.`,
      HOW_TO_SEND,
    );
  }
  return { name, version: entry.largeFile.oid, open: () => streamFile(services, repo, entry) };
}

async function endsOf(repo: Admission, { from, to }: RevisionRange): Promise<[string | null, string]> {
  const newer = await requireCommit(repo, to);
  const older = from ? await requireCommit(repo, from) : (await readCommit(repo.dir, newer)).parents[0];
  return [older ?? null, newer];
}

export async function diffOf(
  services: Services,
  repo: Admission,
  query: RevisionRange & PageRequest,
): Promise<Omit<Diff, "items"> & Page<FileChange>> {
  const diff = await changedFiles(repo.dir, ...(await endsOf(repo, query)), query);
  return { ...diff, items: await withLargeChanges(services, repo, diff.items) };
}

export async function patchOf(repo: Admission, query: RevisionRange & { binary?: boolean }): Promise<Download> {
  const [from, to] = await endsOf(repo, query);
  return {
    name: `${shortCommit(to)}.patch`,
    version: `${from ?? "root"}-${to}${query.binary ? "-binary" : ""}`,
    open: () => streamPatch(repo.dir, from, to, query),
  };
}

/** Named `<repo>-<ref>-<commit>`. With `wrap`, its files lie in one folder of that name. */
export async function archiveOf(
  services: Services,
  repo: Admission,
  { ref = "HEAD", format, wrap }: AtRevision & { format: ArchiveFormat; wrap?: boolean },
): Promise<Download> {
  const commit = await requireCommit(repo, ref);
  const label = shortRef(ref === "HEAD" ? await defaultBranch(repo.dir) : ref);
  const parts = [fullName(repo.facts).split("/").at(-1), ...(commit.startsWith(label) ? [] : [label]), commit];
  const name = parts.join("-").replace(/[^\p{L}\p{N}._+-]/gu, "-");
  return {
    name: `${name}.${format}`,
    ...(await archiveContent(services, repo, { commit, format, folder: wrap ? name : "" })),
  };
}
