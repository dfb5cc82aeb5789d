/** The state of an owner's submission. Every page, command and export takes the names and labels from here. */

export const STATES = ["on-time", "on-time-then-late", "late", "accepted", "missing"] as const;
export type State = (typeof STATES)[number];

export const STATE_LABELS: Record<State, string> = {
  "on-time": "On time",
  "on-time-then-late": "On time, then late",
  late: "Late",
  accepted: "Accepted",
  missing: "Missing",
};

interface StateFacts {
  /** Whether staff have accepted a commit. */
  accepted: boolean;
  /** The submitted commit at the owner's deadline, and now. Until the deadline they are the same. */
  atDeadline: string | null;
  latest: string | null;
}

export function stateOf({ accepted, atDeadline, latest }: StateFacts): State {
  if (accepted) return "accepted";
  if (atDeadline === null) return latest === null ? "missing" : "late";
  return latest === atDeadline ? "on-time" : "on-time-then-late";
}
