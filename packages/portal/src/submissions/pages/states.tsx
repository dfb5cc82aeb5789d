import { STATES } from "@coursegit/core/submission-state";
import { STATE_TONES } from "../../frame/pages/submission.tsx";
import { useVisit } from "../../frame/pages/visit.ts";
import type { StateCounts } from "../class-report.ts";

/** The two rarer states are listed only where someone is in them. */
export function statesToShow(counts: StateCounts) {
  return STATES.filter((state) => counts[state] > 0 || (state !== "accepted" && state !== "on-time-then-late"));
}

/** One bar, divided by state. It is hidden from screen readers, because the same numbers stand beside it as text. */
export function Shares({ counts, due }: { counts: StateCounts; due: Date | null }) {
  // Before the deadline, work that is missing is no cause for alarm.
  const early = !due || due > useVisit().now;
  const starts = STATES.map((_, index) => STATES.slice(0, index).reduce((sum, state) => sum + counts[state], 0));
  const total = STATES.reduce((sum, state) => sum + counts[state], 0);
  return (
    <svg class="shares" viewBox={`0 0 ${total || 1} 1`} preserveAspectRatio="none" aria-hidden="true">
      {STATES.map((state, index) => (
        <rect
          class={early && state === "missing" ? "none" : STATE_TONES[state]}
          x={starts[index]}
          width={counts[state]}
          height="1"
        />
      ))}
    </svg>
  );
}
