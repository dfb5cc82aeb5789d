/**
 * An alias is an old path that still leads somewhere. It holds its target's ID, not its name. So it follows later
 * renamings, and never leads to something new that takes the name of a deleted target.
 */

import type { Facts } from "./facts.ts";
import { parsePath } from "./names.ts";
import { cloneUrls, type Settings } from "./settings.ts";

/** In the alias that a renamed user or group leaves behind, this stands for every course or every task. */
export const ANY = "*";

/** The path that a caller typed, and the path to which aliases led it. */
export interface Moved {
  from: string;
  to: string;
}

/** The columns of `aliases` that say what it means. */
export interface AliasColumns {
  inCourseId: number | null;
  inTaskId: number | null;
  path: string;
  courseId: number | null;
  taskId: number | null;
  repoId: string | null;
  userId: number | null;
  groupId: number | null;
  folder: string | null;
}

/** False for a row, written by SQL, that leads nowhere because it has a bad path, or not exactly one target. */
export function isValidAlias(alias: AliasColumns): boolean {
  const { inCourseId, inTaskId, path, courseId, taskId, repoId, userId, groupId, folder } = alias;
  if ([courseId, taskId, repoId, userId, groupId, folder].filter((target) => target !== null).length !== 1)
    return false;
  if ((inTaskId !== null && inCourseId === null) || (folder !== null && parsePath(folder) !== folder)) return false;
  const ofOwner = userId !== null || groupId !== null;
  const parents = [inCourseId, inTaskId].flatMap((id) => (id === null ? [] : ["parent"]));
  const names = [...parents, ...path.split("/").map((name) => (name === ANY && ofOwner ? "any" : name))];
  return parsePath(names.join("/")) === names.join("/") && (!ofOwner || names.length === 3);
}

export function movedOf({ movedFrom, name }: Facts): Moved | undefined {
  return movedFrom === undefined ? undefined : { from: movedFrom, to: name };
}

/** A sentence for someone who came by an old path, and the command that updates their clone. */
export function movedNotice(settings: Settings, { from, to }: Moved, via: "http" | "ssh"): [string, string] {
  return [
    `${from} has moved to ${to}. To give your clone the new address, run this in its folder:`,
    `  git remote set-url origin ${cloneUrls(settings, to)[via]}`,
  ];
}
