/**
 * Removes the objects of withdrawn versions from a task's starter store. The task's repositories borrow objects from
 * that store, so each first gets a copy of what it still needs. After a crash this can be run again.
 */

import { setTimeout as sleep } from "node:timers/promises";
import { KEPT_REFS, MAIN_REF, NO_COMMIT, STARTER_REF } from "@coursegit/core/refs";
import { addPossibleReads, type StarterVersion } from "@coursegit/gate/access/starter-versions.queries";
import { describeFault } from "@coursegit/gate/logging/log";
import type { Services } from "@coursegit/gate/services";
import { exists, repoDir } from "@coursegit/repos/folders";
import { GitError } from "@coursegit/repos/git";
import { defaultBranch, moveRef, readRef, readRefs } from "@coursegit/repos/refs";
import {
  deleteSetAside,
  keepAllObjects,
  keepNeededObjects,
  planRemoval,
  pushesUnderWay,
  type Removal,
  setAside,
  storedVersions,
  unlinkPacks,
} from "@coursegit/repos/starter-removal";
import { borrowersOf, starterDir } from "@coursegit/repos/starter-store";
import { refHistoryOf } from "../repositories/ref-history.queries.ts";
import { objectKeeper } from "./lfs-objects.ts";
import { newestOf } from "./publish.ts";

interface Withdrawal {
  taskId: number;
  versions: StarterVersion[];
  /** The commit that a branch moves to if it stands at a withdrawn version. Null deletes such a branch. */
  base: string | null;
  /** The withdrawn commits that a repository is to keep. `offered` is the commit of its branch `starter`. */
  keptBy(repoId: string, offered: string | null): string[];
}

const WAIT_FOR_PUSHES_MILLISECONDS = 10_000;
const REPOSITORIES_AT_ONCE = 4;

/**
 * Returns the IDs of the repositories that could not be dealt with. If there are any, the removed objects are set aside
 * for another run, and not deleted.
 */
export async function removeWithdrawn(services: Services, job: Withdrawal): Promise<string[]> {
  const { repoRoot } = services.settings;
  const removal = await removalFor(starterDir(repoRoot, job.taskId), job.versions);
  if (removal.packs.length === 0) return [];

  // There are two rounds over the repositories. The first copies what each needs, and then the objects leave the store.
  // The second copies what pushes have come to need meanwhile.
  const secured = new Map<string, string>();
  const keepingAll = new Set<string>();
  const keepLfsObjects = await objectKeeper(services.db, job.taskId, removal);
  async function secure(id: string, dir: string, tips: string[]): Promise<void> {
    if (tips.length === 0 || keepingAll.has(id) || secured.get(id) === tips.join()) return;
    const kept = await keepNeededObjects(dir, removal, tips).catch(async (error) => {
      services.log.warn({ repoId: id, fault: describeFault(error) }, "a repository keeps all withdrawn versions");
      await keepAllObjects(dir, removal);
      keepingAll.add(id);
      return [...removal.objects];
    });
    await keepLfsObjects(id, kept);
    secured.set(id, tips.join());
  }
  const failed = new Set<string>();
  async function round(before?: (dir: string) => Promise<string[]>): Promise<void> {
    const waiting = (await borrowersOf(repoRoot, job.taskId)).values();
    const work = async (): Promise<void> => {
      for (const id of waiting) {
        const dir = repoDir(repoRoot, id);
        try {
          const extra = (await before?.(dir)) ?? [];
          await secure(id, dir, [...extra, ...(await resetBranches(services, job, removal, { id, dir }))]);
          await unlinkPacks(dir, removal);
          failed.delete(id);
        } catch (error) {
          // A fault of git, or of a file in this folder, concerns only this repository, so go on with the others. Any
          // other fault, such as the database's, would hit them all.
          if (!(error instanceof GitError || (error as NodeJS.ErrnoException).path?.startsWith(dir))) throw error;
          services.log.error({ repoId: id, fault: describeFault(error) }, "a withdrawal passed over a repository");
          failed.add(id);
        }
      }
    };
    await Promise.all(Array.from({ length: REPOSITORIES_AT_ONCE }, work));
  }
  await round();
  await setAside(removal);
  const waitUntil = Date.now() + WAIT_FOR_PUSHES_MILLISECONDS;
  // A push that git has already checked may depend on any of the objects, so wait for it. If it does not end in time,
  // its repository keeps them all.
  await round(async (dir) => ((await waitForPushes(dir, waitUntil)) ? [] : [...removal.commits]));
  if (failed.size === 0) await deleteSetAside(removal);
  return [...failed];
}

/**
 * Plans the removal of the withdrawn versions, and of the commits left by attempts to publish that lost a race. Those
 * may hold the same files.
 */
async function removalFor(store: string, versions: StarterVersion[]): Promise<Removal> {
  const last = versions.at(-1)?.version ?? 0;
  const stored = (await storedVersions(store)).filter(({ version }) => version <= last);
  const commits = new Set([...stored.map(({ commit }) => commit), ...versions.map(({ commitId }) => commitId)]);
  for (const { commitId, withdrawnAt } of versions) if (!withdrawnAt) commits.delete(commitId);
  return planRemoval(store, commits, newestOf(versions)?.commitId ?? null);
}

/** Moves the branches that the server had put at a withdrawn version. Returns the commits that must stay whole. */
async function resetBranches(
  { db }: Services,
  { taskId, base, keptBy }: Withdrawal,
  { commits }: Removal,
  { id, dir }: { id: string; dir: string },
): Promise<string[]> {
  const { intended, recorded } = await refHistoryOf(db, id);
  const pushed = [...recorded, ...intended].map(({ after }) => after);
  const offered = await readRef(dir, STARTER_REF);
  if (offered && commits.has(offered)) await addPossibleReads(db, taskId, id, offered);
  const kept = keptBy(id, offered);
  const pins = await readRefs(
    dir,
    [...commits].map((commit) => `${KEPT_REFS}/${commit}`),
  );
  const stay = [...pins.values()].filter((commit) => commit !== NO_COMMIT);
  for (const ref of new Set([STARTER_REF, MAIN_REF, await defaultBranch(dir)])) {
    const commit = await readRef(dir, ref);
    if (!commit) continue;
    // A branch stays if its commit was pushed. It also stays if it was fetched, or else that clone could neither pull
    // nor push.
    const isTheirs = kept.includes(commit) || (ref !== STARTER_REF && pushed.includes(commit));
    if (!commits.has(commit) || isTheirs) stay.push(commit);
    else await moveRef(dir, ref, commit, base);
  }
  // `base` stays in the store anyway. Leaving it out spares a run of git for each repository that holds nothing else.
  return [...new Set([...kept, ...pushed, ...stay])].filter((commit) => commit !== base);
}

async function waitForPushes(dir: string, waitUntil: number): Promise<boolean> {
  for (const folder of await pushesUnderWay(dir)) {
    while (await exists(folder)) {
      if (Date.now() > waitUntil) return false;
      await sleep(50);
    }
  }
  return true;
}
