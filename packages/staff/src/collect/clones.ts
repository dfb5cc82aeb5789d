/** Brings one owner's folder to one commit, without ever losing what a grader has changed or added there. */
import { appendFileSync, existsSync, lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { formatBytes, shortCommit } from "@coursegit/core/text";
import { type CollectRun, MAX_BYTES } from "./collect-run.ts";
import { type Collection, folderOf, readIfThere } from "./collection.ts";
import { fillLargeFiles, largeFilesChanged, putPointersBack } from "./large-files.ts";

/** A push of a few kilobytes can unfold into billions of files. */
const MAX_ENTRIES = 200_000;

/** This file holds the owner, the commit that was collected and, where it is known, the owner's ID. */
const STAMP_FILE = ".git/coursegit-collected";
/** This file exists while a checkout runs, so that the next run can tell if it was interrupted. */
const UPDATING_FILE = ".git/coursegit-updating";
/** Overrides the student's .gitattributes, also when the grader runs git: files stay as pushed, and no filter runs. */
const ATTRIBUTES = "* -filter -text -ident !eol !working-tree-encoding !diff !merge\n";

export interface FolderOutcome {
  status: "new" | "updated" | "unchanged" | "missing" | "edited" | "failed";
  note?: string;
}

export interface WantedCommit {
  owner: string;
  ownerId: number | null;
  url: string;
  commit: string;
}

/** Which commit of which owner a folder holds. It is stored in the folder. */
export type FolderStamp = Omit<WantedCommit, "url">;

/** What was collected into a folder, or null if the folder is not ours. */
export function readStamp({ dir }: Pick<Collection, "dir">, folder: string): FolderStamp | null {
  const [owner = "", commit = "", id] = readIfThere(join(dir, folder, STAMP_FILE))?.split(" ") ?? [];
  return owner && folderOf(owner) === folder ? { owner, commit, ownerId: id ? Number(id) : null } : null;
}

export function writeStamp(dir: string, { owner, commit, ownerId }: FolderStamp): void {
  writeFileSync(join(dir, STAMP_FILE), `${owner} ${commit} ${ownerId ?? ""}`.trimEnd());
}

const emptyRepoOf = ({ scratch }: Collection): string => join(scratch, ".blank");

/** Makes an empty repository. Each new clone starts as a copy of it, which is quicker than running `git init`. */
export async function makeEmptyRepo({ git, collection }: CollectRun): Promise<void> {
  const empty = emptyRepoOf(collection);
  mkdirSync(empty);
  await git(empty, ["init", "--quiet", "--template=", "--initial-branch=main"]);
  mkdirSync(join(empty, ".git/info"), { recursive: true });
  writeFileSync(join(empty, ".git/info/attributes"), ATTRIBUTES);
  appendFileSync(join(empty, ".git/config"), "[core]\n\tsymlinks = false\n");
}

async function fetchCommit({ git, signal }: CollectRun, dir: string, { url, commit }: WantedCommit): Promise<void> {
  // Fetch by hash, as a force-push may have taken the commit off every branch. The ref lets later fetches skip it.
  const options = ["--quiet", "--no-tags", "--no-recurse-submodules", "--no-write-fetch-head"];
  await git(dir, ["fetch", ...options, url, `${commit}:refs/collected/${commit}`], { signal });

  let [entries, bytes, unfinished] = [0, 0, ""];
  function onOutput(text: string): void {
    const lines = (unfinished + text).split("\n");
    unfinished = lines.pop() ?? "";
    entries += lines.length;
    for (const line of lines) bytes += Number(/ (\d+)\t/.exec(line)?.[1] ?? 0);
    if (entries > MAX_ENTRIES) throw new Error(`It has over ${MAX_ENTRIES} files and folders.`);
    if (bytes > MAX_BYTES) throw new Error(`Its files take over ${formatBytes(MAX_BYTES)}.`);
  }
  await git(dir, ["ls-tree", "-r", "-t", "-l", commit], { signal, onOutput });
}

async function checkOut({ git }: CollectRun, dir: string, wanted: WantedCommit): Promise<void> {
  // The student's .gitignore must not decide which of the grader's files are worth keeping.
  await git(dir, ["checkout", "--quiet", "--detach", "--no-overwrite-ignore", wanted.commit]);
  writeStamp(dir, wanted);
}

/** Clones in the scratch folder and then renames, so that an interrupted run leaves no half-made folder. */
async function clone(run: CollectRun, wanted: WantedCommit): Promise<Pick<FolderOutcome, "note">> {
  const { collection } = run;
  const draft = join(collection.scratch, `@${folderOf(wanted.owner)}`);
  await cp(emptyRepoOf(collection), draft, { recursive: true });
  const origin = `[remote "origin"]\n\turl = "${wanted.url}"\n\tfetch = +refs/heads/*:refs/remotes/origin/*\n`;
  appendFileSync(join(draft, ".git/config"), origin);
  await fetchCommit(run, draft, wanted);
  await checkOut(run, draft, wanted);
  const { note } = await fillLargeFiles(run, draft, wanted.url);
  renameSync(draft, join(collection.dir, folderOf(wanted.owner)));
  return { note };
}

async function update(run: CollectRun, dir: string, collected: string, wanted: WantedCommit): Promise<FolderOutcome> {
  await fetchCommit(run, dir, wanted);
  const edited = (why: string): FolderOutcome => ({
    status: "edited",
    note: `Left at ${shortCommit(collected)}, not ${shortCommit(wanted.commit)}: ${why}. Move the folder away and collect again.`,
  });
  const state = await run.git(dir, ["status", "--porcelain=v2", "--branch", "-uno", "--ignore-submodules"]);
  const head = /^# branch\.oid (\w+)/m.exec(state)?.[1];
  if (head !== collected && head !== wanted.commit) return edited("it has commits of yours, or another is checked out");
  if (head !== wanted.commit && /^[^#]/m.test(state.trim())) return edited("files in it were changed");
  if (await largeFilesChanged(dir)) return edited("files in it were changed");

  writeFileSync(join(dir, UPDATING_FILE), "");
  await putPointersBack(run, dir);
  try {
    await checkOut(run, dir, wanted);
  } catch (error) {
    // These messages mean that git refused the checkout before it changed any file.
    if (!/would be (overwritten|removed)|would lose untracked/.test((error as Error).message)) throw error;
    rmSync(join(dir, UPDATING_FILE));
    await fillLargeFiles(run, dir, wanted.url);
    return edited("files that were added to it would be overwritten");
  }
  rmSync(join(dir, UPDATING_FILE));
  return { status: "updated" };
}

async function collectAgain(
  run: CollectRun,
  dir: string,
  collected: string,
  wanted: WantedCommit,
): Promise<FolderOutcome> {
  const moves = collected !== wanted.commit;
  if (moves) {
    const outcome = await update(run, dir, collected, wanted).catch((error) => {
      throw new Error(`Its folder was not updated from ${shortCommit(collected)}. ${error.message}`);
    });
    if (outcome.status === "edited") return outcome;
  }
  // Also at the same commit: the last run may have stopped here, or a missing file may have arrived since.
  const { filled, note } = await fillLargeFiles(run, dir, wanted.url);
  return { status: moves || filled > 0 ? "updated" : "unchanged", note };
}

export async function bringUpToDate(run: CollectRun, wanted: WantedCommit): Promise<FolderOutcome> {
  const { collection } = run;
  const folder = folderOf(wanted.owner);
  const dir = join(collection.dir, folder);
  let note: string | undefined;
  if (lstatSync(dir, { throwIfNoEntry: false })) {
    const stamp = readStamp(collection, folder);
    if (!stamp) throw new Error(`${folder} is in the way: collect did not make it. Move it away.`);
    if (!existsSync(join(dir, UPDATING_FILE))) return collectAgain(run, dir, stamp.commit, wanted);
    // An interrupted checkout looks like a grader's edits, so keep the folder, and clone afresh.
    note = `An earlier run stopped half-way. Its folder is now ${collection.setAside(folder)}.`;
  }
  const cloned = await clone(run, wanted).catch((error) => {
    throw note ? new Error(`${note} ${error.message}`) : error;
  });
  return { status: "new", note: [note, cloned.note].filter(Boolean).join(" ") || undefined };
}
