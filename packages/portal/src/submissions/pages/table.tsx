import { dueTime } from "@coursegit/core/deadlines";
import { formatDuration } from "@coursegit/core/time";
import { CommitLink, Table, Time } from "../../frame/pages/parts.tsx";
import { Notes, StateBadge } from "../../frame/pages/submission.tsx";
import { visible } from "../../frame/pages/visible.ts";
import { href, useVisit } from "../../frame/pages/visit.ts";
import type { ReportRow, TaskReport } from "../class-report.ts";

interface Props {
  report: TaskReport;
  rows: ReportRow[];
  /** The address of the extension form, filled in for one owner. */
  extend(owner: string): string;
}

export function SubmissionTable({ report: { course, task, mayChange }, rows, extend }: Props) {
  const visit = useVisit();
  const grouped = task.mode === "group";
  const columns = [grouped ? "Group" : "Student", "State", "At the deadline", "Latest push", "Extension"];
  return (
    <Table label="Submissions" columns={columns}>
      {rows.map((row) => {
        const { owner, path, submission, atDeadline } = row;
        const due = dueTime(row);
        return (
          <>
            <tr class={row.notes.length > 0 ? "noted" : undefined}>
              <th scope="row" class="wraps">
                <a href={href(visit, `/${path}.git`)}>{visible(owner)}</a>{" "}
                <span class="quiet">{visible(grouped ? row.members.join(", ") : (row.people[0]?.name ?? ""))}</span>
              </th>
              <td>
                <StateBadge state={row.state} due={due} />
                {submission?.late && row.state !== "on-time" && due && (
                  <span class="quiet"> by {formatDuration(submission.pushedAt.getTime() - due.getTime())}</span>
                )}
              </td>
              <td>
                {atDeadline ? (
                  <CommitLink path={path} commit={atDeadline.commit} />
                ) : (
                  <span class="quiet">nothing</span>
                )}
              </td>
              <td>
                {submission && [
                  <CommitLink path={path} commit={submission.commit} />,
                  " ",
                  <Time at={submission.pushedAt} zone={course.timezone} />,
                ]}
              </td>
              <td class="wraps">
                {row.extended && due && (
                  <div>
                    to <Time at={due} zone={course.timezone} />
                  </div>
                )}
                {mayChange && (
                  <a
                    href={extend(owner)}
                    aria-label={`${row.extended ? "Change the extension of" : "Extend for"} ${owner}`}
                  >
                    {row.extended ? "Change" : "Extend"}
                  </a>
                )}
              </td>
            </tr>
            {row.notes.length > 0 && (
              <tr>
                <td colspan={columns.length} class="wraps">
                  <Notes notes={row.notes} />
                </td>
              </tr>
            )}
          </>
        );
      })}
    </Table>
  );
}
