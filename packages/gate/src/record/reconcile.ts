/**
 * Turns intents (see intents.ts) into the push record, by comparing them with the repository's refs. Only the refs can
 * show that an update failed, because the post-receive hook may never run, or may get only part of its input. One
 * transaction records an intent and deletes it, so each update is recorded once.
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

/**
 * An intent expires after this. Git nearly always moves a ref moments after the approval, or never. If it takes longer,
 * overdue.ts records the push.
 */
const INTENT_LIFETIME_MILLISECONDS = 3_600_000;

/** What the post-receive hook reports once a push will move no more refs. `movedRefs` may lack some that it moved. */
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
      // A missing folder may be a lost mount. That does not show that the updates failed, so their intents stay open.
      if (await exists(dir)) await reconcileRepo(services, repoId, null);
    } catch (error) {
      // One damaged repository must not keep the others' pushes from being recorded, so go on. But stop if the database
      // does not answer, or each repository would wait out the time limit in turn.
      if (errorCode(error) === "ETIMEDOUT") throw error;
      faults.push(error);
    }
  }
  if (faults.length > 0) throw faults[0];
}

interface Outcome {
  /** The updates that git made. Those of one ref are in the order in which it made them. */
  made: PushIntent[];
  /** The intents that are done with, made or not. */
  close: PushIntent[];
}

/**
 * An intent that lost to a rival push stays open. Its git process may only be slow, and would still move the ref if the
 * ref came back to the commit that the push started from.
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
      // A ref's recorded times never go backwards. A push that was held back until a later one had gone through gets
      // that one's time.
      time = Math.max(time, +move.pushedAt);
      made.push({ ...move, pushedAt: new Date(time) });
      // Without the hook's report, any attempt at the same update may be the one that made it. Close them all, so that
      // it is not recorded twice.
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
    // Write the refs to disk first, so that a power cut cannot leave a recorded push whose ref has not moved.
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
