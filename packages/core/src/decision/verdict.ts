import type { Refusal } from "../refusal.ts";

export interface Allowed {
  kind: "allowed";
  /** The rule that allows it, for `explain`. */
  rule: string;
  /** Set when a reader may push, but only to their personal branches. */
  personalOnly?: true;
}

export type Verdict = Allowed | Refusal;
