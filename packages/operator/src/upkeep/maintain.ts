/** The nightly upkeep. Every step is safe during pushes, and one that fails does not stop the others. */

import { ADMIN } from "@coursegit/core/facts";
import { isRepoId } from "@coursegit/core/names";
import { fullName } from "@coursegit/core/places";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { describeFault } from "@coursegit/gate/logging/log";
import type { Disagreement } from "@coursegit/gate/receipt/ref-disagreements.queries";
import { reconcileIntents } from "@coursegit/gate/record/reconcile";
import type { Services } from "@coursegit/gate/services";
import { removeUnusedObjects } from "@coursegit/portal/deletion/large-files";
import { purgeExpired } from "@coursegit/portal/deletion/purge";
import { deleteExpiredRows } from "@coursegit/portal/deletion/retention";
import { recordedCommits, refHistoryOf } from "@coursegit/portal/repositories/ref-history.queries";
import { exists, repoDir, repoFolders } from "@coursegit/repos/folders";
import { clearLeftovers, clearScratch, collectGarbage, needsPacking } from "@coursegit/repos/upkeep";
import { becomeOwner, operator } from "../operator.ts";
import { replaceDisagreements, reposToCompare } from "./compare-record.queries.ts";
import { compareWithRecord } from "./compare-record.ts";

interface UpkeepReport {
  repositories: number;
  packed: number;
  leftovers: number;
  oldRows: number;
  purged: string[];
  /** `name` is the repository's path. */
  disagreements: (Disagreement & { name: string })[];
  failures: { what: string; why: string }[];
}

export async function maintain(services: Services): Promise<UpkeepReport> {
  const { db, settings } = services;
  await becomeOwner(settings);
  const done: UpkeepReport = {
    repositories: 0,
    packed: 0,
    leftovers: 0,
    oldRows: 0,
    purged: [],
    disagreements: [],
    failures: [],
  };
  const attempt = (what: string, step: () => Promise<unknown>) =>
    step().catch((error) => done.failures.push({ what, why: describeFault(error) }));

  await attempt("settling pushes", () => reconcileIntents(services));
  await attempt("retention", async () => {
    done.oldRows = Object.values(await deleteExpiredRows(services)).reduce((sum, rows) => sum + rows, 0);
  });
  await attempt("purging", async () => {
    done.purged = (await purgeExpired(services, operator())).purged.map(({ kind, name }) => `${kind} ${name}`);
  });
  await attempt("large files", async () => {
    done.leftovers += await removeUnusedObjects(services);
  });
  await attempt("the scratch folder", async () => {
    done.leftovers += await clearScratch(settings.repoRoot);
  });

  await attempt("comparing refs with the record", async () => {
    for (const repo of (await reposToCompare(db)).filter(({ id }) => isRepoId(id))) {
      await attempt(`the record of repository ${repo.id}`, async () => {
        const found = await compareWithRecord(services, repo);
        if (found.length > 0 || repo.hadDisagreements) await replaceDisagreements(db, repo.id, found);
        if (found.length === 0) return;
        const name = fullName(await accessFacts(db, ADMIN, { id: repo.id }, { deadlines: false }));
        for (const disagreement of found) done.disagreements.push({ ...disagreement, name });
      });
    }
  });

  // Starter stores are not packed or pruned, because any repository may borrow any of their objects.
  for (const id of await repoFolders(settings.repoRoot)) {
    const dir = repoDir(settings.repoRoot, id);
    await attempt(`repository ${id}`, async () => {
      if (!(await exists(dir))) return;
      done.repositories++;
      done.leftovers += await clearLeftovers(dir);
      if (!(await needsPacking(dir))) return;
      await collectGarbage(dir, recordedCommits(await refHistoryOf(db, id)));
      done.packed++;
    });
  }
  return done;
}
