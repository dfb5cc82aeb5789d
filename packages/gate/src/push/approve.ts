/**
 * The pre-receive check. It decides about every ref of a push before any moves, and stores an intent for each approved
 * update. record/reconcile.ts later turns the intents into the push record.
 */

import { decide } from "@coursegit/core/decision/decide";
import { actorName, sealOf } from "@coursegit/core/facts";
import { fullName } from "@coursegit/core/places";
import { isBranch, NO_COMMIT, pullCommand, type RefUpdate, shortRef } from "@coursegit/core/refs";
import { type Refusal, refuse } from "@coursegit/core/refusal";
import { repoDir } from "@coursegit/repos/folders";
import { incoming } from "@coursegit/repos/incoming";
import { awaitLocks } from "@coursegit/repos/locks";
import { findNameClash } from "@coursegit/repos/ref-names";
import { keepCommits, readRefs } from "@coursegit/repos/refs";
import { auditRefusal } from "../access/admit.ts";
import { accessFacts } from "../access/facts.queries.ts";
import { recordTeamOfPush } from "../access/team-access.queries.ts";
import type { Caller } from "../identity/caller.ts";
import { intentOf } from "../record/intents.ts";
import { addIntents, countOpenIntents } from "../record/push-record.queries.ts";
import { reconcileIntents } from "../record/reconcile.ts";
import type { Services } from "../services.ts";
import { runBeforeTrigger } from "../triggers/triggers.ts";
import type { WaitingPush } from "./arrival.ts";
import { checkRefs } from "./check-refs.ts";

interface ProposedPush {
  repoId: string;
  updates: RefUpdate[];
  /** The folder where git holds the new objects, or "". */
  quarantine: string;
  arrivedAt: Date;
  enclosed?: WaitingPush["enclosed"];
}

/**
 * The intent of an update that git never makes stays open for an hour, and the gate reads all open intents every two
 * seconds. Without a limit, one user could slow that down for everyone.
 */
const MAX_OPEN_UPDATES = 6000;
const TOO_MANY_OPEN = refuse(
  "throttled",
  `Your pushes of the last hour have left thousands of ref updates unfinished. The limit is ${MAX_OPEN_UPDATES}.`,
  "Push fewer branches and tags, or wait an hour.",
);

/** Returns the reasons to refuse the whole push. With none, git may move the refs. */
export async function approvePush(services: Services, caller: Caller, push: ProposedPush): Promise<Refusal[]> {
  const { db, settings } = services;
  const { repoId, arrivedAt } = push;
  const found = await accessFacts(db, caller.principal, { id: repoId });
  const facts = { ...found, name: fullName(found) };
  const refused = (refusals: Refusal[]) =>
    Promise.all(refusals.map((refusal) => auditRefusal(services, caller, facts, "push", refusal)));

  const write = decide(facts, "write", arrivedAt);
  if (write.kind === "refused") return refused([write]);

  // With both commits zero, git deletes the ref wherever it stands. That looks like no change, so it would escape the
  // rules.
  const blind = push.updates.find(({ before, after }) => before === NO_COMMIT && after === NO_COMMIT);
  if (blind) {
    const why = `This push deletes ${shortRef(blind.ref)}, but your git did not find that on the server.`;
    return refused([refuse("conflict", why, "Check the name with git ls-remote, or push again without it.")]);
  }

  const objects = incoming(repoDir(settings.repoRoot, repoId), push.quarantine);
  const updates = push.updates.filter(({ before, after }) => before !== after);
  const refs = updates.map(({ ref }) => ref);
  await awaitLocks(objects.dir, refs, { deleting: updates.some(({ after }) => after === NO_COMMIT) });
  // Read the refs first. A rival push that moved one has already stored its intent, so the next step records that push
  // before ours.
  const current = await readRefs(objects.dir, refs);
  await reconcileIntents(services, { repoId });
  const stale = updates.find(({ ref, before }) => current.get(ref) !== before);
  if (stale)
    return refused([refuse("conflict", `Someone else has just changed ${stale.ref}.`, adviceAfterRace(stale.ref))]);

  const login = actorName(caller.principal);
  const pusher = { login, courseId: facts.place?.course.id ?? null, sealed: sealOf(caller.principal) !== null };
  if ((await countOpenIntents(db, pusher, caller.requestId)) + updates.length > MAX_OPEN_UPDATES) {
    return refused([TOO_MANY_OPEN]);
  }

  const waiting = { repoId, updates, arrivedAt, transport: caller.transport, enclosed: push.enclosed };
  const { pushedAt, changes, refusals } = await checkRefs(services, facts, objects, waiting);
  if (refusals.length > 0) return refused(refusals);
  const clash = await findNameClash(objects.dir, updates);
  if (clash) {
    const why = `Git cannot have both ${shortRef(clash.ref)} and ${shortRef(clash.other)}: one name is a folder of the other.`;
    return refused([refuse("conflict", why, "Choose another name, for example with - in place of /.")]);
  }
  const veto = await runBeforeTrigger(services, "before-refs", {
    requestId: caller.requestId,
    repoId,
    name: facts.name,
    login,
    updates,
    env: objects.env,
  });
  if (veto) return refused([veto]);

  // Pin the commits that a rewind or a deletion leaves behind, so that `git gc` never removes a recorded commit. After
  // any other update, the old commit is an ancestor of the new one.
  const losing = updates.filter(({ ref }) => changes.get(ref) === "rewind" || changes.get(ref) === "delete");
  await keepCommits(
    objects.dir,
    losing.map(({ before }) => before),
  );
  const { place } = facts;
  if (place?.task && place.slot.kind === "group") await recordTeamOfPush(db, place.task, place.slot.id);
  await addIntents(
    db,
    updates.map((update) =>
      intentOf(caller, facts, { ...update, repoId, rewound: changes.get(update.ref) === "rewind", pushedAt }),
    ),
  );
  return [];
}

function adviceAfterRace(ref: string): string {
  return isBranch(ref)
    ? `Merge their work, then push again. Merge it with: ${pullCommand(ref)}`
    : "Push yours under another name.";
}
