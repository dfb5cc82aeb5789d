/** Answers git's pre-receive and post-receive hooks. */

import { movedNotice } from "@coursegit/core/aliases";
import { ANONYMOUS } from "@coursegit/core/facts";
import type { LauncherReply, LauncherRequest } from "@coursegit/core/launcher-protocol";
import { arrivalTime, type PushPass, parsePass } from "@coursegit/core/pass";
import { parseRefUpdates, type RefUpdate } from "@coursegit/core/refs";
import { OUTAGE, refuse } from "@coursegit/core/refusal";
import { accessFacts } from "../access/facts.queries.ts";
import { principalOf } from "../identity/principals.queries.ts";
import { startGitStep } from "../logging/git-step.ts";
import { describeFault } from "../logging/log.ts";
import { approvePush } from "../push/approve.ts";
import { NO_RECEIPT, receipt } from "../receipt/receipt.ts";
import { recordOverdue } from "../record/overdue.ts";
import { recordOfRequest } from "../record/push-record.queries.ts";
import { confirmPush } from "../record/reconcile.ts";
import type { Services } from "../services.ts";
import { type LauncherHandler, refusalReply } from "./handler.ts";

const NO_PASS = refuse("forbidden", "This push did not come through coursegit.", "Push to the repository's clone URL.");
const REVOKED = refuse(
  "unauthenticated",
  "Your key or token was removed during this push.",
  "Push again with another one.",
);

/**
 * Drops an unfinished last line. Git may die while writing it, and the first half of a ref's name can be another ref's
 * name.
 */
const wholeLines = (text: string): string => text.slice(0, text.lastIndexOf("\n") + 1);

export const hooksHandler: LauncherHandler<"pre-receive" | "post-receive"> = {
  verbs: ["pre-receive", "post-receive"],
  async handle(services, request) {
    const pass = parsePass(request.pass);
    if (!pass) return refusalReply(NO_PASS);
    const input = parseRefUpdates(request.verb === "pre-receive" ? request.updates : wholeLines(request.updates));
    if (input.kind === "refused") return refusalReply(input);
    const finish = startGitStep(services, pass);
    const fields = { repoId: pass.repoId, refs: input.updates.length };
    try {
      const reply =
        request.verb === "pre-receive"
          ? await preReceive(services, pass, input.updates, request)
          : await postReceive(services, pass, input.updates);
      finish(request.verb, reply.result === 0 ? "allowed" : "forbidden", fields);
      return reply;
    } catch (error) {
      services.log.error({ requestId: pass.requestId, fault: describeFault(error) }, "a hook failed");
      finish(request.verb, "outage", fields);
      return request.verb === "pre-receive" ? refusalReply(OUTAGE) : { stderr: [NO_RECEIPT], result: 0 };
    }
  },
};

async function preReceive(
  services: Services,
  pass: PushPass,
  updates: RefUpdate[],
  { arrived, quarantine }: LauncherRequest<"pre-receive">,
): Promise<LauncherReply> {
  const { credential, repoId, requestId, transport, address } = pass;
  const arrivedAt = arrivalTime(pass, arrived, new Date());
  const principal = await principalOf(services.db, credential);
  if (!principal) return refusalReply(REVOKED);
  const refusals = await approvePush(
    services,
    { principal, requestId, transport, address },
    { repoId, updates, quarantine, arrivedAt },
  );
  return refusals.length > 0 ? refusalReply(...refusals) : { result: 0 };
}

async function postReceive(services: Services, pass: PushPass, reported: RefUpdate[]): Promise<LauncherReply> {
  const { db } = services;
  const { credential, repoId, requestId, transport, address } = pass;
  const updates = reported.filter(({ before, after }) => before !== after);
  const confirmed = await confirmPush(
    services,
    repoId,
    requestId,
    updates.map(({ ref }) => ref),
  );
  // Another request may have recorded some of this push already (see `reconcileIntents`), so read it all back.
  let recorded =
    confirmed.length > 0 && confirmed.length === updates.length ? confirmed : await recordOfRequest(db, requestId);
  const principal = await principalOf(db, credential);
  const facts = await accessFacts(db, principal ?? ANONYMOUS, { id: repoId });
  const known = new Set(recorded.map(({ ref }) => ref));
  const missing = updates.filter(({ ref }) => !known.has(ref));
  if (principal && missing.length > 0) {
    await recordOverdue(services, { principal, requestId, transport, address }, facts, { repoId, updates: missing });
    recorded = await recordOfRequest(db, requestId);
  }
  const moved = pass.moved ? movedNotice(services.settings, pass.moved, "http") : [];
  return { stderr: [...(await receipt(services, facts, recorded)), ...moved], result: 0 };
}
