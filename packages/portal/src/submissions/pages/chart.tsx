import { plural } from "@coursegit/core/text";
import { formatTime } from "@coursegit/core/time";
import { Table } from "../../frame/pages/parts.tsx";
import type { PushHistory } from "../class-report.ts";

const BAR = { pitch: 10, width: 8, height: 100 };

const pushes = (count: number): string => `${count} ${count === 1 ? "push" : "pushes"}`;

/**
 * A bar chart of pushes over time. The labels are HTML and not SVG, so that they keep their size when the bars stretch
 * to fit the screen.
 */
export function PushChart({ history, zone, due }: { history: PushHistory; zone: string; due: boolean }) {
  const { end, hours, counts, earlier, later } = history;
  const endOf = (index: number): string =>
    formatTime(new Date(end.getTime() - (counts.length - 1 - index) * hours * 3_600_000), zone);
  const peak = Math.max(...counts);
  const period = hours === 1 ? "hour" : plural(hours, "hour");
  const summary = [
    `${pushes(counts.reduce((sum, count) => sum + count, earlier))} ${due ? `up to the deadline, and ${later} after it` : "so far"}.`,
    peak > 0 && `The busiest ${period} had ${peak}, up to ${endOf(counts.lastIndexOf(peak))}.`,
  ]
    .filter(Boolean)
    .join(" ");
  if (peak === 0) return <p class="quiet">{summary}</p>;
  return (
    <figure class="chart">
      <svg
        viewBox={`0 0 ${counts.length * BAR.pitch} ${BAR.height}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`Pushes in each ${period}. ${summary}`}
      >
        {counts.map((count, index) => {
          const height = Math.ceil((count / peak) * BAR.height);
          return (
            <rect x={index * BAR.pitch + 1} y={BAR.height - height} width={BAR.width} height={height}>
              <title>{`${pushes(count)} up to ${endOf(index)}`}</title>
            </rect>
          );
        })}
      </svg>
      <div class="axis" aria-hidden="true">
        <span>{endOf(-1)}</span>
        <span>{due ? "Deadline" : "Now"}</span>
      </div>
      <figcaption>
        <details>
          <summary>{summary}</summary>
          <Table label="Pushes over time" columns={[`The ${period} up to`, "Pushes"]}>
            {counts.map(
              (count, index) =>
                count > 0 && (
                  <tr>
                    <td>{endOf(index)}</td>
                    <td>{count}</td>
                  </tr>
                ),
            )}
          </Table>
        </details>
      </figcaption>
    </figure>
  );
}
