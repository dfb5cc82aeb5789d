/** Tells a student how to merge the newest starter code, if their default branch lacks it. */
import type { Facts } from "@coursegit/core/facts";
import { starterOf } from "@coursegit/core/places";
import { isAncestor } from "@coursegit/repos/ancestry";
import { repoDir } from "@coursegit/repos/folders";
import { mergeBase } from "@coursegit/repos/git";
import { defaultBranch, readRef } from "@coursegit/repos/refs";
import { borrowStarter, isStarterVersion } from "@coursegit/repos/starter-store";
import { wasPushedTo } from "../record/push-record.queries.ts";
import type { Services } from "../services.ts";

/** Null if there is nothing to merge. */
export async function starterNotice({ settings, db }: Services, facts: Facts): Promise<string | null> {
  const starter = starterOf(facts);
  const taskId = facts.place?.task?.id;
  if (!starter || !taskId || !facts.repo) return null;
  const dir = repoDir(settings.repoRoot, facts.repo.id);
  const head = await readRef(dir, await defaultBranch(dir));
  if (!head || head === starter.commit) return null;
  // Nobody has pushed yet, so the next fetch moves the branch by itself.
  if ((await isStarterVersion(settings.repoRoot, taskId, head)) && !(await wasPushedTo(db, facts.repo.id))) return null;
  await borrowStarter(settings.repoRoot, dir, taskId);
  if (await isAncestor(dir, starter.commit, head)) return null;
  const options = (await mergeBase(dir, head, starter.commit))
    ? "--no-rebase"
    : "--no-rebase --allow-unrelated-histories";
  return `A starter update (version ${starter.version}) is waiting. Merge it with: git pull ${options} origin starter`;
}
