/** Brings one owner's folder to one commit, and never at the cost of what a grader did there. */
import { appendFileSync, existsSync, lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { formatBytes, shortCommit } from "@coursegit/core/text";
import { type Collection, folderOf, readIfThere } from "./collection.ts";
import type { Git } from "./git.ts";

/** A push of a few kilobytes can unfold into billions of files. */
const MAX_ENTRIES = 200_000;
const MAX_BYTES = 10e9;

/** Holds the owner, the commit that was collected and, where it is known, the owner's ID. */
const MARK = ".git/coursegit-collected";
/** Is there while files are being changed. */
const UPDATING = ".git/coursegit-updating";
/** Beats the student's .gitattributes, for the grader's own git too: files are as pushed, and start no program. */
const ATTRIBUTES = "* -filter -text -ident !eol !working-tree-encoding !diff !merge\n";

export interface Outcome {
  status: "new" | "updated" | "unchanged" | "missing" | "edited" | "failed";
  note?: string;
}

export interface Wanted {
  owner: string;
  ownerId: number | null;
  url: string;
  commit: string;
}

export interface Workshop {
  git: Git;
  collection: Collection;
  signal: AbortSignal;
}

export type Mark = Omit<Wanted, "url">;

/** What was collected into a folder, or null if the folder is not ours. */
export function markOf({ dir }: Pick<Collection, "dir">, folder: string): Mark | null {
  const [owner = "", commit = "", id] = readIfThere(join(dir, folder, MARK))?.split(" ") ?? [];
  return owner && folderOf(owner) === folder ? { owner, commit, ownerId: id ? Number(id) : null } : null;
}

export function writeMark(dir: string, { owner, commit, ownerId }: Mark): void {
  writeFileSync(join(dir, MARK), `${owner} ${commit} ${ownerId ?? ""}`.trimEnd());
}

const blankOf = ({ scratch }: Collection): string => join(scratch, ".blank");

/** Each new clone starts as a copy of this, which spares it a process. */
export async function makeBlank({ git, collection }: Workshop): Promise<void> {
  const blank = blankOf(collection);
  mkdirSync(blank);
  await git(blank, ["init", "--quiet", "--template=", "--initial-branch=main"]);
  mkdirSync(join(blank, ".git/info"), { recursive: true });
  writeFileSync(join(blank, ".git/info/attributes"), ATTRIBUTES);
  appendFileSync(join(blank, ".git/config"), "[core]\n\tsymlinks = false\n");
}

async function fetchCommit({ git, signal }: Workshop, dir: string, { url, commit }: Wanted): Promise<void> {
  // By its hash, as a force-push may have taken it off every branch. The ref lets a later fetch skip what is here.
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

async function checkOut({ git }: Workshop, dir: string, wanted: Wanted): Promise<void> {
  // The student's .gitignore must not decide which of the grader's files are worth keeping.
  await git(dir, ["checkout", "--quiet", "--detach", "--no-overwrite-ignore", wanted.commit]);
  writeMark(dir, wanted);
}

/** Built aside, so that a folder is whole or absent. */
async function clone(workshop: Workshop, wanted: Wanted): Promise<void> {
  const { collection } = workshop;
  const draft = join(collection.scratch, `@${folderOf(wanted.owner)}`);
  await cp(blankOf(collection), draft, { recursive: true });
  const origin = `[remote "origin"]\n\turl = "${wanted.url}"\n\tfetch = +refs/heads/*:refs/remotes/origin/*\n`;
  appendFileSync(join(draft, ".git/config"), origin);
  await fetchCommit(workshop, draft, wanted);
  await checkOut(workshop, draft, wanted);
  renameSync(draft, join(collection.dir, folderOf(wanted.owner)));
}

async function update(workshop: Workshop, dir: string, collected: string, wanted: Wanted): Promise<Outcome> {
  await fetchCommit(workshop, dir, wanted);
  const edited = (why: string): Outcome => ({
    status: "edited",
    note: `Left at ${shortCommit(collected)}, not ${shortCommit(wanted.commit)}: ${why}. Move the folder away and collect again.`,
  });
  const state = await workshop.git(dir, ["status", "--porcelain=v2", "--branch", "-uno", "--ignore-submodules"]);
  const head = /^# branch\.oid (\w+)/m.exec(state)?.[1];
  if (head !== collected && head !== wanted.commit) return edited("it has commits of yours, or another is checked out");
  if (head !== wanted.commit && /^[^#]/m.test(state.trim())) return edited("files in it were changed");

  writeFileSync(join(dir, UPDATING), "");
  try {
    await checkOut(workshop, dir, wanted);
  } catch (error) {
    // With these words git has refused before it touched anything.
    if (!/would be (overwritten|removed)|would lose untracked/.test((error as Error).message)) throw error;
    rmSync(join(dir, UPDATING));
    return edited("files that were added to it would be overwritten");
  }
  rmSync(join(dir, UPDATING));
  return { status: "updated" };
}

export async function bringUpToDate(workshop: Workshop, wanted: Wanted): Promise<Outcome> {
  const { collection } = workshop;
  const folder = folderOf(wanted.owner);
  const dir = join(collection.dir, folder);
  let note: string | undefined;
  if (lstatSync(dir, { throwIfNoEntry: false })) {
    const mark = markOf(collection, folder);
    if (!mark) throw new Error(`${folder} is in the way: collect did not make it. Move it away.`);
    if (!existsSync(join(dir, UPDATING))) {
      if (mark.commit === wanted.commit) return { status: "unchanged" };
      return update(workshop, dir, mark.commit, wanted).catch((error) => {
        throw new Error(`Its folder was not updated from ${shortCommit(mark.commit)}. ${error.message}`);
      });
    }
    // Half of an update cannot be told from a grader's edits.
    note = `An earlier run stopped half-way. Its folder is now ${collection.setAside(folder)}.`;
  }
  await clone(workshop, wanted).catch((error) => {
    throw note ? new Error(`${note} ${error.message}`) : error;
  });
  return { status: "new", note };
}
