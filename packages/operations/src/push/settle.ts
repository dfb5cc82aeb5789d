/**
 * Turns intents into the record. The post-receive hook says which refs git moved; where a crash has
 * silenced it, the refs themselves say. Either way one transaction closes the intent, so it counts once.
 */
import { ADMIN } from "@coursegit/core/facts";
import { isRepoId } from "@coursegit/core/names";
import { fullName } from "@coursegit/core/places";
import { type Db, errorCode } from "@coursegit/db/connection";
import { accessFacts } from "@coursegit/db/facts";
import {
  type Intent,
  lastRecordedCommit,
  type RecordedPush,
  reposWithIntents,
  settleIntents,
} from "@coursegit/db/push-record";
import { exists, repoDir } from "@coursegit/repos/folders";
import { readRefs, syncRefs } from "@coursegit/repos/refs";
import type { Services } from "../services.ts";
import { announce, hasTrigger } from "../triggers.ts";
import { adoptDefaultBranch } from "./default-branch.ts";

/** Git moves a ref moments after the approval, or never. */
const INTENT_LIFETIME = 3_600_000;

/** Records what git reports as moved. The push's other intents have failed. */
export function confirmPush(
  services: Services,
  repoId: string,
  requestId: string,
  movedRefs: string[],
): Promise<RecordedPush[]> {
  const moved = new Set(movedRefs);
  return settle(services, repoId, async (intents) => {
    const own = intents.filter((intent) => intent.requestId === requestId);
    return { made: own.filter((intent) => moved.has(intent.ref)), failed: own };
  });
}

/** Records the pushes whose hook never reported. Call it before reading the record. */
export async function settleWithin(services: Services, within?: Parameters<typeof reposWithIntents>[1]): Promise<void> {
  const faults: unknown[] = [];
  for (const repoId of (await reposWithIntents(services.db, within)).filter(isRepoId)) {
    const dir = repoDir(services.settings.repoRoot, repoId);
    try {
      // A folder that is out of reach says nothing about its refs.
      if (await exists(dir)) await settle(services, repoId, (intents, tx) => infer(tx, dir, intents));
    } catch (error) {
      // One damaged repository must not keep the others from the record. A silent database would stall each in turn.
      if (errorCode(error) === "ETIMEDOUT") throw error;
      faults.push(error);
    }
  }
  if (faults.length > 0) throw faults[0];
}

interface Outcome {
  made: Intent[];
  failed: Intent[];
}

async function infer(tx: Db, dir: string, intents: Intent[]): Promise<Outcome> {
  const current = await readRefs(
    dir,
    intents.map(({ ref }) => ref),
  );
  // Of several attempts at the same commit the last is the one that worked: after a success git sends no other.
  const fitting = new Map(
    intents.filter(({ ref, afterCommit }) => current.get(ref) === afterCommit).map((intent) => [intent.ref, intent]),
  );
  const made: Intent[] = [];
  const failed = intents.filter(({ pushedAt }) => Date.now() - pushedAt.getTime() > INTENT_LIFETIME);
  for (const intent of fitting.values()) {
    const lostToTwin = (await lastRecordedCommit(tx, intent.repoId, intent.ref)) === intent.afterCommit;
    (lostToTwin ? failed : made).push(intent);
  }
  return { made, failed };
}

async function settle(
  services: Services,
  repoId: string,
  judge: (intents: Intent[], tx: Db) => Promise<Outcome>,
): Promise<RecordedPush[]> {
  const dir = repoDir(services.settings.repoRoot, repoId);
  const tellJudge = services.settings.judge !== undefined;
  const recorded = await settleIntents(services.db, { repoId, tellJudge }, async (intents, tx) => {
    const { made, failed } = await judge(intents, tx);
    // So that a power cut cannot leave the record ahead of the refs.
    await syncRefs(
      dir,
      made.map(({ ref }) => ref),
    );
    const branch = await adoptDefaultBranch(tx, dir, made);
    // A ref leaves a commit, or reaches one, by one push only. That push's rivals have lost.
    const winners = new Map(made.map((intent) => [intent.ref, intent]));
    const decided = intents.filter(({ ref, beforeCommit, afterCommit }) => {
      const winner = winners.get(ref);
      return winner?.beforeCommit === beforeCommit || winner?.afterCommit === afterCommit;
    });
    return {
      record: made.map(({ id: _, ...push }) => ({ ...push, onDefaultBranch: push.ref === branch })),
      close: [...decided, ...failed],
    };
  });
  if (recorded.length > 0 && hasTrigger(services, "after-push")) await announcePushes(services, repoId, recorded);
  return recorded;
}

async function announcePushes(services: Services, repoId: string, recorded: RecordedPush[]): Promise<void> {
  const name = fullName(await accessFacts(services.db, ADMIN, { id: repoId }, { deadlines: false }));
  for (const [requestId, login] of new Map(recorded.map((push) => [push.requestId, push.login]))) {
    const updates = recorded
      .filter((push) => push.requestId === requestId)
      .map(({ ref, beforeCommit, afterCommit }) => ({ ref, before: beforeCommit, after: afterCommit }));
    announce(services, "after-push", { requestId, repoId, name, login, updates });
  }
}
