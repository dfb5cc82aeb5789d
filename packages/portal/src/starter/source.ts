/** Finds the commit of a task's source that is to be published. */

import type { TaskStanding } from "@coursegit/core/facts";
import type { LfsObject } from "@coursegit/core/lfs-pointer";
import { slotPath } from "@coursegit/core/places";
import { isRefName, MAIN_REF, shortRef } from "@coursegit/core/refs";
import { throwRefusal } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { repoRowAt, slotKey } from "@coursegit/gate/access/repo-rows.queries";
import type { Services } from "@coursegit/gate/services";
import { exists, repoDir } from "@coursegit/repos/folders";
import { resolveCommit } from "@coursegit/repos/git";
import { defaultBranch, readRef } from "@coursegit/repos/refs";
import { chosenBranch } from "./versions.queries.ts";

export interface StarterSource {
  /** The repository and the commit whose files are taken. */
  dir: string;
  commit: string;
  /** The commit of the task's source that they come from. */
  sourceCommit: string;
  branch: string | null;
  /** The source's default branch, if `main` was taken instead of it. */
  passedOver?: string;
  /** For a rollback: the earlier version whose files these are. */
  restores?: number;
  /** For a zip: its Git LFS objects, which a dry run has not stored. */
  enclosed?: LfsObject[];
}

/**
 * The branch to publish where none is named. Unless staff chose it, the default branch is only the first that was
 * pushed, and may be a draft. So `main` is taken if it exists.
 */
export async function branchToPublish({ db }: Services, { id, dir }: { id: string; dir: string }): Promise<string> {
  const current = await defaultBranch(dir);
  if (current === MAIN_REF || (await chosenBranch(db, id))) return current;
  return (await readRef(dir, MAIN_REF)) ? MAIN_REF : current;
}

export async function findSource(services: Services, standing: TaskStanding, ref = "HEAD"): Promise<StarterSource> {
  const row = await repoRowAt(services.db, null, slotKey(standing, { kind: "source" }), 0);
  const dir = row && repoDir(services.settings.repoRoot, row.id);
  if (dir && !ref.includes("\0") && (await exists(dir))) {
    const wanted = ref === "HEAD" ? await branchToPublish(services, { id: row.id, dir }) : ref;
    const commit = await resolveCommit(dir, wanted);
    if (commit) {
      const branch = `refs/heads/${wanted.replace(/^refs\/heads\//, "")}`;
      const isTip = isRefName(branch) && (await readRef(dir, branch)) === commit;
      const current = await defaultBranch(dir);
      const passedOver = ref === "HEAD" && current !== wanted ? shortRef(current) : undefined;
      return { dir, commit, sourceCommit: commit, branch: isTip ? shortRef(branch) : null, passedOver };
    }
  }
  const source = slotPath(standing.course.name, standing.task.name, { kind: "source" });
  const why = `${source} has no commit at ${printable(ref, 100)}.`;
  throwRefusal("conflict", why, `Push the starter code to ${source}.git first.`);
}
