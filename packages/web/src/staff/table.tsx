import { dueTime } from "@coursegit/core/deadlines";
import { formatDuration } from "@coursegit/core/time";
import { type ReportRow, stateOf, type TaskReport } from "@coursegit/operations/class-report";
import { Badge, CommitLink, Table, Time } from "../frame/parts.tsx";
import { visible } from "../frame/visible.ts";
import { href, useVisit } from "../frame/visit.ts";
import { LOOK } from "./states.tsx";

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
        const { label, tone } = LOOK[stateOf(row)];
        const due = dueTime(row);
        return (
          <tr>
            <th scope="row" class="wraps">
              <a href={href(visit, `/${path}.git`)}>{visible(owner)}</a>{" "}
              <span class="quiet">{visible(grouped ? row.members.join(", ") : (row.name ?? ""))}</span>
            </th>
            <td>
              <Badge tone={tone}>{label}</Badge>
              {submission?.late && due && (
                <span class="quiet"> by {formatDuration(submission.pushedAt.getTime() - due.getTime())}</span>
              )}
            </td>
            <td>
              {atDeadline ? <CommitLink path={path} commit={atDeadline.commit} /> : <span class="quiet">nothing</span>}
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
        );
      })}
    </Table>
  );
}
