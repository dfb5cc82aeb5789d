/** How a submission's state and notes look, to its students and to staff alike. */
import type { Note } from "@coursegit/core/submission-notes";
import { STATE_LABELS, type State } from "@coursegit/core/submission-state";
import { Badge, type Tone } from "./parts.tsx";
import { visible } from "./visible.ts";
import { useVisit } from "./visit.ts";

export const STATE_TONES: Record<State, Tone> = {
  "on-time": "good",
  "on-time-then-late": "warn",
  late: "warn",
  accepted: "good",
  missing: "bad",
};

export function StateBadge({ state, due }: { state: State; due: Date | null }) {
  // Before the deadline, work that is missing is no cause for alarm.
  const early = state === "missing" && (!due || due > useVisit().now);
  return <Badge tone={early ? "none" : STATE_TONES[state]}>{STATE_LABELS[state]}</Badge>;
}

export function Notes({ notes }: { notes: Note[] }) {
  if (notes.length === 0) return null;
  return (
    <ul class="notes" aria-label="Notes">
      {notes.map(({ text }) => (
        <li>{visible(text)}</li>
      ))}
    </ul>
  );
}
