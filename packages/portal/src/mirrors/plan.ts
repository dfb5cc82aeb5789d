/** Works out what to push, and finds the refs on the other side that did not come from this repository. */
import type { Facts } from "@coursegit/core/facts";
import { isCommitId } from "@coursegit/core/names";
import { isRefName } from "@coursegit/core/refs";
import { batches } from "@coursegit/db/batches";
import type { Db } from "@coursegit/db/connection";
import { listStarterVersions } from "@coursegit/gate/access/starter-versions.queries";
import { lastRecorded } from "@coursegit/gate/record/push-record.queries";
import { git, lines } from "@coursegit/repos/git";
import { isHiddenRef } from "@coursegit/repos/visible-refs";

interface Sides {
  repo: { id: string; dir: string; facts: Facts };
  ours: Map<string, string>;
  theirs: Map<string, string>;
  /** Whether the repository has never been copied to this address. */
  isFirstCopy: boolean;
}

export interface Plan {
  refspecs: string[];
  /** Refs that the push would move or delete, though they hold someone else's work. */
  foreign: string[];
}

/** Other refs, such as refs/pull/1/head, belong to the other server, unless someone has pushed them here. */
const USERS_REFS = /^refs\/(heads|tags|notes)\//;

export async function planCopy(db: Db, { repo, ours, theirs, isFirstCopy }: Sides): Promise<Plan> {
  const onlyTheirs = [...theirs.keys()].filter((ref) => isRefName(ref) && !isHiddenRef(ref) && !ours.has(ref));
  const deletedHere = new Set<string>();
  for (const batch of batches(onlyTheirs))
    for (const ref of (await lastRecorded(db, repo.id, batch)).keys()) deletedHere.add(ref);
  const toDelete = onlyTheirs.filter((ref) => USERS_REFS.test(ref) || deletedHere.has(ref));
  const toSend = [...ours.keys()].filter((ref) => theirs.get(ref) !== ours.get(ref));

  // A repository keeps every commit that a rewind or a deletion left behind. So it has all that it ever sent.
  const replaced = [...toDelete, ...toSend.filter((ref) => theirs.has(ref))];
  const objectOf = (ref: string): string => theirs.get(`${ref}^{}`) ?? theirs.get(ref) ?? "";
  const known = await knownAmong(db, repo, replaced.map(objectOf));
  // A fork has the same commits, but under names of its own.
  const isStrangeName = (ref: string): boolean => isFirstCopy && !ours.has(ref) && !deletedHere.has(ref);

  return {
    // A new ref is not forced, so that it cannot replace one that the other side did not list.
    refspecs: [
      ...toDelete.map((ref) => `:${ref}`),
      ...toSend.map((ref) => `${theirs.has(ref) ? "+" : ""}${ours.get(ref)}:${ref}`),
    ],
    foreign: replaced.filter((ref) => !known.has(objectOf(ref)) || isStrangeName(ref)),
  };
}

/** The objects that the repository has, or had until a version of its starter code was withdrawn. */
async function knownAmong(db: Db, { dir, facts }: Sides["repo"], objects: string[]): Promise<Set<string>> {
  if (objects.length === 0) return new Set();
  const input = objects
    .filter(isCommitId)
    .map((object) => `${object}\n`)
    .join("");
  const found = lines(await git(dir, ["cat-file", "--batch-check=%(objectname)"], { input })).filter(isCommitId);
  const task = facts.place?.slot.kind === "source" ? null : facts.place?.task;
  const versions = task ? await listStarterVersions(db, task.id) : [];
  return new Set([...found, ...versions.map(({ commitId }) => commitId)]);
}
