/** Finds and lists repositories. */
import { isSlot } from "@coursegit/core/facts";
import { checkPath } from "@coursegit/core/fields";
import type { Page, PageRequest } from "@coursegit/core/paging";
import { fullName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, upserting } from "@coursegit/db/connection";
import { claimSlot } from "@coursegit/gate/access/repo-rows.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { authorizeListOrPrefixes, authorizeRepo, type CourseFilter } from "../frame/authorize.ts";
import { authorizeRepoId, justDeleted } from "./repo-change.ts";
import { findRepos, type ListedRepo, pageOfRepos } from "./repos.queries.ts";

export async function requireRepo(db: Db, id: string): Promise<ListedRepo> {
  return (await findRepos(db, [id]))[0] ?? justDeleted(id);
}

export async function getRepo(services: Services, caller: Caller, id: string): Promise<ListedRepo> {
  await authorizeRepoId(services, caller, id, "read");
  return requireRepo(services.db, id);
}

/**
 * With `path`, the list holds only the repository that this caller reaches there. It is empty if that one has not been
 * used yet. An alias does not count, so that nobody changes or deletes a repository by a name that it no longer has.
 */
export async function listRepos(
  services: Services,
  caller: Caller,
  query: PageRequest & CourseFilter & { path?: string },
): Promise<Page<ListedRepo>> {
  if (query.path === undefined)
    return pageOfRepos(services.db, await authorizeListOrPrefixes(services, caller, query, "review"), query);
  if (query.course ?? query.task)
    throwRefusal("invalid", "A path already names its course.", "Give either path or course.");
  const { repo } = await authorizeRepo(services, caller, { path: checkPath(query.path) }, "read", { aliases: false });
  return { items: repo ? await findRepos(services.db, [repo.id]) : [], next: null };
}

/** Gives a course's repository its ID ahead of its first use, so that it can be given acl rows or rules. */
export async function reserveRepo(
  services: Services,
  caller: Caller,
  path: string,
): Promise<ListedRepo & { created: boolean }> {
  const facts = await authorizeRepo(services, caller, { path: checkPath(path) }, "manage", { aliases: false });
  if (facts.repo) return { ...(await requireRepo(services.db, facts.repo.id)), created: false };
  const { place } = facts;
  const slot = place?.slot;
  if (!place || !slot || !isSlot(slot)) throw new Error("no repository to reserve");
  return upserting(services.db, async (tx) => {
    const repoId = await claimSlot(tx, place, slot);
    await auditChange(tx, caller, { action: "add repo", target: fullName(facts), courseId: place.course.id, repoId });
    return { ...(await requireRepo(tx, repoId)), created: true };
  });
}
