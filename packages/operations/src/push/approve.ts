/** Judges every ref of a push before any moves, and writes down what it approved. */
import { decide } from "@coursegit/core/decision/decide";
import type { PushContent } from "@coursegit/core/decision/refs";
import { actorName, credentialName, type Facts, isStaff } from "@coursegit/core/facts";
import { pathMatcher } from "@coursegit/core/globs";
import { fullName, policyOf, starterOf } from "@coursegit/core/places";
import { isBranch, NO_COMMIT, pullCommand, type RefChange, type RefUpdate } from "@coursegit/core/refs";
import { type Refusal, refuse } from "@coursegit/core/refusal";
import { accessFacts } from "@coursegit/db/facts";
import { addIntents } from "@coursegit/db/push-record";
import { refRuleFacts } from "@coursegit/db/ref-rules";
import { recordTeamOfPush } from "@coursegit/db/team-access";
import { repoDir } from "@coursegit/repos/folders";
import {
  changedProtectedPath,
  classify,
  type Incoming,
  incoming,
  largestNewFile,
  pushBytes,
  repoBytes,
} from "@coursegit/repos/incoming";
import { awaitLocks } from "@coursegit/repos/locks";
import { defaultBranch, keepCommits, readRef, readRefs } from "@coursegit/repos/refs";
import { noteRefusal } from "../admit.ts";
import type { Caller, Services } from "../services.ts";
import { vetoOf } from "../triggers.ts";
import { settleWithin } from "./settle.ts";

export interface Push {
  repoId: string;
  updates: RefUpdate[];
  /** The folder where git holds the new objects, or "". */
  quarantine: string;
  arrivedAt: Date;
}

const MAX_REFUSALS = 10;

/** Returns the reasons to refuse the whole push. With none, git may move the refs. */
export async function approvePush(services: Services, caller: Caller, push: Push): Promise<Refusal[]> {
  const { db, settings } = services;
  const { repoId, arrivedAt } = push;
  const found = await accessFacts(db, caller.principal, { id: repoId });
  const facts = { ...found, name: fullName(found) };
  const refused = (refusals: Refusal[]) =>
    Promise.all(refusals.map((refusal) => noteRefusal(services, caller, facts, "push", refusal)));

  const write = decide(facts, "write", arrivedAt);
  if (write.kind === "refused") return refused([write]);

  const objects = incoming(repoDir(settings.repoRoot, repoId), push.quarantine);
  const updates = push.updates.filter(({ before, after }) => before !== after);
  const refs = updates.map(({ ref }) => ref);
  await awaitLocks(objects.dir, refs, { deleting: updates.some(({ after }) => after === NO_COMMIT) });
  // Refs before intents: whoever moved a ref to what we read has an intent that we then see, and record first.
  const current = await readRefs(objects.dir, refs);
  await settleWithin(services, { repoId });
  const stale = updates.find(({ ref, before }) => current.get(ref) !== before);
  if (stale)
    return refused([refuse("conflict", `Someone else has just changed ${stale.ref}.`, adviceAfterRace(stale.ref))]);

  const { changes, refusals } = await judgeRefs(services, facts, objects, updates, arrivedAt);
  if (refusals.length > 0) return refused(refusals);
  const login = actorName(caller.principal);
  const veto = await vetoOf(services, "before-refs", {
    requestId: caller.requestId,
    repoId,
    name: facts.name,
    login,
    updates,
    env: objects.env,
  });
  if (veto) return refused([veto]);

  // With these pinned, every recorded commit stays reachable: any other is an ancestor of its ref.
  const losing = updates.filter(({ ref }) => changes.get(ref) === "rewind" || changes.get(ref) === "delete");
  await keepCommits(
    objects.dir,
    losing.map(({ before }) => before),
  );
  const { place } = facts;
  if (place?.task && place.slot.kind === "group") await recordTeamOfPush(db, place.task, place.slot.id);
  await addIntents(
    db,
    updates.map(({ ref, before, after }) => ({
      requestId: caller.requestId,
      repoId,
      courseId: facts.place?.course.id ?? null,
      taskId: facts.place?.task?.id ?? null,
      userId: caller.principal.kind === "user" ? caller.principal.id : null,
      login,
      credential: credentialName(caller.principal) ?? "",
      transport: caller.transport,
      address: caller.address,
      ref,
      beforeCommit: before,
      afterCommit: after,
      rewound: changes.get(ref) === "rewind",
      byStudent: facts.place?.role === "student",
      pushedAt: arrivedAt,
    })),
  );
  return [];
}

async function judgeRefs({ db }: Services, facts: Facts, objects: Incoming, updates: RefUpdate[], now: Date) {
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

function adviceAfterRace(ref: string): string {
  return isBranch(ref)
    ? `Merge their work, then push again. Merge it with: ${pullCommand(ref)}`
    : "Push yours under another name.";
}
