/** What a roster does to the groups that exist: which of them it only renames, and whose work it leaves behind. */

import type { Warning } from "../reading/roster.ts";
import type { ExistingUser, Person } from "./person.ts";

export interface GroupRename {
  id: number;
  from: string;
  to: string;
}

/** Where the roster puts people. */
export interface Placement {
  students: Person[];
  /** By login. Whoever is not in it stays where they are. */
  groupOf: Map<string, string>;
  leavers: ExistingUser[];
}

interface ExistingGroups {
  groups: Map<string, number>;
  groupsOf: Map<number, string[]>;
}

/** A group that has work in tasks whose teams follow the groups. */
export interface GroupWithWork {
  id: number;
  name: string;
  memberIds: number[];
  /** As `course/task`. */
  workPaths: string[];
}

function groupByUserId({ students, groupOf }: Placement): Map<number, string> {
  return new Map(
    students.flatMap(({ login, account }): [number, string][] => {
      const group = groupOf.get(login);
      return account && group ? [[account.id, group]] : [];
    }),
  );
}

function tally(names: Iterable<string>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

/**
 * Finds the groups that the roster has under another name, with the same or nearly the same members. Renaming them
 * keeps their repositories with them.
 */
export function findRenames(placement: Placement, { groups, groupsOf }: ExistingGroups): GroupRename[] {
  const target = groupByUserId(placement);
  const sizes = tally(placement.groupOf.values());
  const leaving = new Set(placement.leavers.map(({ id }) => id));
  const membersOf = new Map([...groups.keys()].map((name): [string, number[]] => [name, []]));
  for (const [userId, names] of groupsOf) {
    if (!leaving.has(userId)) for (const name of names) membersOf.get(name)?.push(userId);
  }

  const matches: (GroupRename & { exact: boolean })[] = [];
  let dissolved = 0;
  for (const [from, id] of groups) {
    const members = membersOf.get(from) ?? [];
    const going = members.flatMap((userId) => target.get(userId) ?? []);
    if (going.length === 0 || going.includes(from)) continue;
    dissolved++;
    const [to, kept] = [...tally(going)].reduce((most, other) => (other[1] > most[1] ? other : most));
    const [lost, gained] = [members.length - kept, (sizes.get(to) ?? 0) - kept];
    // Two of three people often stay together by chance, so a team that both loses and gains must keep more.
    const isSameTeam = lost > 0 && gained > 0 ? kept >= 3 * Math.max(lost, gained) : kept > lost + gained;
    if (isSameTeam) matches.push({ id, from, to, exact: lost + gained === 0 });
  }
  // If at most half of the old groups have a match, the class was reshuffled. Similar teams are then chance, and only
  // exact matches count.
  const isReshuffle = matches.length * 2 <= dissolved;
  const wanted = matches.filter(({ exact }) => exact || !isReshuffle).map(({ exact, ...rename }) => rename);
  return withFreeNames(wanted, groups);
}

/** Drops each rename whose new name is taken. A name is free if no group has it, or if that group is renamed too. */
function withFreeNames(wanted: GroupRename[], groups: Map<string, number>): GroupRename[] {
  // Someone who is in two groups can make both want one name.
  const wishes = tally(wanted.map(({ to }) => to));
  const byNewName = new Map(wanted.filter(({ to }) => wishes.get(to) === 1).map((rename) => [rename.to, rename]));
  const givenUp = new Set([...byNewName.values()].map(({ from }) => from));
  const kept = [...groups.keys()].filter((name) => !givenUp.has(name));
  // A group that cannot have its new name keeps its old one, so the list grows as it is walked.
  for (const name of kept) {
    const blocked = byNewName.get(name);
    if (blocked) kept.push(blocked.from);
    byNewName.delete(name);
  }
  return [...byNewName.values()];
}

/**
 * Warns of each group that has pushed work and keeps none of its members. `groups` are those that the roster fills, by
 * their old names. `working` may also hold other groups of the course.
 */
export function warnOfLeftWork(
  placement: Placement,
  renames: GroupRename[],
  groups: Map<string, number>,
  working: GroupWithWork[],
): Warning[] {
  const target = groupByUserId(placement);
  const leaving = new Set(placement.leavers.map(({ id }) => id));
  const filled = new Set(placement.groupOf.values());
  const newNames = new Map(renames.map(({ id, to }) => [id, to]));
  return working.flatMap(({ id, name: oldName, memberIds, workPaths }) => {
    const name = newNames.get(id) ?? oldName;
    const isFilledByRoster = groups.get(oldName) === id;
    const moves = (userId: number): boolean => isFilledByRoster && (target.get(userId) ?? name) !== name;
    if (memberIds.some((userId) => !leaving.has(userId) && !moves(userId))) return [];
    const work = `The group ${name} has work in ${workPaths.join(", ")}`;
    if (isFilledByRoster && filled.has(name)) {
      const message = `${work}, and none of its members stays. Its new members get that work, and the credit for it.`;
      return [{ line: null, message: `${message} To avoid that, give the new team another name.` }];
    }
    if (memberIds.length === 0) return [];
    const message = `${work}, and is left without members. Nobody is credited with that work until someone joins it.`;
    return [{ line: null, message }];
  });
}
