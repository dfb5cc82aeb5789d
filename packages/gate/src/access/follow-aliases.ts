/** Finds where an old path leads. `accessFacts` calls this only for a path that leads nowhere by itself. */
import { ANY, isValidAlias } from "@coursegit/core/aliases";
import { ADMIN, type Facts, type Standing } from "@coursegit/core/facts";
import { NO_TASK, parsePath, type RepoPath } from "@coursegit/core/names";
import { fullName } from "@coursegit/core/places";
import type { Db } from "@coursegit/db/connection";
import { or } from "drizzle-orm";
import {
  type AliasRow,
  type AliasScope,
  aliasesAt,
  OUTSIDE_COURSES,
  plainRepoAsOf,
  selectAliases,
} from "./aliases.queries.ts";
import { findStanding } from "./standings.queries.ts";

type LookUp = (target: { path: RepoPath } | { id: string }) => Promise<Facts>;

/** Whether the path names nothing, for any caller. `course/task` names something even for those who get no repository. */
export function leadsNowhere({ name, place, repo }: Facts): boolean {
  return !repo && (!place || (place.slot.kind === "nobody" && name.split("/").length > 2));
}

/** The facts of what the path leads to, with its present path as their `name`. Null if no alias leads anywhere. */
export async function followAliases(db: Db, typed: RepoPath, lookUp: LookUp): Promise<Facts | null> {
  let path = typed;
  // Each alias puts real names in place of at least one typed name. So this many rounds are enough, and end any circle.
  for (let left = typed.split("/").length; left > 0; left--) {
    const match = await closestAlias(db, path);
    if (!match || match.alias.targetDeleted || !isValidAlias(match.alias)) return null;
    const { alias, rest } = match;
    if (alias.repoId !== null) return rest.length === 0 ? factsOfRepo(alias.repoId, lookUp) : null;
    const next = parsePath([...newNames(alias, path), ...rest].join("/"));
    if (!next) return null;
    if (alias.folder !== null) {
      // A folder has no ID. So that its alias never leads into something newer, it covers only what was there at first.
      const id = await plainRepoAsOf(db, next, alias.createdAt);
      return id === null ? null : factsOfRepo(id, lookUp);
    }
    const facts = await lookUp({ path: next });
    const ownerId = alias.userId ?? alias.groupId;
    if (ownerId !== null) {
      // A task with groups of its own may have another group of that name.
      const slot = facts.place?.slot;
      return slot?.kind === (alias.userId === null ? "group" : "user") && slot.id === ownerId ? facts : null;
    }
    if (!leadsNowhere(facts)) return facts;
    path = next;
  }
  return null;
}

async function factsOfRepo(id: string, lookUp: LookUp): Promise<Facts | null> {
  const facts = await lookUp({ id });
  const name = facts.repo?.path ?? (facts.repo && facts.place ? fullName(facts) : "");
  return parsePath(name) === name ? { ...facts, name } : null;
}

/** What replaces the part of the path that the alias matched. */
function newNames({ course, task, login, group, folder }: AliasRow, path: RepoPath): string[] {
  const owner = login ?? group;
  if (owner !== null) return [...path.split("/").slice(0, 2), owner];
  return [folder ?? course?.name ?? "", ...(task === null ? [] : [task])];
}

interface SplitPath {
  /** The course, or the task, that the path's first names are the real names of. */
  standing: Standing | null;
  scope: AliasScope;
  /** The names after those. */
  names: string[];
}

/** Real names win: under the name of a course or a task, only its own aliases count. */
export async function splitAtRealNames(db: Db, path: RepoPath): Promise<SplitPath> {
  const all = path.split("/");
  const [course = "", task] = all;
  const inCourse = await findStanding(db, ADMIN, course, null);
  const standing = (inCourse && task !== undefined && (await findStanding(db, ADMIN, course, task))) || inCourse;
  if (!standing) return { standing, scope: OUTSIDE_COURSES, names: all };
  const scope = { inCourseId: standing.course.id, inTaskId: standing.task?.id ?? null };
  return { standing, scope, names: all.slice(standing.task ? 2 : 1) };
}

/** For the names a, b and c: `a`, `a/b` and `a/b/c`. */
export const beginningsOf = (names: string[]): string[] => names.map((_, last) => names.slice(0, last + 1).join("/"));

/** The alias that matches the most of the path, or else that of a renamed owner. `rest` is the names after the match. */
async function closestAlias(db: Db, path: RepoPath): Promise<{ alias: AliasRow; rest: string[] } | null> {
  const split = await splitAtRealNames(db, path);
  const { scope, names } = split;
  const rows = await selectAliases(db, or(aliasesAt(scope, beginningsOf(names)), renamedOwner(split)));
  const lengthOf = (row: AliasRow): number => (row.path.startsWith(ANY) ? 0 : row.path.split("/").length);
  const [alias] = rows.sort((a, b) => lengthOf(b) - lengthOf(a));
  return alias ? { alias, rest: names.slice(lengthOf(alias) || names.length) } : null;
}

/** Selects the alias of a user, or of a course's group, whose old name the path ends in. */
function renamedOwner({ standing, scope, names }: SplitPath) {
  const namesAnOwner = standing?.task ? names.length === 1 : names[0] === NO_TASK;
  if (!standing || !namesAnOwner) return undefined;
  return (standing.task ?? standing.course).mode === "group"
    ? aliasesAt({ ...scope, inTaskId: null }, [`${ANY}/${names.at(-1)}`])
    : aliasesAt(OUTSIDE_COURSES, [`${ANY}/${ANY}/${names.at(-1)}`]);
}
