/** Lists the push record and the audit log, for those who may read them. */

import { checkName, checkPath, checkRepoId } from "@coursegit/core/fields";
import type { Page } from "@coursegit/core/paging";
import { throwRefusal } from "@coursegit/core/refusal";
import { userIdOf } from "@coursegit/gate/access/standings.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { reconcileIntents } from "@coursegit/gate/record/reconcile";
import type { Services } from "@coursegit/gate/services";
import { flushGateAuditLog } from "../frame/ask-gate.ts";
import { authorizeList, authorizeRepo, may } from "../frame/authorize.ts";
import { findRepos } from "../repositories/repos.queries.ts";
import { type AuditEntry, type PushRow, pageOfAudit, pageOfPushes } from "./record.queries.ts";
import type { AuditQuery, PushQuery } from "./record.shapes.ts";

/** `credential` and `address` are null where they are someone else's and the caller is not staff. */
export interface ShownPush extends Omit<PushRow, "credential" | "address"> {
  path: string | null;
  /**
   * Whether the push went to the branch that counts as the submission. `onDefaultBranch` is as of the push, and this
   * follows a branch that staff have chosen since.
   */
  onCountingBranch: boolean;
  credential: string | null;
  address: string | null;
}

export async function listPushes(services: Services, caller: Caller, query: PushQuery): Promise<Page<ShownPush>> {
  const allowed = await authorizePushes(services, caller, query);
  const login = query.user === undefined ? undefined : checkName("login", query.user);
  if (!allowed) return { items: [], next: null };
  await reconcileIntents(services, allowed.within);
  const { items, next } = await pageOfPushes(services.db, { ...allowed.within, login }, query);
  const repos = await findRepos(services.db, [...new Set(items.map((push) => push.repoId))]);
  const byId = new Map(repos.map((repo) => [repo.id, repo]));
  const shown = items.map((push) => {
    const open = allowed.asStaff || push.userId === userIdOf(caller.principal);
    const { path = null, branchChosen } = byId.get(push.repoId) ?? {};
    const onCountingBranch = branchChosen ? push.ref === branchChosen : push.onDefaultBranch;
    return { ...push, path, onCountingBranch, ...(!open && { credential: null, address: null }) };
  });
  return { items: shown, next };
}

/**
 * Returns the IDs to filter by, and whether the caller is staff there. Null for a repository that has not been used
 * yet, and so has no pushes.
 */
async function authorizePushes(services: Services, caller: Caller, query: PushQuery) {
  const { repo: id, path } = query;
  if (id !== undefined && path !== undefined)
    throwRefusal("invalid", "Both repo and path name a repository.", "Give one.");
  const target = id !== undefined ? { id: checkRepoId(id) } : path !== undefined ? { path: checkPath(path) } : null;
  if (!target) return { within: await authorizeList(services, caller, query, "review"), asStaff: true };
  const { repo, place } = await authorizeRepo(services, caller, target, "read");
  const narrowed = (query.course ?? query.task) ? await authorizeList(services, caller, query, "view") : {};
  return repo && { within: { ...narrowed, repoId: repo.id }, asStaff: may(caller, "review", place) };
}

/** The admin may read the whole log, and an instructor the rows of their course. */
export async function listAudit(services: Services, caller: Caller, query: AuditQuery): Promise<Page<AuditEntry>> {
  const { courseId } = await authorizeList(services, caller, query, "audit");
  await flushGateAuditLog(services.settings);
  await services.audit.flush();
  const { repo, actor, kind, since } = query;
  return pageOfAudit(services.db, { courseId, repoId: repo, actor: actor?.toLowerCase(), kind, since }, query);
}
