import { setImmediate as nextTurn } from "node:timers/promises";
import { dueTime } from "@coursegit/core/deadlines";
import { type Cell, CSV_START, csvLine } from "@coursegit/core/spreadsheet";
import { type ReportRow, stateOf, type TaskReport } from "@coursegit/operations/class-report";

const COLUMNS: Record<string, (row: ReportRow) => Cell> = {
  owner: (row) => row.owner,
  name: (row) => row.name,
  members: (row) => row.members,
  state: stateOf,
  due_at: dueTime,
  extended: (row) => row.extended,
  commit_at_deadline: (row) => row.atDeadline?.commit ?? null,
  latest_commit: (row) => row.submission?.commit ?? null,
  latest_pushed_at: (row) => row.submission?.pushedAt ?? null,
  repository: (row) => row.path,
};

export async function reportCsv({ course, rows }: TaskReport): Promise<string> {
  let csv = CSV_START + csvLine(Object.keys(COLUMNS));
  for (const [index, row] of rows.entries()) {
    csv += csvLine(
      Object.values(COLUMNS).map((cellOf) => cellOf(row)),
      course.timezone,
    );
    // Putting thousands of times into a zone takes long enough for git's requests to notice.
    if (index % 100 === 99) await nextTurn();
  }
  return csv;
}
