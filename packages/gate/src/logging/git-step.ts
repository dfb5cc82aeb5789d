/** Each step of a git request that coursegit decides gets one line in the log, and is counted. */
import type { Refusal } from "@coursegit/core/refusal";
import type { RequestOrigin } from "@coursegit/core/request-origin";
import type { Services } from "../services.ts";
import type { GitStep, StepVerdict } from "./meter.ts";

export function secondsSince(started: number): number {
  return Math.round((performance.now() - started) * 10) / 10_000;
}

export function verdictOf(result: Refusal | { kind: "admitted" }): StepVerdict {
  return result.kind === "refused" ? result.code : "allowed";
}

/** Starts the clock, and returns what to call with the verdict. */
export function startGitStep({ log, meter }: Services, { requestId, transport }: RequestOrigin) {
  const started = performance.now();
  return (step: GitStep, verdict: StepVerdict, fields: object = {}): void => {
    const seconds = secondsSince(started);
    meter?.gitStep(transport, step, verdict, seconds);
    log.info({ requestId, transport, step, ...fields, verdict, seconds }, "git request");
  };
}
