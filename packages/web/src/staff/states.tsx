import { STATES, type State, type Tally } from "@coursegit/operations/class-report";
import type { Tone } from "../frame/parts.tsx";
import { useVisit } from "../frame/visit.ts";

export const LOOK: Record<State, { label: string; tone: Tone }> = {
  "on-time": { label: "On time", tone: "good" },
  late: { label: "Late", tone: "warn" },
  missing: { label: "Missing", tone: "bad" },
};

/** The three shares as one bar. Their numbers stand beside it, so it needs no words of its own. */
export function Shares({ counts, due }: { counts: Tally; due: Date | null }) {
  // Before the deadline, work that is missing is no cause for alarm.
  const early = !due || due > useVisit().now;
  const starts = STATES.map((_, index) => STATES.slice(0, index).reduce((sum, state) => sum + counts[state], 0));
  const total = STATES.reduce((sum, state) => sum + counts[state], 0);
  return (
    <svg class="shares" viewBox={`0 0 ${total || 1} 1`} preserveAspectRatio="none" aria-hidden="true">
      {STATES.map((state, index) => (
        <rect
          class={early && state === "missing" ? "none" : LOOK[state].tone}
          x={starts[index]}
          width={counts[state]}
          height="1"
        />
      ))}
    </svg>
  );
}
