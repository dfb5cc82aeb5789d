/** Takes withdrawn versions out of a task's store and its repositories. After a crash it can be run again. */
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
import { newestOf } from "./publish.ts";

export interface Withdrawal {
  taskId: number;
  versions: StarterVersion[];
  /** Where a branch that stands at a withdrawn version goes. Null deletes it. */
  base: string | null;
  /** The withdrawn commits that a repository is to keep, given the one that it offers. */
  keptBy(repoId: string, offered: string | null): string[];
}

const WAIT_FOR_PUSHES_MILLISECONDS = 10_000;
const REPOSITORIES_AT_ONCE = 4;

/** Returns the IDs of the repositories that could not be dealt with. Their objects wait aside for another run. */
export async function removeWithdrawn(services: Services, job: Withdrawal): Promise<string[]> {
  const { repoRoot } = services.settings;
  const removal = await removalFor(starterDir(repoRoot, job.taskId), job.versions);
  if (removal.packs.length === 0) return [];

  // The first round lets each repository do without the objects. The second is for what was pushed meanwhile.
  const secured = new Map<string, string>();
  const keepingAll = new Set<string>();
  async function secure(id: string, dir: string, tips: string[]): Promise<void> {
    if (tips.length === 0 || keepingAll.has(id) || secured.get(id) === tips.join()) return;
    await keepNeededObjects(dir, removal, tips).catch(async (error) => {
      services.log.warn({ repoId: id, fault: describeFault(error) }, "a repository keeps all withdrawn versions");
      await keepAllObjects(dir, removal);
      keepingAll.add(id);
    });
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
          // Only a fault of git or of a file is this one repository's. Any other, like the database's, would hit all.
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
  // A push that git has checked already may lean on any of the objects. If it does not end, its repository keeps all.
  await round(async (dir) => ((await waitForPushes(dir, waitUntil)) ? [] : [...removal.commits]));
  if (failed.size === 0) await deleteSetAside(removal);
  return [...failed];
}

/** Besides the withdrawn versions, the commits of publishers who lost a race: they may hold the same files. */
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
    // A branch that has been fetched stays too, or else the clone could neither pull nor push.
    const isTheirs = kept.includes(commit) || (ref !== STARTER_REF && pushed.includes(commit));
    if (!commits.has(commit) || isTheirs) stay.push(commit);
    else await moveRef(dir, ref, commit, base);
  }
  // A repository that has nothing but remaining versions needs no look from git.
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
