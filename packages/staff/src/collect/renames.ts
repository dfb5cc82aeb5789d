/** Lets folders follow their owners to new names, with all that a grader has put in them. */
import { existsSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { parseOwnerName, parsePath } from "@coursegit/core/names";
import { type FolderStamp, readStamp, writeStamp } from "./clones.ts";
import type { CollectRun } from "./collect-run.ts";
import { folderOf } from "./collection.ts";
import type { PlannedEntry } from "./plan.ts";

function ownerOf(stamp: FolderStamp, plan: PlannedEntry[]): PlannedEntry | undefined {
  if (stamp.ownerId !== null) return plan.find(({ ownerId }) => ownerId === stamp.ownerId);
  // A folder that was collected without an ID is known by its name, or else by a commit that only one owner has.
  const withCommit = plan.filter(({ commit }) => commit === stamp.commit);
  return plan.find(({ owner }) => owner === stamp.owner) ?? (withCommit.length === 1 ? withCommit[0] : undefined);
}

/** Returns a note for each owner whose folder was moved. */
export async function followRenames(
  { collection, git }: CollectRun,
  url: string,
  plan: PlannedEntry[],
): Promise<Map<string, string>> {
  const notes = new Map<string, string>();
  const addNote = (owner: string, text: string) => notes.set(owner, `${notes.get(owner) ?? ""} ${text}`.trim());
  const setOrigin = (dir: string, { path }: PlannedEntry) =>
    git(dir, ["config", "remote.origin.url", `${url}/${path}.git`]);
  const usable = plan.filter(({ owner, path }) => parseOwnerName(owner) === owner && parsePath(path) === path);
  const moving: { stamp: FolderStamp; to: PlannedEntry; aside: string }[] = [];
  // Move all renamed folders aside before moving any into place, because two owners may have swapped names.
  for (const folder of readdirSync(collection.dir)) {
    const stamp = readStamp(collection, folder);
    if (!stamp) continue;
    const to = ownerOf(stamp, usable);
    if (to?.owner === stamp.owner) {
      if (stamp.ownerId === null) writeStamp(join(collection.dir, folder), { ...stamp, ownerId: to.ownerId });
      if (collection.task.renamed) await setOrigin(join(collection.dir, folder), to);
    } else if (to) {
      moving.push({ stamp, to, aside: collection.setAside(folder) });
    } else if (usable.some(({ owner, ownerId }) => owner === stamp.owner && ownerId !== null)) {
      addNote(stamp.owner, `This name was someone else's, whose folder is now ${collection.setAside(folder)}.`);
    }
  }
  for (const { stamp, to, aside } of moving) {
    const target = join(collection.dir, folderOf(to.owner));
    if (existsSync(target)) {
      addNote(to.owner, `What was collected under the name ${stamp.owner} is now in ${aside}.`);
      continue;
    }
    writeStamp(join(collection.dir, aside), { ...stamp, owner: to.owner, ownerId: to.ownerId });
    renameSync(join(collection.dir, aside), target);
    await setOrigin(target, to);
    addNote(to.owner, `Renamed from ${stamp.owner}. The folder has moved along.`);
  }
  return notes;
}
