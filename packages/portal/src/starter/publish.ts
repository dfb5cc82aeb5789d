/**
 * Publishes versions of a task's starter code. Students' repositories pick a new version up when they are next used, so
 * publishing touches none of them.
 */

import { actorName, type TaskStanding } from "@coursegit/core/facts";
import { afterNumber, type Page, type PageRequest, toPage } from "@coursegit/core/paging";
import { standingName } from "@coursegit/core/places";
import { throwRefusal } from "@coursegit/core/refusal";
import { staffOnlyAmong } from "@coursegit/core/staff-only";
import { type Db, transaction } from "@coursegit/db/connection";
import { listStarterVersions, type StarterVersion } from "@coursegit/gate/access/starter-versions.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { withSnapshot } from "@coursegit/repos/starter-snapshot";
import { dropVersionRef, starterDir } from "@coursegit/repos/starter-store";
import { authorizeTask, type TaskName } from "../frame/authorize.ts";
import { addStarterObjects } from "./lfs-objects.queries.ts";
import { findStarterObjects } from "./lfs-objects.ts";
import { describeSnapshot } from "./listing.ts";
import type { Published, PublishOptions } from "./publish.shapes.ts";
import { findSource, type StarterSource } from "./source.ts";
import { addStarterVersion, lockVersions, staffOnlyPaths } from "./versions.queries.ts";

export async function publish(
  services: Services,
  caller: Caller,
  name: TaskName,
  { ref, ...options }: PublishOptions & { ref?: string } = {},
): Promise<Published> {
  const standing = await authorizeTask(services, caller, name, "change");
  return addVersion(services, caller, standing, await findSource(services, standing, ref), options);
}

/** A new version with the files of an earlier one. History only grows, so students merge it like any other. */
export async function rollBack(
  services: Services,
  caller: Caller,
  name: TaskName,
  { version, ...options }: PublishOptions & { version: number },
): Promise<Published> {
  const standing = await authorizeTask(services, caller, name, "change");
  const earlier = requireVersion(standing, await listStarterVersions(services.db, standing.task.id), version);
  if (earlier.withdrawnAt) {
    const next = `To give its files out after all, publish the source's commit ${earlier.sourceCommitId}.`;
    throwRefusal("conflict", `Version ${version} of ${standingName(standing)} was withdrawn.`, next);
  }
  return addVersion(services, caller, standing, versionAsSource(services, earlier), options);
}

export function requireVersion(standing: TaskStanding, versions: StarterVersion[], wanted: number): StarterVersion {
  const found = versions.find(({ version }) => version === wanted);
  return (
    found ?? throwRefusal("not-found", `${standingName(standing)} has no version ${wanted}.`, "List its versions.")
  );
}

export function versionAsSource({ settings }: Services, row: StarterVersion): StarterSource {
  const dir = starterDir(settings.repoRoot, row.taskId);
  return { dir, commit: row.commitId, sourceCommit: row.sourceCommitId, branch: null, restores: row.version };
}

/** The newest version that has not been withdrawn. */
export const newestOf = (versions: StarterVersion[]): StarterVersion | undefined =>
  versions.findLast(({ withdrawnAt }) => !withdrawnAt);

/**
 * Publishes `source` as the next version, and tries again if someone else publishes at the same time. The caller must
 * have been authorized.
 */
export async function addVersion(
  services: Services,
  caller: Caller,
  standing: TaskStanding,
  source: StarterSource,
  options: PublishOptions,
): Promise<Published> {
  for (;;) {
    const versions = await listStarterVersions(services.db, standing.task.id);
    const attempt = { ...options, source, versions, parent: newestOf(versions) };
    const published = await tryVersion(services, caller, standing, attempt);
    if (published) return published;
  }
}

interface VersionAttempt extends PublishOptions {
  source: StarterSource;
  /** All the task's versions when the attempt began. */
  versions: StarterVersion[];
  parent: StarterVersion | undefined;
  /** A change to make first, in the same transaction. It is made even if no version is needed. */
  alongWith?: (tx: Db) => Promise<void>;
}

/** Null if someone else has published or withdrawn a version meanwhile. Then nothing has changed. */
export async function tryVersion(
  { db, settings }: Services,
  caller: Caller,
  standing: TaskStanding,
  { source, versions, parent, dryRun = false, tree, alongWith }: VersionAttempt,
): Promise<Published | null> {
  const taskId = standing.task.id;
  const patterns = await staffOnlyPaths(db, taskId);
  const leaveOutAmong = (paths: string[]) => staffOnlyAmong(patterns, paths);
  const wanted = { from: source, leaveOutAmong, parent: parent?.commitId ?? null };
  return withSnapshot(settings.repoRoot, taskId, wanted, async (snapshot) => {
    if (snapshot.paths.length === 0) {
      throwRefusal("conflict", "No file is left to publish.", "Add files, or mark fewer paths as staff-only.");
    }
    if (tree !== undefined && tree !== snapshot.tree) {
      const why = "The files to publish are not those that were listed: the source or the staff-only paths changed.";
      throwRefusal("conflict", why, "Look at the list again, and then publish.");
    }
    const lfsFiles = await findStarterObjects(db, standing, snapshot.lfsFiles, source.enclosed);
    const objects = lfsFiles.filter(({ missing }) => !missing);
    const listing = { ...describeSnapshot(snapshot, source, patterns, lfsFiles), dryRun };
    const same = snapshot.changed ? undefined : parent;
    const version = same?.version ?? (versions.at(-1)?.version ?? 0) + 1;
    const planned = { ...listing, version, commit: same?.commitId ?? null, changed: !same };
    // With the same files, the source may have got objects since, which the version then gains.
    if (dryRun || (same && !alongWith && objects.length === 0)) return planned;

    const message = `Starter code, version ${version}${source.restores ? ` (back to version ${source.restores})` : ""}`;
    const commit = same?.commitId ?? (await snapshot.store(message));
    const made = await transaction(db, async (tx) => {
      if (!(await lockVersions(tx, taskId, versions))) return false;
      await alongWith?.(tx);
      await addStarterObjects(tx, taskId, version, objects);
      if (same) return true;
      await addStarterVersion(tx, {
        taskId,
        version,
        commitId: commit,
        sourceCommitId: source.sourceCommit,
        restores: source.restores ?? null,
        publishedBy: actorName(caller.principal),
        publishedAt: new Date(),
      });
      const event = { action: "publish", target: standingName(standing), courseId: standing.course.id };
      await auditChange(tx, caller, { ...event, detail: message });
      return true;
    });
    if (made) return { ...planned, commit };
    // The commit is in the store already. If its parent was withdrawn meanwhile, drop its ref, which would point to
    // missing objects.
    const current = await listStarterVersions(db, taskId);
    if (!same && current.some((row) => row.version === parent?.version && row.withdrawnAt)) {
      await dropVersionRef(settings.repoRoot, taskId, commit);
    }
    return null;
  });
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
