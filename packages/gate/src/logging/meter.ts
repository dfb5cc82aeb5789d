import type { Transport } from "@coursegit/core/facts";
import type { GitService } from "@coursegit/core/http-request";
import type { RefusalCode } from "@coursegit/core/refusal";

/**
 * Steps and verdicts are closed sets because they become labels of metrics. No client can then make the metrics grow.
 */
export type GitStep =
  GitService | "advertise" | "dumb" | "unknown" | "key-lookup" | "pre-receive" | "post-receive" | "lfs-authenticate";
export type StepVerdict = RefusalCode | "allowed";

export interface Meter {
  gitStep(transport: Transport, step: GitStep, verdict: StepVerdict, seconds: number): void;
}

export const SECONDS_BUCKETS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10];

export interface ProcessReadings {
  residentBytes: number;
  /** In seconds since 1970. */
  startedAt: number;
}

/** The gate's answer to the portal, which serves the metrics of both. `metrics` is in Prometheus's text format. */
export interface GateStatus extends ProcessReadings {
  metrics: string;
}

export function processReadings(): ProcessReadings {
  return { residentBytes: process.memoryUsage.rss(), startedAt: Math.round(performance.timeOrigin / 1000) };
}
