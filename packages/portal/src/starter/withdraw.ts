/** Withdraws a version of the starter code from everyone who has not fetched it, and names those who have. */
import { ADMIN, type TaskStanding } from "@coursegit/core/facts";
import { sharedQueue } from "@coursegit/core/fair-queue";
import { fullName, standingName } from "@coursegit/core/places";
import { KEPT_REFS } from "@coursegit/core/refs";
import { type Db, transaction } from "@coursegit/db/connection";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { repoRowAt, slotKey } from "@coursegit/gate/access/repo-rows.queries";
import {
  listStarterVersions,
  type StarterVersion,
  starterReadsOf,
} from "@coursegit/gate/access/starter-versions.queries";
import type { Caller } from "@coursegit/gate/identity/caller";
import { auditChange } from "@coursegit/gate/logging/audit";
import type { Services } from "@coursegit/gate/services";
import { repoDir } from "@coursegit/repos/folders";
import { readRef } from "@coursegit/repos/refs";
import { filesCarriedOver } from "@coursegit/repos/starter-snapshot";
import { borrowersOf, isStarterVersion, starterDir } from "@coursegit/repos/starter-store";
import { authorizeTask, type TaskName } from "../frame/authorize.ts";
import { taskOwners } from "../tasks/owners.queries.ts";
import { firstFew } from "./listing.ts";
import type { Published, Withdrawn } from "./publish.shapes.ts";
import { newestOf, requireVersion, tryVersion, versionAsSource } from "./publish.ts";
import { removeWithdrawn } from "./remove-withdrawn.ts";
import { lockVersions, markWithdrawn } from "./versions.queries.ts";

const withdrawing = sharedQueue(1, "withdrawals");

export async function withdraw(services: Services, caller: Caller, name: TaskName, number: number): Promise<Withdrawn> {
  const standing = await authorizeTask(services, caller, name, "change");
  const leave = await withdrawing.enter();
  try {
    const published = await markVersions(services, caller, standing, number);
    const versions = await listStarterVersions(services.db, standing.task.id);
    const first = requireVersion(standing, versions, number);
    // Versions that were published before the withdrawal have this one as an ancestor, so they go too.
    const gone = versions.filter(
      (row) => row.version >= number && row.withdrawnAt && row.publishedAt <= (first.withdrawnAt as Date),
    );
    const base = newestOf(versions.filter(({ version }) => version < number))?.commitId ?? null;
    const current = newestOf(versions);
    const carried = current && (await carriedOver(services, first, base, current));

    const keptBy = await commitsKeptByRepo(services, standing, versions, gone);
    const failed = await removeWithdrawn(services, { taskId: standing.task.id, versions, base, keptBy });
    const { warnings, ...holders } = await holdersOf(services, standing, gone, failed);
    return {
      withdrawn: gone.map(({ version }) => version),
      current: current?.version ?? null,
      ...holders,
      published,
      warnings: [...(carried ? [carried] : []), ...warnings],
    };
  } finally {
    leave();
  }
}

/**
 * Marks the version and all later ones as withdrawn. If there are later ones, the newest one's files are published
 * again, without the withdrawn history.
 */
async function markVersions(
  services: Services,
  caller: Caller,
  standing: TaskStanding,
  number: number,
): Promise<Published | undefined> {
  const { db } = services;
  for (;;) {
    const versions = await listStarterVersions(db, standing.task.id);
    const first = requireVersion(standing, versions, number);
    const newest = newestOf(versions);
    if (first.withdrawnAt || !newest) return undefined;
    const parent = newestOf(versions.filter(({ version }) => version < number));
    const mark = async (tx: Db): Promise<void> => {
      await markWithdrawn(tx, first, parent);
      const detail = `Starter code, version ${number}${newest === first ? "" : ` to ${newest.version}`}`;
      const event = { action: "withdraw", target: standingName(standing), courseId: standing.course.id, detail };
      await auditChange(tx, caller, event);
    };
    if (newest !== first) {
      const attempt = { source: versionAsSource(services, newest), versions, parent, alongWith: mark };
      const published = await tryVersion(services, caller, standing, attempt);
      if (published) return published.changed ? published : undefined;
    } else {
      const marked = await transaction(db, async (tx) => {
        const unchanged = await lockVersions(tx, standing.task.id, versions);
        if (unchanged) await mark(tx);
        return unchanged;
      });
      if (marked) return undefined;
    }
  }
}

/** A warning if the version that students get now still has files that the withdrawn one added or changed. */
async function carriedOver(
  { settings }: Services,
  first: StarterVersion,
  base: string | null,
  current: StarterVersion,
): Promise<string | null> {
  if (current.version < first.version) return null;
  const [stays, advice] = [`Students get version ${current.version}`, "If that is a mistake, withdraw it too."];
  if (!(await isStarterVersion(settings.repoRoot, first.taskId, first.commitId))) {
    return `Version ${first.version} was withdrawn before. ${stays}, which may have the same files. ${advice}`;
  }
  const store = starterDir(settings.repoRoot, first.taskId);
  const files = await filesCarriedOver(store, { base, commit: first.commitId, current: current.commitId });
  if (files.length === 0) return null;
  return `${stays}, which still has these files of version ${first.version}: ${firstFew(files)}. ${advice}`;
}

/**
 * Returns a function that gives the withdrawn commits which a repository keeps: those that were fetched from it with
 * git, so that its clones go on working. A shared repository keeps none for that reason, or the rest of the class could
 * read them.
 */
async function commitsKeptByRepo(
  { db }: Services,
  standing: TaskStanding,
  versions: StarterVersion[],
  gone: StarterVersion[],
) {
  const withdrawn = versions.flatMap(({ withdrawnAt, commitId }) => (withdrawnAt ? commitId : []));
  const fetched = new Map<string, string[]>();
  for (const { repoId, commitId, withGit } of await starterReadsOf(db, standing.task.id, withdrawn)) {
    if (withGit) fetched.set(repoId, [...(fetched.get(repoId) ?? []), commitId]);
  }
  const shared = await repoRowAt(db, null, slotKey(standing, { kind: "shared" }), 0);
  // An older release did not record who fetched a version. Then any repository that was offered it counts as fetched.
  const doubtful = gone.every(({ readsKnown }) => readsKnown) ? [] : gone.map(({ commitId }) => commitId);
  return (repoId: string, offered: string | null): string[] =>
    repoId === shared?.id ? [] : [...(fetched.get(repoId) ?? []), ...doubtful.filter((commit) => commit === offered)];
}

async function holdersOf({ db, settings }: Services, standing: TaskStanding, gone: StarterVersion[], failed: string[]) {
  const { course, task } = standing;
  const commits = gone.map(({ commitId }) => commitId);
  const logins = (await starterReadsOf(db, task.id, commits)).map(({ login, loginToday }) => loginToday ?? login);
  const owners = await taskOwners(db, course, task);
  const readsKnown = gone.every((row) => row.readsKnown);
  const nameOf = async (id: string) => fullName(await accessFacts(db, ADMIN, { id }, { deadlines: false }));
  const keptIn: string[] = [];
  for (const id of await borrowersOf(settings.repoRoot, task.id)) {
    const pinOf = (commit: string) => readRef(repoDir(settings.repoRoot, id), `${KEPT_REFS}/${commit}`);
    const keeps = failed.includes(id) || (await Promise.all(commits.map(pinOf))).some(Boolean);
    if (keeps) keptIn.push(await nameOf(id));
    // Whoever can read a repository that keeps it counts as having it.
    if (keeps || (!readsKnown && task.mode === "shared")) {
      logins.push(...owners.flatMap((owner) => (owner.repoId === id ? owner.members.map(({ login }) => login) : [])));
    }
  }
  const damaged = firstFew(await Promise.all(failed.map(nameOf)));
  const warnings = [
    ...(failed.length > 0
      ? [
          `These repositories are damaged, and may not work until an operator mends them and you withdraw again: ${damaged}.`,
        ]
      : []),
    ...(readsKnown
      ? []
      : ["This server kept no list of readers when it was published. All who may have it are named."]),
    ...(task.mode === "shared" && keptIn.length > 0
      ? ["Pushed commits build on it in the shared repository, so the whole class can still read it there."]
      : []),
  ];
  return { fetchedBy: [...new Set(logins)].sort(), keptIn: keptIn.sort(), warnings };
}
