/** Reading what happened, for those who may: pushes, the audit log, submissions, starter versions and explanations. */

import { checkName, checkPath, checkRepoId } from "@coursegit/core/fields";
import { afterNumber, type Page, type PageRequest, pageByName, toPage } from "@coursegit/core/paging";
import { fail } from "@coursegit/core/refusal";
import { accessFacts } from "@coursegit/db/facts";
import { type AuditEntry, type PushRow, pageOfAudit, pageOfPushes } from "@coursegit/db/record-pages";
import { findRepos } from "@coursegit/db/repo-catalog";
import { findStanding, userIdOf } from "@coursegit/db/standings";
import { listStarterVersions, type StarterVersion } from "@coursegit/db/starter-versions";
import {
  authorize,
  authorizeRepo,
  authorizeTask,
  authorizeWithin,
  may,
  type TaskName,
  type Within,
} from "./authorize.ts";
import { describeOwners, type ReportRow, studentsInNoTeam } from "./class-report.ts";
import { type Explanation, explain, type Question } from "./explain.ts";
import { settleWithin } from "./push/settle.ts";
import type { Caller, Services } from "./services.ts";
import { listSubmissions, type Moment } from "./submissions.ts";

export interface PushQuery extends PageRequest, Within {
  /** One repository, by its ID or by its path. */
  repo?: string;
  path?: string;
  user?: string;
  newestFirst?: boolean;
}

/** `credential` and `address` are null where they are someone else's and the caller is not staff. */
export interface ShownPush extends Omit<PushRow, "credential" | "address"> {
  path: string | null;
  /** Like `onDefaultBranch`, but it follows a branch that staff have chosen since. */
  onCountingBranch: boolean;
  credential: string | null;
  address: string | null;
}

export async function listPushes(services: Services, caller: Caller, query: PushQuery): Promise<Page<ShownPush>> {
  const reach = await authorizePushes(services, caller, query);
  const login = query.user === undefined ? undefined : checkName("login", query.user);
  if (!reach) return { items: [], next: null };
  await settleWithin(services, reach.within);
  const { items, next } = await pageOfPushes(services.db, { ...reach.within, login }, query);
  const repos = await findRepos(services.db, [...new Set(items.map((push) => push.repoId))]);
  const byId = new Map(repos.map((repo) => [repo.id, repo]));
  const shown = items.map((push) => {
    const open = reach.asStaff || push.userId === userIdOf(caller.principal);
    const { path = null, branchChosen } = byId.get(push.repoId) ?? {};
    const onCountingBranch = branchChosen ? push.ref === branchChosen : push.onDefaultBranch;
    return { ...push, path, onCountingBranch, ...(!open && { credential: null, address: null }) };
  });
  return { items: shown, next };
}

/** Null for a repository that has not been used yet. */
async function authorizePushes(services: Services, caller: Caller, query: PushQuery) {
  const { repo: id, path } = query;
  if (id !== undefined && path !== undefined) fail("invalid", "Both repo and path name a repository.", "Give one.");
  const target = id !== undefined ? { id: checkRepoId(id) } : path !== undefined ? { path: checkPath(path) } : null;
  if (!target) return { within: await authorizeWithin(services, caller, query, "review"), asStaff: true };
  const { repo, place } = await authorizeRepo(services, caller, target, "read");
  const narrowed = (query.course ?? query.task) ? await authorizeWithin(services, caller, query, "view") : {};
  return repo && { within: { ...narrowed, repoId: repo.id }, asStaff: may(caller, "review", place) };
}

export interface AuditQuery extends PageRequest {
  course?: string;
  repo?: string;
  actor?: string;
  kind?: AuditEntry["kind"];
  since?: Date;
}

/** For the admin, and for an instructor's course. */
export async function listAudit(services: Services, caller: Caller, query: AuditQuery): Promise<Page<AuditEntry>> {
  const { courseId } = await authorizeWithin(services, caller, query, "audit");
  await services.audit.flush();
  const { repo, actor, kind, since } = query;
  return pageOfAudit(services.db, { courseId, repoId: repo, actor: actor?.toLowerCase(), kind, since }, query);
}

export async function reviewSubmissions(
  services: Services,
  caller: Caller,
  name: TaskName,
  query: PageRequest & { at?: Moment },
): Promise<Page<ReportRow> & { taskId: number; inNoTeam: string[] | null }> {
  const standing = await authorizeTask(services, caller, name, "review");
  const all = await listSubmissions(services, standing.course, standing.task, query.at ?? null);
  const { items, next } = pageByName(all, query, ({ owner }) => owner);
  const inNoTeam = await studentsInNoTeam(services, caller, standing, all);
  return { items: await describeOwners(services, caller, standing, items), next, taskId: standing.task.id, inNoTeam };
}

export async function listVersions(
  services: Services,
  caller: Caller,
  name: TaskName,
  page: PageRequest,
): Promise<Page<StarterVersion>> {
  const { task } = await authorizeTask(services, caller, name, "review");
  const after = afterNumber(page);
  const later = (await listStarterVersions(services.db, task.id)).filter(({ version }) => version > after);
  return toPage(later, page, ({ version }) => version);
}

/** `explain`, for the staff of the path's course and for the admin. */
export async function explainFor(services: Services, caller: Caller, question: Question): Promise<Explanation> {
  const path = checkPath(question.path);
  const { place, repo } = await accessFacts(services.db, caller.principal, { path }, { deadlines: false });
  // A mistyped task is still a question about the course.
  const standing =
    place ?? (repo ? null : await findStanding(services.db, caller.principal, path.split("/")[0] ?? "", null));
  authorize(services, caller, standing?.role ? { on: "course", need: "review" } : { on: "site" }, standing, path);
  return explain(services, question);
}
