/** One attempt at one delivery: claim it, send it, and store the result with the time of the next attempt. */
import { printable } from "@coursegit/core/text";
import { JUDGE_WEBHOOK } from "@coursegit/gate/record/judged-repos.queries";
import type { Services } from "@coursegit/gate/services";
import {
  type AttemptEnd,
  claimDelivery,
  type DueDelivery,
  endClaim,
  findDueDelivery,
} from "./delivery-queue.queries.ts";
import { type DeliveryFormat, NOT_SENT } from "./format.ts";
import { judgeSubmission } from "./judge-submission.ts";
import { type Outcome, post, TIMEOUT_SECONDS } from "./post.ts";
import { signedJson } from "./signed-json.ts";

/**
 * How long a claim keeps other gateways from sending the delivery. It covers the request, and the statements before and
 * after it.
 */
const leaseSeconds = ({ settings }: Services): number => TIMEOUT_SECONDS + 4 * settings.database.timeoutSeconds;
const MAX_PAUSE_SECONDS = 600;
const GIVE_UP_SECONDS = 3 * 86_400;

const INTERRUPTED: Outcome = { kind: "unanswered", result: "the gateway stopped while sending it" };

/** Null if it is no longer due, or another gateway has it. */
export async function attemptDelivery(
  services: Services,
  id: number,
): Promise<{ state: AttemptEnd["state"]; repoId?: string } | null> {
  const { db, log } = services;
  const delivery = await findDueDelivery(db, id);
  if (!delivery) return null;
  const { uid, webhook, push } = delivery;
  const format = webhook.name === JUDGE_WEBHOOK ? judgeSubmission : signedJson;
  // Build the message before claiming the delivery, so that a slow database cannot use up the lease.
  const message = push ? await format.message(services, { uid, webhook, push }) : NOT_SENT.pushForgotten;
  if (!(await claimDelivery(db, delivery, leaseSeconds(services)))) return null;

  let end: AttemptEnd;
  if (typeof message === "string") {
    end = { state: "failed", lastResult: message, pauseSeconds: 0 };
  } else {
    const maySend = delivery.leasedUntil === null || format.retries(INTERRUPTED);
    end = endOf(delivery, format, maySend ? await post(message.url, message) : INTERRUPTED);
  }
  await endClaim(db, delivery, end);
  if (end.state !== "delivered") {
    const fields = { requestId: push?.requestId, webhook: webhook.name, delivery: uid, result: end.lastResult };
    log.warn(fields, end.state === "failed" ? "a delivery was given up" : "a delivery will be tried again");
  }
  return { state: end.state, repoId: push?.repoId };
}

function endOf({ attempts, secondsQueued }: DueDelivery, format: DeliveryFormat, outcome: Outcome): AttemptEnd {
  const lastResult = printable(outcome.result, 255);
  if (outcome.kind === "accepted") return { state: "delivered", lastResult, pauseSeconds: 0 };
  if (!format.retries(outcome) || secondsQueued >= GIVE_UP_SECONDS)
    return { state: "failed", lastResult, pauseSeconds: 0 };
  return { state: "pending", lastResult, pauseSeconds: Math.min(2 ** attempts, MAX_PAUSE_SECONDS) };
}
