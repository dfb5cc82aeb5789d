/** Asks the decision about each ref of a push, with what the rules need to know of its content. */
import { decide } from "@coursegit/core/decision/decide";
import type { PushContent } from "@coursegit/core/decision/refs";
import { type Facts, isStaff } from "@coursegit/core/facts";
import { pathMatcher } from "@coursegit/core/globs";
import { policyOf, starterOf } from "@coursegit/core/places";
import { NO_COMMIT, type RefChange, type RefUpdate } from "@coursegit/core/refs";
import type { Refusal } from "@coursegit/core/refusal";
import { refRuleFacts } from "@coursegit/db/ref-rules";
import {
  changedProtectedPath,
  classify,
  type Incoming,
  largestNewFile,
  pushBytes,
  repoBytes,
} from "@coursegit/repos/incoming";
import { defaultBranch, readRef } from "@coursegit/repos/refs";
import type { Services } from "../services.ts";

const MAX_REFUSALS = 10;

export async function judgeRefs({ db }: Services, facts: Facts, objects: Incoming, updates: RefUpdate[], now: Date) {
  const context = { ...(await refRuleFacts(db, facts)), defaultBranch: await defaultBranch(objects.dir) };
  const measure = await measurer(facts, objects, context.defaultBranch);
  const changes = new Map<string, RefChange>();
  const refusals: Refusal[] = [];
  for (const update of updates) {
    const change = await classify(objects, update);
    const verdict = decide(facts, { ...context, ref: update.ref, change, content: await measure(update) }, now);
    changes.set(update.ref, change);
    if (verdict.kind === "refused" && refusals.push(verdict) === MAX_REFUSALS) break;
  }
  return { changes, refusals };
}

/** Measures only what a limit asks about, so that a push without limits pays nothing for them. */
async function measurer(
  facts: Facts,
  objects: Incoming,
  branch: string,
): Promise<(update: RefUpdate) => Promise<PushContent>> {
  if (isStaff(facts.principal, facts.place?.role)) return async () => ({});
  const { maxFileBytes, maxPushBytes, maxRepoBytes, protectedPaths } = policyOf(facts);
  const sizes = {
    pushBytes: maxPushBytes === null && maxRepoBytes === null ? undefined : await pushBytes(objects),
    repoBytes: maxRepoBytes === null ? undefined : await repoBytes(objects.dir),
  };
  const isProtected = protectedPaths ? pathMatcher(protectedPaths) : null;
  const baselines = {
    head: isProtected && (await readRef(objects.dir, branch)),
    starter: starterOf(facts)?.commit ?? null,
  };
  return async (update) => {
    if (update.after === NO_COMMIT) return {};
    // Notes are no part of anyone's files.
    const guarded = isProtected && !update.ref.startsWith("refs/notes/");
    return {
      ...sizes,
      largestFile: maxFileBytes === null ? undefined : await largestNewFile(objects, update.after),
      protectedFile: guarded ? await changedProtectedPath(objects, update, baselines, isProtected) : undefined,
    };
  };
}
