/** Lets folders follow their owners to new names, with all that a grader has put in them. */
import { existsSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { parseOwnerName, parsePath } from "@coursegit/core/names";
import { type Mark, markOf, type Workshop, writeMark } from "./clones.ts";
import { folderOf } from "./collection.ts";
import type { Planned } from "./plan.ts";

function ownerOf(mark: Mark, plan: Planned[]): Planned | undefined {
  if (mark.ownerId !== null) return plan.find(({ ownerId }) => ownerId === mark.ownerId);
  // A folder that was collected without an ID is known by its name, or else by a commit that only one owner has.
  const withCommit = plan.filter(({ commit }) => commit === mark.commit);
  return plan.find(({ owner }) => owner === mark.owner) ?? (withCommit.length === 1 ? withCommit[0] : undefined);
}

/** Says what it did, by owner. */
export async function followRenames(
  { collection, git }: Workshop,
  url: string,
  plan: Planned[],
): Promise<Map<string, string>> {
  const said = new Map<string, string>();
  const say = (owner: string, text: string) => said.set(owner, `${said.get(owner) ?? ""} ${text}`.trim());
  const setOrigin = (dir: string, { path }: Planned) => git(dir, ["config", "remote.origin.url", `${url}/${path}.git`]);
  const usable = plan.filter(({ owner, path }) => parseOwnerName(owner) === owner && parsePath(path) === path);
  const moving: { mark: Mark; to: Planned; aside: string }[] = [];
  // All step aside before any moves in, as two owners may have swapped names.
  for (const folder of readdirSync(collection.dir)) {
    const mark = markOf(collection, folder);
    if (!mark) continue;
    const to = ownerOf(mark, usable);
    if (to?.owner === mark.owner) {
      if (mark.ownerId === null) writeMark(join(collection.dir, folder), { ...mark, ownerId: to.ownerId });
      if (collection.task.renamed) await setOrigin(join(collection.dir, folder), to);
    } else if (to) {
      moving.push({ mark, to, aside: collection.setAside(folder) });
    } else if (usable.some(({ owner, ownerId }) => owner === mark.owner && ownerId !== null)) {
      say(mark.owner, `This name was someone else's, whose folder is now ${collection.setAside(folder)}.`);
    }
  }
  for (const { mark, to, aside } of moving) {
    const target = join(collection.dir, folderOf(to.owner));
    if (existsSync(target)) {
      say(to.owner, `What was collected under the name ${mark.owner} is now in ${aside}.`);
      continue;
    }
    writeMark(join(collection.dir, aside), { ...mark, owner: to.owner, ownerId: to.ownerId });
    renameSync(join(collection.dir, aside), target);
    await setOrigin(target, to);
    say(to.owner, `Renamed from ${mark.owner}. The folder has moved along.`);
  }
  return said;
}
