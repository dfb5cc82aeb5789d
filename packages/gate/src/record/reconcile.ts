/**
 * Turns intents into the record. Only the refs can show that an update failed: the post-receive hook may never run, or
 * get only part of its input. One transaction records an intent and closes it, so it counts once.
 */
import { ADMIN } from "@coursegit/core/facts";
import { groupBy } from "@coursegit/core/group-by";
import { isRepoId } from "@coursegit/core/names";
import { fullName } from "@coursegit/core/places";
import { type Db, errorCode } from "@coursegit/db/connection";
import { exists, repoDir } from "@coursegit/repos/folders";
import { readRefs, syncRefs } from "@coursegit/repos/refs";
import { accessFacts } from "../access/facts.queries.ts";
import type { Services } from "../services.ts";
import { hasTrigger, startAfterTrigger } from "../triggers/triggers.ts";
import { adoptDefaultBranch } from "./default-branch.ts";
import { movesMade } from "./moves.ts";
import {
  alreadyRecorded,
  closeIntents,
  lastRecorded,
  type PushIntent,
  type RecordedPush,
  reposWithIntents,
} from "./push-record.queries.ts";

/** Git nearly always moves a ref moments after the approval, or never. For one that takes longer, see overdue.ts. */
const INTENT_LIFETIME_MILLISECONDS = 3_600_000;

/** What a push's own git says once it will move no more refs. `movedRefs` may lack some that it moved. */
interface HookReport {
  requestId: string;
  movedRefs: Set<string>;
}

/** For a push that git is done with: closes all its intents, and returns those that this call has recorded. */
export async function confirmPush(
  services: Services,
  repoId: string,
  requestId: string,
  movedRefs: string[],
): Promise<RecordedPush[]> {
  const recorded = await reconcileRepo(services, repoId, { requestId, movedRefs: new Set(movedRefs) });
  return recorded.filter((push) => push.requestId === requestId);
}

/** Records the pushes whose hook never reported. Call it before reading the record. */
export async function reconcileIntents(
  services: Services,
  within?: Parameters<typeof reposWithIntents>[1],
): Promise<void> {
  const faults: unknown[] = [];
  for (const repoId of (await reposWithIntents(services.db, within)).filter(isRepoId)) {
    const dir = repoDir(services.settings.repoRoot, repoId);
    try {
      // A folder that is out of reach says nothing about its refs.
      if (await exists(dir)) await reconcileRepo(services, repoId, null);
    } catch (error) {
      // One damaged repository must not keep the others from the record. A silent database would stall each in turn.
      if (errorCode(error) === "ETIMEDOUT") throw error;
      faults.push(error);
    }
  }
  if (faults.length > 0) throw faults[0];
}

interface Outcome {
  /** Each ref's in the order in which git made them. */
  made: PushIntent[];
  /** The intents that are done with, made or not. */
  close: PushIntent[];
}

/**
 * An intent that lost to a rival stays open. Its git may only be slow, and would still move the ref if that came back
 * to the commit that the push started from.
 */
async function findOutcome(
  tx: Db,
  repoId: string,
  dir: string,
  intents: PushIntent[],
  report: HookReport | null,
): Promise<Outcome> {
  const isOwn = ({ requestId }: PushIntent) => requestId === report?.requestId;
  const refs = await readRefs(dir, [...new Set(intents.map(({ ref }) => ref))]);
  const reached = new Set(
    intents.filter(({ ref, afterCommit }) => refs.get(ref) === afterCommit).map(({ ref }) => ref),
  );
  const candidates = intents.filter(({ ref }) => reached.has(ref));
  const repeated = await alreadyRecorded(tx, candidates);
  const record = await lastRecorded(tx, repoId, [...reached]);

  const made: PushIntent[] = [];
  const close = intents.filter(
    (intent) => isOwn(intent) || repeated.has(intent) || Date.now() - +intent.pushedAt > INTENT_LIFETIME_MILLISECONDS,
  );
  const unrecorded = candidates.filter((intent) => !repeated.has(intent));
  for (const [ref, open] of groupBy(unrecorded, (intent) => intent.ref)) {
    const reported = report?.movedRefs.has(ref) ? open.find(isOwn) : undefined;
    const last = record.get(ref);
    let time = +(last?.pushedAt ?? 0);
    for (const move of movesMade({ open, reported, recorded: last?.afterCommit, actual: refs.get(ref) ?? "" })) {
      // A push that was held back until a later one had gone through does not keep its earlier time.
      time = Math.max(time, +move.pushedAt);
      made.push({ ...move, pushedAt: new Date(time) });
      // Without a report, any of the attempts at the same update may be the one that made it. It must not count twice.
      const isTwin = (other: PushIntent) =>
        other.beforeCommit === move.beforeCommit && other.afterCommit === move.afterCommit;
      if (move !== reported) close.push(...open.filter(isTwin));
    }
  }
  return { made: made.sort((a, b) => +a.pushedAt - +b.pushedAt), close };
}

async function reconcileRepo(services: Services, repoId: string, report: HookReport | null): Promise<RecordedPush[]> {
  const dir = repoDir(services.settings.repoRoot, repoId);
  const tellJudge = services.settings.judge !== undefined;
  const recorded = await closeIntents(services.db, { repoId, tellJudge }, async (intents, tx) => {
    const { made, close } = await findOutcome(tx, repoId, dir, intents, report);
    // So that a power cut cannot leave the record ahead of the refs.
    await syncRefs(
      dir,
      made.map(({ ref }) => ref),
    );
    const branch = await adoptDefaultBranch(tx, dir, made);
    return {
      record: made.map(({ id: _, ...push }) => ({ ...push, onDefaultBranch: push.ref === branch })),
      close,
    };
  });
  if (recorded.length > 0 && hasTrigger(services, "after-push"))
    await startAfterPushTriggers(services, repoId, recorded);
  return recorded;
}

async function startAfterPushTriggers(services: Services, repoId: string, recorded: RecordedPush[]): Promise<void> {
  const name = fullName(await accessFacts(services.db, ADMIN, { id: repoId }, { deadlines: false }));
  for (const [requestId, login] of new Map(recorded.map((push) => [push.requestId, push.login]))) {
    const updates = recorded
      .filter((push) => push.requestId === requestId)
      .map(({ ref, beforeCommit, afterCommit }) => ({ ref, before: beforeCommit, after: afterCommit }));
    startAfterTrigger(services, "after-push", { requestId, repoId, name, login, updates });
  }
}
