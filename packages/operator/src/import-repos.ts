/** Copies the bare repositories of another server in, each under the path that it has in their folder. */
import { realpath, stat } from "node:fs/promises";
import { join } from "node:path";
import { ADMIN, type Facts, isSlot } from "@coursegit/core/facts";
import { NAME_RULE, parsePath, type RepoPath } from "@coursegit/core/names";
import { fullName, starterOf } from "@coursegit/core/places";
import { STARTER_REF } from "@coursegit/core/refs";
import { throwRefusal } from "@coursegit/core/refusal";
import { randomId } from "@coursegit/core/secrets";
import { transaction } from "@coursegit/db/connection";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import { claimSlot } from "@coursegit/gate/access/repo-rows.queries";
import { auditChange } from "@coursegit/gate/logging/audit";
import { describeFault } from "@coursegit/gate/logging/log";
import { wasPushedTo } from "@coursegit/gate/record/push-record.queries";
import type { Services } from "@coursegit/gate/services";
import { refuseShadowingPath } from "@coursegit/portal/repositories/put-repo";
import { insertRepo } from "@coursegit/portal/repositories/repos.queries";
import { listRefs } from "@coursegit/repos/copy";
import { exists, putInPlace, repoDir, withScratch } from "@coursegit/repos/folders";
import { type ForeignRepo, findBare, readForeign } from "@coursegit/repos/foreign";
import { copyLargeFiles } from "./foreign-large-files.ts";
import { becomeOwner, operator } from "./operator.ts";

interface Imported {
  source: string;
  /** `present` is one that an earlier run brought. */
  outcome: "imported" | "present" | "skipped";
  detail: string;
}

type Result = Omit<Imported, "source">;

const skipped = (detail: string): Result => ({ outcome: "skipped", detail });
const TAKEN = "a repository with other contents is there already. Delete that one, or push to it";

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
      sources.set(path, name);
      result = await readForeign(root, join(top, name), (foreign) => importOne(services, path, foreign, dryRun)).catch(
        (error) => skipped(describeFault(error)),
      );
    }
    yield { source: name, ...result };
  }
}

async function importOne(services: Services, path: RepoPath, foreign: ForeignRepo, dryRun: boolean): Promise<Result> {
  const { db, settings } = services;
  const facts = await accessFacts(db, ADMIN, { path }, { deadlines: false, aliases: false });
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
    const id = await makeRow(services, path, facts);
    if (!(await putInPlace(draft, repoDir(settings.repoRoot, id)))) return skipped(TAKEN);
    return { outcome: "imported", detail: detail + (await copyLargeFiles(services, foreign, id)) };
  });
}

function makeRow({ db }: Services, path: RepoPath, facts: Facts): Promise<string> {
  const { place, repo } = facts;
  return transaction(db, async (tx) => {
    const slotted = !repo && place && isSlot(place.slot) ? await claimSlot(tx, place, place.slot) : null;
    const id = repo?.id ?? slotted ?? `imported-${randomId(8)}`;
    if (!repo && !slotted) {
      await insertRepo(tx, id, { path });
      await refuseShadowingPath(tx, path);
    }
    await auditChange(tx, operator(), {
      action: "import repo",
      target: fullName(facts),
      courseId: place?.course.id,
      repoId: id,
    });
    return id;
  });
}
