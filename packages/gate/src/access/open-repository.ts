/** Makes a repository on its first use, and brings it up to date with its starter code. */
import { actorName, type Facts, isSlot, type Starter } from "@coursegit/core/facts";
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
  /**
   * Set if the default branch is behind the starter code and this read may not move it. The next fetch will move
   * `branch` to `to`.
   */
  pending?: { branch: string; to: string };
}

/** Call it only for a request that `decide` has allowed. */
export async function openRepository(
  services: Services,
  caller: Caller,
  facts: Facts,
  readsRefs: boolean,
): Promise<OpenRepository> {
  const { repoRoot } = services.settings;
  const id = facts.repo?.id ?? (await claim(services, facts));
  const repo = { id, dir: repoDir(repoRoot, id) };
  const starter = starterOf(facts);
  const taskId = facts.place?.task?.id;

  /**
   * The branches that this request has moved to the starter code, each with its commit before, so that it can be
   * undone.
   */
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
    const move = readsRefs && (await starterToFollow(services, repo, taskId, starter));
    if (move && !movesBranch(caller, facts)) pending = move;
    else if (move && (await moveRef(repo.dir, move.branch, move.from, move.to))) moved.set(move.branch, move.from);
    // This version may have been withdrawn since the facts were read, and the withdrawal may already have cleaned this
    // repository. So undo the moves here.
    if (moved.size > 0 && (await isWithdrawn(services.db, taskId, starter.commit))) {
      await addPossibleReads(services.db, taskId, id, starter.commit);
      for (const [ref, before] of moved) await moveRef(repo.dir, ref, starter.commit, before);
      throw new Error(`version ${starter.version} of task ${taskId} was withdrawn during this request`);
    }
  }
  if (readsRefs) await recordStarterRead(services, caller, facts, repo);
  return pending ? { ...repo, pending } : repo;
}

function claim({ db }: Services, { place }: Facts): Promise<string> {
  if (!place || !isSlot(place.slot)) throw new Error("no repository to open");
  return claimSlot(db, place, place.slot);
}

/** Moves the branch `starter` from `offered`, where it stands, to the current version. Says whether it did. */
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
  // Another request has already moved the branch to a newer version than this one knows of. Do not move it back.
  else if (offered && (await isAncestor(dir, starter.commit, offered))) return false;
  return moveRef(dir, STARTER_REF, offered, starter.commit);
}

/**
 * Whether this read may move the default branch to newer starter code. After a move, git refuses a first push from a
 * clone that was made before it. So the branch never moves on a push, which may come a minute before the deadline, nor
 * when someone only views a page, or reads someone else's work through the API.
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
