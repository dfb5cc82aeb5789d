/** Brings over the users, keys and access of a gitolite site. It never grants more than gitolite did. */
import { transaction } from "@coursegit/db/connection";
import { type AuditEvent, auditChanges } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { type Imported, importRepos } from "../import-repos.ts";
import { operator } from "../operator.ts";
import { type AccountChoices, importKeys, makeAccounts, planAccounts } from "./accounts.ts";
import { readCheckout } from "./checkout.ts";
import { listCreationRules } from "./creation-rules.ts";
import { type Gap, newReport } from "./report.ts";
import { findTargets, type Pending, setAccess } from "./repositories.ts";
import { rightsFinder } from "./rights.ts";

export interface GitoliteImport extends AccountChoices {
  checkout: string;
  /** Gitolite's folder of repositories, to import first. */
  repositories?: string;
  dryRun: boolean;
  onRepo(repo: Imported): void;
}

export async function importGitolite(
  services: Services,
  options: GitoliteImport,
): Promise<{ changes: AuditEvent[]; gaps: Gap[] }> {
  const { repositories, dryRun } = options;
  const report = newReport();
  const checkout = await readCheckout(options.checkout, repositories, report);

  const pending: Pending[] = [];
  if (repositories !== undefined) {
    // This refuses a wrong --account before any repository is copied.
    await planAccounts(services.db, checkout.users, options, newReport());
    for await (const repo of importRepos(services, repositories, dryRun)) {
      const getsAccess = repo.outcome === "skipped" && repo.plain;
      options.onRepo(getsAccess ? { ...repo, detail: `${repo.detail}. Its access still follows the checkout` } : repo);
      if (dryRun && repo.plain) pending.push({ source: repo.source, ...repo.plain });
    }
  }

  // One transaction, so that nobody may ever write to a repository whose ref rules are not there yet.
  const changes = await transaction(services.db, async (tx) => {
    const events: AuditEvent[] = [];
    const run = { tx, dryRun, report, changed: (event: AuditEvent) => void events.push(event) };
    const plan = await planAccounts(tx, checkout.users, options, report);
    listCreationRules(checkout.conf, plan.accounts, report);
    await makeAccounts(run, plan);
    await importKeys(run, plan.accounts);

    const managedIds = new Set([...plan.earlierIds, ...plan.accounts.map(({ id }) => id)]);
    const rightsIn = rightsFinder(checkout, plan.accounts, report);
    for (const repo of await findTargets(run, checkout.conf, pending)) {
      await setAccess(run, repo, rightsIn(repo), managedIds);
    }
    if (!dryRun) await auditChanges(tx, operator(), events);
    return events;
  });
  return { changes, gaps: report.gaps() };
}
