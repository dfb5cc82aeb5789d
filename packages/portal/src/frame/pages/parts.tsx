/** Small pieces that several pages show. */
import { shortCommit } from "@coursegit/core/text";
import { formatDistance, formatTime } from "@coursegit/core/time";
import type { Child } from "hono/jsx";
import { href, useVisit } from "./visit.ts";

/** Copes with an invalid date, which a backend's SQL or a commit's author can supply. */
export function Time({ at, zone, distance }: { at: Date; zone: string; distance?: boolean }) {
  const { now } = useVisit();
  if (Number.isNaN(at.getTime())) return <span class="quiet">at an impossible time</span>;
  return (
    <>
      <time datetime={at.toISOString()}>{formatTime(at, zone)}</time>
      {distance && `, ${formatDistance(at, now)}`}
    </>
  );
}

export function Due({ at, zone }: { at: Date | null; zone: string }) {
  return <span class="quiet">{at ? ["Due ", <Time at={at} zone={zone} distance />] : "No deadline"}</span>;
}

export type Tone = "good" | "warn" | "bad" | "none";

export function Badge({ tone, children }: { tone: Tone; children: Child }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

/** Opens a repository as it was at one commit. */
export function CommitLink({ path, commit }: { path: string; commit: string }) {
  return (
    <a class="mono" href={href(useVisit(), `/${path}.git`, { ref: commit })}>
      {shortCommit(commit)}
    </a>
  );
}

/**
 * Lets wide content scroll sideways on a phone, without widening the page. It takes the focus, so arrow keys work too.
 */
export function Scrolling({ label, children }: { label: string; children: Child }) {
  return (
    <section class="scrolling" aria-label={label} tabindex={0}>
      {children}
    </section>
  );
}

export function Table({ label, columns, children }: { label: string; columns: string[]; children: Child }) {
  return (
    <Scrolling label={label}>
      <table class="list">
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col">{column}</th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </Scrolling>
  );
}

/** Links to the neighbouring pages of a list. Each is a label and an address, or null where there is none. */
export function Pager({ before, after }: Record<"before" | "after", [string, string] | null>) {
  if (!before && !after) return null;
  return (
    <nav class="pager" aria-label="Pages">
      {before && <a href={before[1]}>← {before[0]}</a>}
      {after && <a href={after[1]}>{after[0]} →</a>}
    </nav>
  );
}
