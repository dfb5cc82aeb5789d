/** Staff set a repository's default branch, which no push changes afterwards. */
import { isRepoId } from "@coursegit/core/names";
import { isRefName, MAIN_REF, MAX_REF_BYTES, STARTER_REF, shortRef } from "@coursegit/core/refs";
import { throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import type { Db } from "@coursegit/db/connection";
import type { Services } from "@coursegit/gate/services";
import { exists, repoDir } from "@coursegit/repos/folders";
import { defaultBranch, readRef, setDefaultBranch } from "@coursegit/repos/refs";
import { type ListedRepo, updateRepo } from "./repos.queries.ts";
import { requireRepo } from "./repos.ts";

/**
 * Call it as the last step of an authorized change that has locked the repository. It writes the file HEAD, which a
 * rollback cannot undo.
 */
export async function chooseBranch({ settings }: Services, tx: Db, id: string, name: string): Promise<void> {
  const ref = name.startsWith("refs/heads/") ? name : `refs/heads/${name}`;
  if (!isRefName(ref) || Buffer.byteLength(ref) > MAX_REF_BYTES) {
    throwRefusal("invalid", `"${printable(name, 100)}" is not the name of a branch.`, "Give one like main.");
  }
  const { task, kind, path } = await requireRepo(tx, id);
  if (ref === STARTER_REF && task !== null && kind !== "source") {
    throwRefusal("invalid", "The branch starter holds the starter code, and takes no pushes.", "Name another branch.");
  }
  const dir = repoDir(settings.repoRoot, id);
  // main is allowed even if it does not exist. Every repository starts with it as the default, and staff must be able
  // to go back to that.
  if (ref !== MAIN_REF && !(await readRef(dir, ref))) {
    const why = `${path ?? id} has no branch ${printable(shortRef(ref), 100)}.`;
    throwRefusal("not-found", why, "Check the spelling, or push that branch first.");
  }
  await updateRepo(tx, id, { branchChosen: ref });
  if (await exists(dir)) await setDefaultBranch(dir, ref);
}

export async function withDefaultBranch({ settings }: Services, repo: ListedRepo) {
  // A row written by SQL may have an ID that cannot be a folder's.
  const ref = isRepoId(repo.id) ? await defaultBranch(repoDir(settings.repoRoot, repo.id)) : MAIN_REF;
  return { ...repo, defaultBranch: shortRef(ref), branchChosen: repo.branchChosen !== null };
}
