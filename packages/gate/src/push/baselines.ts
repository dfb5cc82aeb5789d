/**
 * Finds the baselines of a push: the commits that its protected files are compared with. Not just any ancestor will do.
 * Only the last commit of a push is checked, so an earlier one may have altered the files.
 */
import type { Facts } from "@coursegit/core/facts";
import { starterOf } from "@coursegit/core/places";
import type { Db } from "@coursegit/db/connection";
import { eachEntry, objectSizes, type PushInspection, sharedCommit } from "@coursegit/repos/inspection";
import { readRef } from "@coursegit/repos/refs";
import { listStarterVersions, type StarterVersion } from "../access/starter-versions.queries.ts";
import { defaultBranchEnds, defaultBranchMoves } from "../record/default-branch.queries.ts";

const MAX_MOVES = 1000;
const MAX_COMMITS_BACK = 10_000;

/** A push that brings a branch from one starter version to another. Each version is given as its commit. */
export interface StarterUpdate {
  from: string | null;
  to: string;
  /**
   * The newest version that the branch has ever had. Neither a force-push nor a new default branch makes the server
   * forget it.
   */
  newestSeen: string | null;
  /**
   * Set if either version was withdrawn. Git's merge may then rightly keep a file as it was, so that is allowed too.
   */
  optional: boolean;
}

export interface Baselines {
  defaultBranch: string;
  head: string | null;
  /** The newest commit in the history of `tip` at which the default branch has stood, or else its starter version. */
  acceptedAncestor(tip: string): Promise<string | null>;
  /**
   * The starter update that `tip` brings to a branch that stands at `base`. Null if there is none, or if it goes back
   * to an older version. `mayCount` says that the branch is the default branch or may become it.
   */
  starterUpdate(base: string | null, tip: string, mayCount: boolean): Promise<StarterUpdate | null>;
}

function lazy<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}

export async function baselinesOf(
  db: Db,
  facts: Facts,
  push: PushInspection,
  defaultBranch: string,
): Promise<Baselines> {
  const head = await readRef(push.dir, defaultBranch);
  const current = starterOf(facts)?.commit;
  const [repoId, taskId] = [facts.repo?.id ?? "", facts.place?.task?.id];
  const present = async (commits: string[]) => [...(await objectSizes(push, commits)).keys()];

  const versions = lazy(async () =>
    taskId && facts.place?.slot.kind !== "source" ? listStarterVersions(db, taskId) : [],
  );
  // Every version is an ancestor of one of these: the current version, or a withdrawn one that the repository still
  // has.
  const lineEnds = lazy(async () => [
    ...(current ? [current] : []),
    ...(await present((await versions()).filter((row) => row.withdrawnAt).map((row) => row.commitId))),
  ]);
  const accepted = lazy(async () => new Set([head, ...(await defaultBranchMoves(db, repoId, MAX_MOVES)).flat()]));

  async function newestVersionIn(commits: string[], ends: string[]): Promise<StarterVersion | undefined> {
    const shared = new Set<string | null>();
    for (const end of commits.length > 0 ? ends : []) shared.add(await sharedCommit(push, end, commits));
    return (await versions()).findLast((row) => shared.has(row.commitId));
  }

  const versionsIn = new Map<string, StarterVersion | undefined>();
  async function versionIn(commit: string): Promise<StarterVersion | undefined> {
    if (!versionsIn.has(commit)) versionsIn.set(commit, await newestVersionIn([commit], await lineEnds()));
    return versionsIn.get(commit);
  }

  const abandoned = lazy(async () => {
    const rewinds = await defaultBranchMoves(db, repoId, MAX_MOVES, { rewinds: true });
    // With this many force-pushes the list is cut short, and an earlier one may have left any version behind. So assume
    // the newest.
    if (rewinds.length === MAX_MOVES && current) return [current];
    return present([...rewinds.map(([before]) => before), ...(await defaultBranchEnds(db, repoId))]);
  });

  return {
    defaultBranch,
    head,

    async acceptedAncestor(tip) {
      const candidates = await accepted();
      if (candidates.has(tip)) return tip;
      let found: string | undefined;
      await eachEntry(push, ["rev-list", "--date-order", `--max-count=${MAX_COMMITS_BACK}`, tip], {}, (commit) => {
        if (candidates.has(commit)) found ??= commit;
      });
      return found ?? (await versionIn(tip))?.commitId ?? null;
    },

    async starterUpdate(base, tip, mayCount) {
      const from = base ? await versionIn(base) : undefined;
      if (from && from.commitId === current && (await lineEnds()).length === 1) return null;
      const to = await versionIn(tip);
      if (!to || to === from) return null;
      const history = [...(base ? [base] : []), ...(mayCount ? await abandoned() : [])];
      const seen = await newestVersionIn(history, current ? [current] : []);
      if (seen && seen.version > to.version) return null;
      const optional = Boolean(from?.withdrawnAt || to.withdrawnAt);
      return { from: from?.commitId ?? null, to: to.commitId, newestSeen: seen?.commitId ?? null, optional };
    },
  };
}
