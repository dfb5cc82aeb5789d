/** Asks `decide` about each ref of a push, after measuring what the rules need to know of its content. */

import { callerKey } from "@coursegit/core/caller-key";
import { decide } from "@coursegit/core/decision/decide";
import type { PushContent } from "@coursegit/core/decision/push-facts";
import { type Facts, isStaff } from "@coursegit/core/facts";
import { perKeyQueue } from "@coursegit/core/fair-queue";
import { pacer } from "@coursegit/core/pace";
import { policyOf } from "@coursegit/core/places";
import { NO_COMMIT, type RefChange, type RefUpdate } from "@coursegit/core/refs";
import { type Refusal, Refused } from "@coursegit/core/refusal";
import { GitError } from "@coursegit/repos/git";
import { classifyUpdate, type IncomingPush, pushBytes, repoBytes } from "@coursegit/repos/incoming";
import { INSPECTION_SECONDS, type PushInspection, requireTime, withinTime } from "@coursegit/repos/inspection";
import { additions, joinFindings, largeFiles, largeObjects, newCommits } from "@coursegit/repos/large-files";
import { defaultBranch } from "@coursegit/repos/refs";
import { lockedChangeCheck } from "../file-locks/locked-changes.ts";
import type { Services } from "../services.ts";
import { timeOfPush, type WaitingPush } from "./arrival.ts";
import { baselinesOf } from "./baselines.ts";
import { measureLfs, type PushedLfs } from "./lfs-files.ts";
import { protectedPathCheck } from "./protected-paths.ts";
import { refRuleFacts } from "./ref-rules.queries.ts";

const MAX_REFUSALS = 10;
const MAX_CHECKS_OF_ONE_USER = 2;

const checkQueue = perKeyQueue(MAX_CHECKS_OF_ONE_USER, "pushes of yours");

interface RefCheck {
  pushedAt: Date;
  changes: Map<string, RefChange>;
  refusals: Refusal[];
}

/**
 * A check runs one git process at a time, and waits in its pusher's own queue. So one user cannot fill the machine with
 * git processes.
 */
export async function checkRefs(
  services: Services,
  facts: Facts,
  objects: IncomingPush,
  waiting: WaitingPush,
): Promise<RefCheck> {
  let leave: (() => void) | undefined;
  try {
    leave = await checkQueue.enter(callerKey(facts));
    const push = { ...objects, endsAt: Date.now() + INSPECTION_SECONDS * 1000 };
    return await checkEachRef(services, facts, push, waiting).catch((error) => {
      if (error instanceof GitError) requireTime(push);
      throw error;
    });
  } catch (error) {
    if (error instanceof Refused) return { pushedAt: waiting.arrivedAt, changes: new Map(), refusals: [error.refusal] };
    throw error;
  } finally {
    leave?.();
  }
}

async function checkEachRef(
  services: Services,
  facts: Facts,
  push: PushInspection,
  waiting: WaitingPush,
): Promise<RefCheck> {
  const { updates } = waiting;
  const branch = await defaultBranch(push.dir);
  const lfs = await measureLfs(services, facts, push, waiting, branch);
  // An object may have been uploaded while the push waited for its check. The work was not complete before that.
  const pushedAt = new Date(Math.max(+(await timeOfPush(services.db, push, waiting)), lfs.completeAt));
  const stillOpen = decide(facts, "write", pushedAt);
  if (stillOpen.kind === "refused") throw new Refused(stillOpen);

  const context = { ...(await refRuleFacts(services.db, facts)), defaultBranch: branch };
  const measure = await measurer(services, facts, push, updates, branch, lfs);
  const checkLocks = await lockedChangeCheck(services.db, facts, push, pushedAt);
  const changes = new Map<string, RefChange>();
  const refusals: Refusal[] = [];
  const pace = pacer();
  for (const update of updates) {
    await pace();
    const change = await classifyUpdate(withinTime(push), update);
    const content = { ...(await measure(update)), lackingObjects: await lfs.lacking(update) };
    const measured = { content, lockedChanges: await checkLocks(update) };
    const verdict = decide(facts, { ...context, ref: update.ref, change, ...measured }, pushedAt);
    changes.set(update.ref, change);
    if (verdict.kind === "refused" && refusals.push(verdict) === MAX_REFUSALS) break;
  }
  return { pushedAt, changes, refusals };
}

/** Measures only what a limit asks about, so that a push without limits pays nothing for them. */
async function measurer(
  { db }: Services,
  facts: Facts,
  push: PushInspection,
  updates: RefUpdate[],
  branch: string,
  lfs: PushedLfs,
): Promise<(update: RefUpdate) => Promise<PushContent>> {
  if (isStaff(facts.principal, facts.place?.role)) return async () => ({});
  const { maxFileBytes, maxPushBytes, maxRepoBytes, protectedPaths } = policyOf(facts);
  const sizes = {
    pushBytes: maxPushBytes === null && maxRepoBytes === null ? 0 : (await pushBytes(push)) + lfs.bytes,
    repoBytes: maxRepoBytes === null ? 0 : await repoBytes(push.dir),
  };
  if (maxRepoBytes !== null) {
    // The objects of a refused push stay for a while. They must not use up the room for the push that mends it.
    const atMost = await lfs.storedBytes({ exact: false });
    const fits = sizes.repoBytes + atMost + sizes.pushBytes <= maxRepoBytes;
    sizes.repoBytes += fits ? atMost : await lfs.storedBytes({ exact: true });
  }
  const room = Math.min(maxPushBytes ?? Infinity, (maxRepoBytes ?? Infinity) - sizes.repoBytes);
  // Look for large files in the whole push once. Usually there are none, and then no ref needs a look of its own.
  const tips = updates.map(({ after }) => after).filter((after) => after !== NO_COMMIT);
  const hasLargeFiles = maxFileBytes !== null && (await largeObjects(push, tips, maxFileBytes)).size > 0;
  const checkPaths = protectedPaths
    ? protectedPathCheck(push, protectedPaths, await baselinesOf(db, facts, push, branch))
    : undefined;

  return async (update) => {
    if (update.after === NO_COMMIT) return {};
    const large = joinFindings(
      hasLargeFiles ? await largeFiles(push, update.after, maxFileBytes) : undefined,
      maxFileBytes === null ? undefined : await lfs.largeFiles(update.after, maxFileBytes),
    );
    return {
      ...sizes,
      largeFiles: large,
      newCommits: large || sizes.pushBytes > room ? await newCommits(push, update) : undefined,
      additions:
        !large && sizes.pushBytes > Math.max(room, 0) ? await additions(push, update.after, lfs.bytesOf) : undefined,
      protectedChanges: await checkPaths?.(update),
    };
  };
}
