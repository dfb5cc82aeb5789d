/**
 * Pushes a draft, which is a commit that the server made from a zip. It is judged, stored and recorded by the same code
 * as a `git push`, so an upload obeys the same rules and gets the same receipt.
 */

import { quoted } from "@coursegit/core/fields";
import type { RefUpdate } from "@coursegit/core/refs";
import { type Refusal, Refused, throwRefusal } from "@coursegit/core/refusal";
import { accessFacts } from "@coursegit/gate/access/facts.queries";
import type { OpenRepository } from "@coursegit/gate/access/open-repository";
import type { Caller } from "@coursegit/gate/identity/caller";
import { describeFault } from "@coursegit/gate/logging/log";
import { approvePush } from "@coursegit/gate/push/approve";
import { NO_RECEIPT, receipt } from "@coursegit/gate/receipt/receipt";
import { recordOfRequest } from "@coursegit/gate/record/push-record.queries";
import { confirmPush } from "@coursegit/gate/record/reconcile";
import type { Services } from "@coursegit/gate/services";
import type { Draft } from "@coursegit/repos/upload/draft";
import { landCommit, withQuarantine } from "@coursegit/repos/upload/quarantine";
import { type Enclosed, storeEnclosed } from "./lfs.ts";

interface DraftPush {
  repo: OpenRepository;
  draft: Draft;
  update: RefUpdate;
  arrivedAt: Date;
  enclosed?: Enclosed;
  merge?: boolean;
  /** The folder that the files were taken out of. */
  unwrapped?: string | null;
}

function protectedPathAdvice({ merge, unwrapped }: DraftPush): string {
  if (merge) return "Leave protected files out of the zip. Those on the branch are kept.";
  const advice = "A zip replaces all files. To keep the protected ones, leave them out of the zip and set merge.";
  // With merge, the folder around all files is no longer taken off by itself, so the advice must mention unwrap.
  return unwrapped ? `${advice} Also set unwrap, to take your files out of ${quoted(unwrapped)}.` : advice;
}

function adviceForZip(refusal: Refusal, push: DraftPush): string {
  if (refusal.lacksLfsObjects) return "Put the real files into the zip in place of the pointers, or leave them out.";
  return refusal.protectedPath ? protectedPathAdvice(push) : refusal.next;
}

/** Returns the receipt. */
export async function pushDraft(services: Services, caller: Caller, push: DraftPush): Promise<string[]> {
  const { db, log } = services;
  const { repo, draft, update, arrivedAt, enclosed = new Map() } = push;
  const { requestId, principal } = caller;
  await withQuarantine(repo.dir, draft, async (quarantine) => {
    const [refusal] = await approvePush(services, caller, {
      repoId: repo.id,
      updates: [update],
      quarantine,
      arrivedAt,
      enclosed,
    });
    if (refusal) throw new Refused({ ...refusal, next: adviceForZip(refusal, push) });
    await storeEnclosed(services, repo.id, enclosed, arrivedAt);
    const obstacle = await landCommit(repo.dir, quarantine, update);
    if (obstacle === null) return;
    await confirmPush(services, repo.id, requestId, []);
    throwRefusal("conflict", `${update.ref} could not be moved: ${obstacle}.`, "Upload again, or name another branch.");
  });
  try {
    await confirmPush(services, repo.id, requestId, [update.ref]);
    return await receipt(
      services,
      await accessFacts(db, principal, { id: repo.id }),
      await recordOfRequest(db, requestId),
    );
  } catch (error) {
    log.error({ requestId, repoId: repo.id, fault: describeFault(error) }, "an upload got no receipt");
    return [NO_RECEIPT];
  }
}
