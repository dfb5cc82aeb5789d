/** Makes a repository on its first use, and brings it up to date with its starter code. */
import { type Access, actorName, type Facts, isSlot, type Starter } from "@coursegit/core/facts";
import { fullName, starterOf } from "@coursegit/core/places";
import { MAIN_REF, STARTER_REF } from "@coursegit/core/refs";
import { isAncestor } from "@coursegit/repos/ancestry";
import { createBare, exists, repoDir } from "@coursegit/repos/folders";
import { defaultBranch, keepCommits, moveRef, readRef } from "@coursegit/repos/refs";
import { borrowStarter, isStarterVersion, starterFiles } from "@coursegit/repos/starter-store";
import type { Caller } from "../identity/caller.ts";
import { wasPushedTo } from "../record/push-record.queries.ts";
import type { Services } from "../services.ts";
import { startAfterTrigger } from "../triggers/triggers.ts";
import { claimSlot } from "./repo-rows.queries.ts";
import { recordStarterRead } from "./starter-readers.ts";
import { addPossibleReads, isWithdrawn } from "./starter-versions.queries.ts";

export interface OpenRepository {
  id: string;
  dir: string;
  /** Set for a read that has left the default branch behind the starter code: where the next fetch will find it. */
  pending?: { branch: string; to: string };
}

/** Only for a request that `decide` has allowed. */
export async function openRepository(
  services: Services,
  caller: Caller,
  facts: Facts,
  access: Access,
): Promise<OpenRepository> {
  const { repoRoot } = services.settings;
  const id = facts.repo?.id ?? (await claim(services, facts));
  const repo = { id, dir: repoDir(repoRoot, id) };
  const starter = starterOf(facts);
  const taskId = facts.place?.task?.id;

  /** Where the branches stood that this request has put at the starter code. */
  const moved = new Map<string, string | null>();

  if (!(await exists(repo.dir))) {
    // An empty repository in place of a lost one would hide the loss, and take pushes that a restore then overwrites.
    if (facts.repo && (await wasPushedTo(services.db, id)) && !(await exists(repo.dir))) {
      throw new Error(`the folder of repository ${id} is missing, though pushes to it are recorded`);
    }
    if (await createBare(repoRoot, repo.dir, starter && taskId ? starterFiles(taskId, starter.commit) : {})) {
      const event = {
        requestId: caller.requestId,
        repoId: id,
        name: fullName(facts),
        login: actorName(caller.principal),
      };
      startAfterTrigger(services, "after-create", event);
      moved.set(MAIN_REF, null).set(STARTER_REF, null);
    }
  }
  let pending: OpenRepository["pending"];
  if (starter && taskId) {
    const offered = await readRef(repo.dir, STARTER_REF);
    if (await offerStarter(services, repo, taskId, offered, starter)) moved.set(STARTER_REF, offered);
    const move = access === "read" && (await starterToFollow(services, repo, taskId, starter));
    if (move && !movesBranch(caller, facts)) pending = move;
    else if (move && (await moveRef(repo.dir, move.branch, move.from, move.to))) moved.set(move.branch, move.from);
    // A withdrawal that began after the facts were read may have been through this repository already.
    if (moved.size > 0 && (await isWithdrawn(services.db, taskId, starter.commit))) {
      await addPossibleReads(services.db, taskId, id, starter.commit);
      for (const [ref, before] of moved) await moveRef(repo.dir, ref, starter.commit, before);
      throw new Error(`version ${starter.version} of task ${taskId} was withdrawn during this request`);
    }
  }
  if (access === "read") await recordStarterRead(services, caller, facts, repo);
  return pending ? { ...repo, pending } : repo;
}

function claim({ db }: Services, { place }: Facts): Promise<string> {
  if (!place || !isSlot(place.slot)) throw new Error("no repository to open");
  return claimSlot(db, place, place.slot);
}

/** Whether it moved the branch `starter`, which stands at `offered`. */
async function offerStarter(
  { settings }: Services,
  { dir }: OpenRepository,
  taskId: number,
  offered: string | null,
  starter: Starter,
): Promise<boolean> {
  if (offered === starter.commit) return false;
  await borrowStarter(settings.repoRoot, dir, taskId);
  if (offered && !(await isStarterVersion(settings.repoRoot, taskId, offered))) await keepCommits(dir, [offered]);
  // A request that read the task a moment later than this one has been here already.
  else if (offered && (await isAncestor(dir, starter.commit, offered))) return false;
  return moveRef(dir, STARTER_REF, offered, starter.commit);
}

/**
 * Moving the branch makes git refuse a first push from a clone that was made before. So it never moves on a push,
 * perhaps a minute before the deadline, nor for a mere look at a page or through the API at someone else's work.
 */
function movesBranch({ transport }: Caller, { place }: Facts): boolean {
  if (transport === "web") return false;
  return transport !== "api" || place?.owns === true || place?.slot.kind === "shared";
}

/** How the default branch has to move, if nobody has pushed yet and there is newer starter code. */
async function starterToFollow(
  { db, settings }: Services,
  { id, dir }: OpenRepository,
  taskId: number,
  starter: Starter,
): Promise<{ branch: string; from: string | null; to: string } | null> {
  const branch = await defaultBranch(dir);
  const head = await readRef(dir, branch);
  if (head === starter.commit || (head && !(await isStarterVersion(settings.repoRoot, taskId, head)))) return null;
  if ((await wasPushedTo(db, id)) || (head && !(await isAncestor(dir, head, starter.commit)))) return null;
  return { branch, from: head, to: starter.commit };
}
