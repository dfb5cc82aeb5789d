/**
 * People often zip a folder, and not its contents. That folder is the wrapper. This decides whether the files are taken
 * out of it.
 */
import { quoted } from "@coursegit/core/fields";
import { starterOf } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { staffOnlyAmong } from "@coursegit/core/staff-only";
import type { Admission } from "@coursegit/gate/access/admit";
import { findEntry } from "@coursegit/repos/content/tree";
import { git } from "@coursegit/repos/git";

interface PlannedUpload {
  paths: string[];
  /** The commit that the upload builds on. */
  parent: string | null;
  merge?: boolean;
  unwrap?: boolean;
  /** The task's staff-only patterns, for an upload to its source. Otherwise empty. */
  staffOnly: string;
}

function folderAround(paths: string[]): string | null {
  const [folder = ""] = paths[0]?.split("/") ?? [];
  return paths.every((path) => path.startsWith(`${folder}/`)) ? folder : null;
}

/**
 * The folder to take the files out of, or null to leave them. Refuses the upload if the choice would move a staff-only
 * file to a path that gets published.
 */
export async function wrapperOf(repo: Admission, zip: PlannedUpload): Promise<string | null> {
  const { paths, parent, merge, unwrap, staffOnly } = zip;
  const folder = folderAround(paths);
  if (folder === null) return null;
  const inner = (path: string): string => path.slice(folder.length + 1);
  // With the zip's paths, the matcher would also try the patterns inside a lone top folder. A merge or a later push can
  // put files beside that folder, so do not rely on it.
  const isStaffOnly = staffOnlyAmong(staffOnly, []);

  if (unwrap ?? (!merge && !(parent && (await isPartOfWork(repo, parent, folder))))) {
    const lost = paths.find((path) => isStaffOnly(path) && !isStaffOnly(inner(path)));
    if (!lost) return folder;
    if (unwrap) refuseExposing(lost, inner(lost), "Upload it without unwrap");
  }
  const lost = paths.find((path) => isStaffOnly(inner(path)) && !isStaffOnly(path));
  if (lost) refuseExposing(inner(lost), lost, `To take the files out of ${quoted(folder)}, set unwrap`);
  return null;
}

/**
 * Warns when all files were left in one folder that may be a wrapper after all: the branch does not have that folder,
 * or has one of its files at the top. There is no warning if the caller gave `unwrap`.
 */
export async function wrapperWarnings({ dir, facts }: Admission, zip: PlannedUpload): Promise<string[]> {
  const { paths, parent, unwrap, staffOnly } = zip;
  const folder = folderAround(paths);
  if (folder === null || unwrap !== undefined || paths.some(staffOnlyAmong(staffOnly, []))) return [];
  const starter = starterOf(facts)?.commit;
  if (starter && (await findEntry(dir, starter, Buffer.from(folder)))) return [];
  const atTop = new Set(parent ? (await git(dir, ["ls-tree", "-z", "--name-only", parent])).split("\0") : []);
  const twin = paths.map((path) => path.split("/")[1] ?? "").find((name) => name !== folder && atTop.has(name));
  if (atTop.has(folder) && !twin) return [];
  const effect = twin ? `, so ${quoted(`${folder}/${twin}`)} did not replace ${quoted(twin)}` : "";
  const advice = "If they belong at the top, upload again and set unwrap.";
  return [`All files of the zip are in the folder ${quoted(folder)} and were left there${effect}. ${advice}`];
}

function refuseExposing(hidden: string, open: string, advice: string): never {
  const why = `${quoted(hidden)} is staff-only, but this upload would put it at ${quoted(open)}, which is not.`;
  throwRefusal("conflict", why, `${advice}, or change the task's staff-only paths.`);
}

/**
 * A folder that the branch already has, such as src, is part of the work and no wrapper. The exception is a branch with
 * only that folder and desktop.ini, which an earlier upload failed to unwrap.
 */
async function isPartOfWork({ dir, facts }: Admission, parent: string, folder: string): Promise<boolean> {
  const has = async (commit: string, name: string) => (await findEntry(dir, commit, Buffer.from(name)))?.type;
  if ((await has(parent, folder)) !== "folder") return false;
  const starter = starterOf(facts)?.commit;
  if (!(await has(parent, "desktop.ini")) || (starter && (await has(starter, folder)))) return true;
  return (await git(dir, ["ls-tree", "-z", parent])).split("\0").filter(Boolean).length > 2;
}
