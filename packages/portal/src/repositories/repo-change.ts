/** What all changes to one repository share. */
import type { Facts, Repo } from "@coursegit/core/facts";
import { checkRepoId } from "@coursegit/core/fields";
import { fullName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { type Db, upserting } from "@coursegit/db/connection";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { authorizeRepo } from "../frame/authorize.ts";
import { lockRepo } from "./repos.queries.ts";

type RepoFacts = Facts & { repo: Repo };

/** Like `authorizeRepo`. The decision refuses an unknown ID, so the result always has `repo`. */
export async function authorizeRepoId(
  services: Services,
  caller: Caller,
  id: string,
  need: Parameters<typeof authorizeRepo>[3],
): Promise<RepoFacts> {
  return (await authorizeRepo(services, caller, { id: checkRepoId(id) }, need)) as RepoFacts;
}

export function justDeleted(id: string): never {
  throwRefusal("not-found", `The repository ${id} has just been deleted.`, "Restore it first.");
}

/**
 * Runs a change that has been authorized, in one transaction with its row in the audit log. The repository's row is
 * locked, so changes to it happen one at a time.
 */
export function changeRepo<T>(
  { db }: Services,
  caller: Caller,
  facts: RepoFacts,
  { action, changes }: { action: string; changes?: object },
  work: (tx: Db) => Promise<T>,
): Promise<T> {
  const repoId = facts.repo.id;
  const courseId = facts.place?.course.id ?? null;
  return upserting(db, async (tx) => {
    const row = await lockRepo(tx, repoId);
    if (!row?.live || row.courseId !== courseId) justDeleted(repoId);
    const result = await work(tx);
    const detail = changes && JSON.stringify(changes);
    await auditChange(tx, caller, { action, target: fullName(facts), courseId, repoId, detail });
    return result;
  });
}
