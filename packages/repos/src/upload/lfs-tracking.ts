/** Asks git which files of an upload belong into Git LFS, by the `.gitattributes` that its commit will have. */
import { join } from "node:path";
import { streamFields } from "../content/output.ts";
import { git } from "../git.ts";
import { LFS_CONFIG, lfsUrlIn, MAX_LFS_CONFIG_BYTES } from "../lfs-config.ts";
import { draftCommit, type NewCommit } from "./draft.ts";

/** A few kilobytes of nested trees can hold millions of them. */
const MAX_SETTINGS_FILES = 1000;

const isSettingsFile = (path: string): boolean => path === LFS_CONFIG || /(^|\/)\.gitattributes$/.test(path);

export interface LfsTracking {
  paths: Set<string>;
  /** The LFS server that the commit's `.lfsconfig` names. */
  server: URL | null;
}

export async function lfsTracking(repo: string, scratch: string, wanted: NewCommit): Promise<LfsTracking> {
  const none = { paths: new Set<string>(), server: null };
  const kept = wanted.merge && wanted.parent ? await settingsFiles(repo, wanted.parent) : [];
  const files = wanted.files.filter(({ path }) => isSettingsFile(path));
  if (kept.length === 0 && files.length === 0) return none;

  const { dir, commit } = await draftCommit(repo, join(scratch, "tracking"), { ...wanted, parent: null, files });
  // Of two entries for one path the later counts, so the zip's file replaces the parent's.
  const entries = [...kept, ...(await settingsFiles(dir, commit))];
  const env = { GIT_INDEX_FILE: join(dir, "index"), GIT_ATTR_NOSYSTEM: "1" };
  const index = entries.map(({ mode, id, path }) => `${mode} ${id}\t${path}\0`).join("");
  await git(dir, ["update-index", "-z", "--index-info"], { env, input: index });

  const asked = wanted.files.map(({ path }) => path).filter((path) => !isSettingsFile(path));
  const input = asked.map((path) => `${path}\0`).join("");
  // Git answers with three fields for each path, in the order asked. The last is the attribute's value.
  const fields = (await git(dir, ["check-attr", "--cached", "-z", "--stdin", "filter"], { env, input })).split("\0");
  const config = entries.findLast(({ path }) => path === LFS_CONFIG);
  return {
    paths: new Set(asked.filter((_, n) => fields[n * 3 + 2] === "lfs")),
    server: config && config.size <= MAX_LFS_CONFIG_BYTES ? await lfsUrlIn(dir, config.id) : null,
  };
}

async function settingsFiles(dir: string, commit: string) {
  const found: { mode: string; id: string; size: number; path: string }[] = [];
  for await (const field of streamFields(dir, ["ls-tree", "-r", "-l", "-z", commit])) {
    const [, mode = "", id = "", size, path = ""] = /^(100\d+) blob (\w+) +(\d+)\t(.*)/s.exec(field.toString()) ?? [];
    if (isSettingsFile(path) && found.push({ mode, id, size: Number(size), path }) === MAX_SETTINGS_FILES) break;
  }
  return found;
}
