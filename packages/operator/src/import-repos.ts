/** Copies the bare repositories of another server in, each under the path that it has in their folder. */
import { realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { ADMIN, type Facts, isSlot } from "@coursegit/core/facts";
import { NAME_RULE, parsePath, type RepoPath } from "@coursegit/core/names";
import { fullName, starterOf } from "@coursegit/core/places";
import { STARTER_REF } from "@coursegit/core/refs";
import { throwRefusal } from "@coursegit/core/refusal";
import { randomId } from "@coursegit/core/secrets";
import { type Db, transaction } from "@coursegit/db/connection";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { claimSlot } from "@coursegit/gate/access/repo-rows.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import { describeFault } from "@coursegit/gate/logging/log";
import { wasPushedTo } from "@coursegit/gate/record/push-record.queries";
import type { Services } from "@coursegit/gate/services";
import { refuseShadowingPath } from "@coursegit/portal/repositories/put-repo";
import { insertRepo } from "@coursegit/portal/repositories/repos.queries";
import { listRefs, type Refs } from "@coursegit/repos/copy";
import { exists, putInPlace, repoDir, withScratch } from "@coursegit/repos/folders";
import { type ForeignRepo, findBare, readForeign } from "@coursegit/repos/foreign";
import { GitError, git } from "@coursegit/repos/git";
import { copyLargeFiles } from "./foreign-large-files.ts";
import { type RepoFiles, readRepoFiles } from "./import-gitolite/repo-files.ts";
import { someOf } from "./import-gitolite/report.ts";
import { rememberSource, sourceOf } from "./imported-repos.queries.ts";
import { becomeOwner, operator } from "./operator.ts";

export interface Imported {
  source: string;
  /** `present` is one that an earlier run brought. */
  outcome: "imported" | "present" | "skipped";
  detail: string;
  /** Set if the plain repository at `path` is this one, now or after the import. */
  plain?: { path: RepoPath; files: RepoFiles };
}

type Result = Omit<Imported, "source">;

const skipped = (detail: string): Result => ({ outcome: "skipped", detail });
const MERGE_ADVICE =
  "Nothing was copied or replaced. To keep the work of both, fetch it into a clone, merge, and push without --force";
const TAKEN = `a repository with other contents is there already. ${MERGE_ADVICE}`;
export const GITOLITE_ADMIN = "gitolite-admin.git";
const KEPT_FOR_ANOTHER = skipped("its path is kept for a repository of gitolite's whose name differs only in case");
const ID_PREFIX = "imported-";

export async function* importRepos(services: Services, folder: string, dryRun: boolean): AsyncGenerator<Imported> {
  await becomeOwner(services.settings);
  if (!(await stat(folder).catch(() => null))?.isDirectory()) {
    throwRefusal("not-found", `${folder} is not a folder.`, "Name the folder that holds the bare repositories.");
  }
  const [top, root] = [await realpath(folder), await realpath(services.settings.repoRoot)];
  if (`${root}/`.startsWith(join(top, "/")) || top.startsWith(`${root}/`)) {
    throwRefusal("invalid", `${folder} overlaps coursegit's own repositories.`, "Name a folder apart from them.");
  }
  const sources = new Map<RepoPath, string>();
  for await (const { name, obstacle } of findBare(top)) {
    if (name === "")
      throwRefusal(
        "invalid",
        `${folder} cannot be read, or is itself a repository.`,
        "Name the folder that holds them.",
      );
    const path = parsePath(name);
    let result: Result;
    if (obstacle || !path) result = skipped(obstacle ?? `its path cannot be one here. ${NAME_RULE}`);
    else if (sources.has(path))
      result = skipped(`it has the same path as ${sources.get(path)}, since case does not count`);
    else {
      result = await readForeign(root, join(top, name), (foreign) =>
        importOne(services, name, path, foreign, dryRun),
      ).catch((error) => skipped(describeFault(error)));
      if (result !== KEPT_FOR_ANOTHER) sources.set(path, name);
    }
    yield { source: name, ...result };
  }
}

async function importOne(
  services: Services,
  source: string,
  path: RepoPath,
  foreign: ForeignRepo,
  dryRun: boolean,
): Promise<Result> {
  const { db, settings } = services;
  const facts = await factsOfTarget(db, source, path);
  const { place, repo } = facts;
  if (place) return copyIn(services, path, facts, foreign, dryRun);

  // Gitolite's rules go by the name in its folder. They must never reach the contents of another repository.
  const earlier = repo && (await sourceOf(db, repo.id));
  const isEmpty = !repo || !(await exists(repoDir(settings.repoRoot, repo.id)));
  if (earlier && earlier !== source && isEmpty) return KEPT_FOR_ANOTHER;
  const files = await readRepoFiles(foreign.dir);
  const remember = (tx: Db, id: string): Promise<void> => rememberSource(tx, id, source, files);
  const result =
    repo && earlier === source && !isEmpty
      ? await compareWithCopy(services, { source, id: repo.id, name: fullName(facts) }, foreign, dryRun)
      : await copyIn(services, path, facts, foreign, dryRun, remember);
  // An import by an older version left only its ID to know it by. Any repository has all the refs of an empty one.
  const cameEarlier = result.outcome === "present" && repo?.id.startsWith(ID_PREFIX) && foreign.refs.size > 0;
  const isSame = earlier ? earlier === source : result.outcome === "imported" || cameEarlier;
  if (!isSame) return result;
  if (repo && !dryRun) await remember(db, repo.id);
  return { ...result, plain: { path, files } };
}

/** For a plain repository that an earlier import brought. Either side may have been pushed to since. */
async function compareWithCopy(
  services: Services,
  { source, id, name }: { source: string; id: string; name: string },
  foreign: ForeignRepo,
  dryRun: boolean,
): Promise<Result> {
  const missing = await refsMissingFrom(repoDir(services.settings.repoRoot, id), foreign.refs);
  if (missing.length === 0) {
    const largeFiles = dryRun ? "" : await copyLargeFiles(services, foreign, id);
    return { outcome: "present", detail: `as ${name}${largeFiles}` };
  }
  // Every change of gitolite's configuration is a commit there, and the copy here decides nothing.
  if (source === GITOLITE_ADMIN) return { outcome: "present", detail: `as ${name}, without its newer commits` };
  return skipped(`it was imported as ${name}, which lacks what it holds in ${someOf(missing)}. ${MERGE_ADVICE}`);
}

/** Those of `refs` whose commit is not in the history of the ref of the same name in `dir`. */
async function refsMissingFrom(dir: string, refs: Refs): Promise<string[]> {
  const here = await listRefs(dir);
  const isAncestor = (commit: string, tip: string): Promise<boolean> =>
    git(dir, ["merge-base", "--is-ancestor", commit, tip]).then(
      () => true,
      (error) => (error instanceof GitError ? false : Promise.reject(error)),
    );
  const missing: string[] = [];
  for (const [ref, commit] of refs) {
    const tip = here.get(ref);
    if (tip !== commit && !(tip && (await isAncestor(commit, tip))))
      missing.push(Buffer.from(ref, "latin1").toString());
  }
  return missing;
}

/** An alias counts only if it leads to this very repository, moved since its import. A second copy would hide it. */
async function factsOfTarget(db: Db, source: string, path: RepoPath): Promise<Facts> {
  const moved = await accessFacts(db, ADMIN, { path }, { deadlines: false });
  if (moved.repo && (await sourceOf(db, moved.repo.id)) === source) return moved;
  return accessFacts(db, ADMIN, { path }, { deadlines: false, aliases: false });
}

/** Runs in the transaction that makes or finds the repository's row. */
type WithRow = (tx: Db, id: string) => Promise<void>;

async function copyIn(
  services: Services,
  path: RepoPath,
  facts: Facts,
  foreign: ForeignRepo,
  dryRun: boolean,
  withRow?: WithRow,
): Promise<Result> {
  const { db, settings } = services;
  const { place, repo } = facts;
  if (place && !isSlot(place.slot)) return skipped("its course has no such student or group. Enrol them first");
  if (!place && !repo) await refuseShadowingPath(db, path);
  if (repo && (await exists(repoDir(settings.repoRoot, repo.id)))) {
    const here = await listRefs(repoDir(settings.repoRoot, repo.id));
    const same = [...foreign.refs].every(([ref, commit]) => here.get(ref) === commit);
    if (!same) return skipped(TAKEN);
    const largeFiles = dryRun ? "" : await copyLargeFiles(services, foreign, repo.id);
    return { outcome: "present", detail: `as ${fullName(facts)}${largeFiles}` };
  }
  if (repo && (await wasPushedTo(db, repo.id)))
    return skipped("the repository at its path has lost its folder. Restore that");
  if (starterOf(facts) && foreign.refs.has(STARTER_REF)) {
    return skipped("its branch starter would give way to the task's starter code. Rename that branch");
  }

  const leftOut = foreign.leftOut.length > 0 ? `, without ${foreign.leftOut.join(", ")}` : "";
  const detail = `as ${fullName(facts)} (${place ? "in its course" : "plain"})${leftOut}`;
  if (dryRun) return { outcome: "imported", detail };
  return withScratch(settings.repoRoot, async (draft) => {
    await foreign.copyTo(draft);
    // Make the row before the folder. A crash in between leaves a row without a folder, which the next run fills.
    const id = await makeRow(services, path, facts, withRow);
    if (!(await putInPlace(draft, repoDir(settings.repoRoot, id)))) return skipped(TAKEN);
    return { outcome: "imported", detail: detail + (await copyLargeFiles(services, foreign, id)) };
  });
}

function makeRow({ db }: Services, path: RepoPath, facts: Facts, withRow?: WithRow): Promise<string> {
  const { place, repo } = facts;
  return transaction(db, async (tx) => {
    const slotted = !repo && place && isSlot(place.slot) ? await claimSlot(tx, place, place.slot) : null;
    const id = repo?.id ?? slotted ?? ID_PREFIX + randomId(8);
    if (!repo && !slotted) {
      await insertRepo(tx, id, { path });
      await refuseShadowingPath(tx, path);
    }
    await withRow?.(tx, id);
    await auditChange(tx, operator(), {
      action: "import repo",
      target: fullName(facts),
      courseId: place?.course.id,
      repoId: id,
    });
    return id;
  });
}
