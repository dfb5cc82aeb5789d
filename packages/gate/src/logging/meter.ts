import type { Transport } from "@coursegit/core/facts";
import type { GitService } from "@coursegit/core/http-request";
import type { RefusalCode } from "@coursegit/core/refusal";

/** Closed sets, because they become labels: no client can make the metrics grow. */
export type Step = GitService | "advertise" | "dumb" | "unknown" | "key-lookup" | "pre-receive" | "post-receive";
export type StepVerdict = RefusalCode | "allowed";

export interface Meter {
  gitStep(transport: Transport, step: Step, verdict: StepVerdict, seconds: number): void;
  webRequest(area: "api" | "pages", status: number, seconds: number): void;
  /** In Prometheus's text format. */
  report(): Promise<string>;
}
