/** Makes versions of a task's starter code. Repositories pick a version up when next used, so this touches none. */
import { actorName, type TaskStanding } from "@coursegit/core/facts";
import { pathMatcher } from "@coursegit/core/globs";
import { slotPath, standingName } from "@coursegit/core/places";
import { fail } from "@coursegit/core/refusal";
import { printable } from "@coursegit/core/text";
import { isDuplicate, transaction } from "@coursegit/db/connection";
import { repoRowAt, slotKey } from "@coursegit/db/repo-rows";
import { addStarterVersion, findStarterVersion, staffOnlyPaths } from "@coursegit/db/starter-versions";
import { exists, repoDir } from "@coursegit/repos/folders";
import { resolveCommit } from "@coursegit/repos/git";
import { storeSnapshot } from "@coursegit/repos/starter-snapshot";
import { starterDir } from "@coursegit/repos/starter-store";
import { auditChange } from "./audit.ts";
import { authorizeTask, type TaskName } from "./authorize.ts";
import type { Caller, Services } from "./services.ts";

export interface Published {
  version: number;
  commit: string;
  /** False if students already had exactly these files, so that no version was made. */
  changed: boolean;
  files: number;
  /** The staff-only paths that were left out. */
  withheld: string[];
  /** Staff-only paths that students can still read in an earlier version. */
  exposed: string[];
}

export async function publish(services: Services, caller: Caller, name: TaskName, ref = "HEAD"): Promise<Published> {
  const standing = await authorizeTask(services, caller, name, "change");
  const row = await repoRowAt(services.db, null, slotKey(standing, { kind: "source" }), 0);
  const dir = row && repoDir(services.settings.repoRoot, row.id);
  const commit = dir && !ref.includes("\0") && (await exists(dir)) ? await resolveCommit(dir, ref) : null;
  if (!dir || !commit) {
    const source = slotPath(standing.course.name, standing.task.name, { kind: "source" });
    fail(
      "conflict",
      `${source} has no commit at ${printable(ref, 100)}.`,
      `Push the starter code to ${source}.git first.`,
    );
  }
  return addVersion(services, caller, standing, { dir, commit }, { sourceCommitId: commit, restores: null });
}

/** A new version with the files of an earlier one. History only grows, so students merge it like any other. */
export async function rollBack(
  services: Services,
  caller: Caller,
  name: TaskName,
  version: number,
): Promise<Published> {
  const standing = await authorizeTask(services, caller, name, "change");
  const earlier = await findStarterVersion(services.db, standing.task.id, version);
  if (!earlier) fail("not-found", `${standingName(standing)} has no version ${version}.`, "List its versions.");
  const from = { dir: starterDir(services.settings.repoRoot, standing.task.id), commit: earlier.commitId };
  return addVersion(services, caller, standing, from, { sourceCommitId: earlier.sourceCommitId, restores: version });
}

async function addVersion(
  services: Services,
  caller: Caller,
  standing: TaskStanding,
  from: { dir: string; commit: string },
  origin: { sourceCommitId: string; restores: number | null },
): Promise<Published> {
  const { db, settings } = services;
  const taskId = standing.task.id;
  const leaveOut = pathMatcher(await staffOnlyPaths(db, taskId));
  for (;;) {
    const newest = await findStarterVersion(db, taskId, "newest");
    const version = (newest?.version ?? 0) + 1;
    const message = `Starter code, version ${version}${origin.restores ? ` (back to version ${origin.restores})` : ""}`;
    const { commit, ...counts } = await storeSnapshot(settings.repoRoot, taskId, {
      from,
      leaveOut,
      parent: newest?.commitId ?? null,
      message,
    });
    if (commit === null && newest && counts.files > 0)
      return { version: newest.version, commit: newest.commitId, changed: false, ...counts };
    if (commit === null)
      fail("conflict", "No file is left to publish.", "Add files, or mark fewer paths as staff-only.");
    try {
      await transaction(db, async (tx) => {
        await addStarterVersion(tx, {
          taskId,
          version,
          commitId: commit,
          ...origin,
          publishedBy: actorName(caller.principal),
          publishedAt: new Date(),
        });
        await auditChange(tx, caller, {
          action: "publish",
          target: standingName(standing),
          courseId: standing.course.id,
          detail: message,
        });
      });
      return { version, commit, changed: true, ...counts };
    } catch (error) {
      // Someone else took this number. Build on top of theirs.
      if (!isDuplicate(error)) throw error;
    }
  }
}
