/** A task's table of submissions as a CSV download. */
import { setImmediate as nextTurn } from "node:timers/promises";
import { dueTime } from "@coursegit/core/deadlines";
import { type Cell, CSV_START, csvLine, peopleCell } from "@coursegit/core/spreadsheet";
import type { ReportRow, TaskReport } from "../class-report.ts";

const COLUMNS: Record<string, (row: ReportRow, report: TaskReport) => Cell> = {
  owner: (row) => row.owner,
  name: (row, { task }) => (task.mode === "group" ? null : (row.people[0]?.name ?? null)),
  members: (row) => row.members,
  // `state` describes only the latest push, and scripts rely on that. `submission_state` is the state that the page
  // shows.
  state: ({ submission }) => (submission ? (submission.late ? "late" : "on-time") : "missing"),
  due_at: dueTime,
  extended: (row) => row.extended,
  commit_at_deadline: (row) => row.atDeadline?.commit ?? null,
  latest_commit: (row) => row.submission?.commit ?? null,
  latest_pushed_at: (row) => row.submission?.pushedAt ?? null,
  repository: (row) => row.path,
  submission_state: (row) => row.state,
  notes: (row) => row.notes.map(({ text }) => text),
  names: (row) => peopleCell(row.people, "name"),
  emails: (row) => peopleCell(row.people, "email"),
  student_numbers: (row) => peopleCell(row.people, "studentNumber"),
};

export async function reportCsv(report: TaskReport): Promise<string> {
  const { course, rows } = report;
  let csv = CSV_START + csvLine(Object.keys(COLUMNS));
  for (const [index, row] of rows.entries()) {
    csv += csvLine(
      Object.values(COLUMNS).map((cellOf) => cellOf(row, report)),
      course.timezone,
    );
    // Formatting thousands of times is slow, so let the portal's other requests run in between.
    if (index % 100 === 99) await nextTurn();
  }
  return csv;
}
